#pragma once

// The types by which supports, loads and equations address the nodes, sides and cells of a SharedMesh. All
// indices are those of its InputMesh.
#include <algorithm>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "mortise/base/geometry.h"

namespace mortise {

/// A side of a cell. Side k runs from corner k to the next corner.
struct CellSide {
  int cell = 0, number = 0;

  bool operator==(const CellSide& other) const { return cell == other.cell && number == other.number; }
  bool operator<(const CellSide& other) const {
    return std::tie(cell, number) < std::tie(other.cell, other.number);
  }
  template <class Archive>
  void serialize(Archive& archive) {
    archive(cell, number);
  }
};

/// A set of nodes, sides and cells. A side or cell includes all the nodes that refinement adds to it.
struct MeshItems {
  std::vector<int> nodes;
  std::vector<CellSide> sides;
  std::vector<int> cells;

  bool operator==(const MeshItems& other) const {
    return nodes == other.nodes && sides == other.sides && cells == other.cells;
  }
  bool operator<(const MeshItems& other) const {
    return std::tie(nodes, sides, cells) < std::tie(other.nodes, other.sides, other.cells);
  }
};

/// A Cartesian or polar coordinate frame, which gives two orthonormal axes at each point of the plane.
struct Frame {
  /// The first axis. In a polar frame, these are its radial and its anticlockwise component.
  Vec2 first{1, 0};
  bool clockwise = false;      ///< the sense of the right angle from the first axis to the second
  std::optional<Vec2> center;  ///< given only for a polar frame

  /// Returns axis 0 or 1 at a point.
  [[nodiscard]] Vec2 axis(Vec2 point, int number) const {
    const bool turns = center && norm(point - *center) > 0;
    const Vec2 along = turns ? Placement{unit(point - *center), {}}.turn(first) : first;
    return number == 0 ? along : (clockwise ? -1 : 1) * turned_left(along);
  }
};

/// A homogeneous linear multi-point constraint: the sum of factor times DoF over its terms is zero.
struct Equation {
  struct Term {
    int index = 0;          ///< the index of a node, or of a coupling
    bool of_point = false;  ///< whether the DoF belongs to the reference point of a coupling
    int component = 0;      ///< 0 for x, 1 for y, and 2 for the rotation of a reference point
    double factor = 0;
  };

  std::string location;
  std::vector<Term> terms;
  bool written = false;  ///< true if the input states it, and false if it is part of a coupling
};

/// A side or cell of a SharedMesh whose nodes are all constrained along one direction. Along that direction,
/// the nodes that refinement or Degree = 2 add to it are interpolated from the original nodes.
struct InterpolatedSide {
  static constexpr int whole_cell = -1;
  CellSide side;                 ///< its number may be whole_cell
  std::vector<Vec2> directions;  ///< one for each node of the side or cell

  bool operator==(const InterpolatedSide& other) const {
    return side == other.side && std::equal(directions.begin(), directions.end(), other.directions.begin(),
                                            [](Vec2 a, Vec2 b) { return a.x == b.x && a.y == b.y; });
  }
};

struct NodeForce {
  int node = 0;
  Vec2 force;
};

}  // namespace mortise

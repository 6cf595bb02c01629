#pragma once

// The functions of the position that a deck can give. They are plain data, so that rank 0 can send them to
// the other ranks, and every Formula of a deck that is not a constant must be made from one.
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "mortise/input/abaqus/deck/profile_distance.h"
#include "mortise/model/cell_finder.h"
#include "mortise/model/shared_mesh.h"

namespace mortise::abaqus {

struct LinearFunction {
  double constant = 0, per_x = 0, per_y = 0;

  [[nodiscard]] double at(Vec2 point) const { return constant + point.x * per_x + point.y * per_y; }
};

/// The angle from x to a frame's first axis, in degrees.
struct FrameAngle {
  Frame frame;

  [[nodiscard]] double at(Vec2 point) const {
    return angle_between({1, 0}, frame.axis(point, 0)) / radians(1);
  }
};

/// Interpolates values at the nodes within the cells of one body.
struct ValuesAtNodes {
  int body = 0;
  std::shared_ptr<const std::vector<double>> values;  ///< by node of the deck
};

/// Is linear within each cell of one body.
struct LinearInCells {
  int body = 0;
  std::vector<LinearFunction> functions;  ///< indexed like the body's entry of SharedMesh::body_cells
};

/// Interpolates values at the nodes of one cell, or of one of its sides. It needs no search, which could not
/// tell the two faces of a crack apart.
struct ValuesInCell {
  int cell = 0;
  std::vector<std::pair<int, double>> values;  ///< the position of a node in the cell, and its value
};

/// Locates points in the cells of a deck's bodies. The deck must outlive it.
class DeckLocator {
 public:
  explicit DeckLocator(const SharedMesh& of_deck) : deck(of_deck) {}

  /// The search tree of a body is built at the first call for it.
  CellPosition find(int body, Vec2 point);

  const SharedMesh& deck;

 private:
  std::map<int, CellFinder> finders_;  // by body
};

struct DeckFunction {
  double operator()(Vec2 point) const;

  std::variant<LinearFunction, FrameAngle, ProfileDistance, ValuesAtNodes, LinearInCells, ValuesInCell>
      definition;
  std::shared_ptr<DeckLocator> locator{};  ///< is needed for the last three kinds
};

}  // namespace mortise::abaqus

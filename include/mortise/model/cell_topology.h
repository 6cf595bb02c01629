#pragma once

// Adjacency of the nodes, sides and cells of an InputMesh. The outline consists of the sides that have no
// neighbouring cell.
#include <optional>

#include "mortise/base/edge_curve.h"
#include "mortise/base/rows.h"
#include "mortise/model/input_mesh.h"
#include "mortise/model/mesh_items.h"

namespace mortise {

/// Returns the start, end and middle node of a side. The middle is -1 in a linear cell.
inline EdgeNodes side_nodes(const InputMesh& mesh, CellSide side) {
  const InputCell& cell = mesh.cell(side.cell);
  const int corners = cell.corners();
  return {cell.nodes[side.number], cell.nodes[(side.number + 1) % corners],
          cell.size > corners ? cell.nodes[corners + side.number] : -1};
}

/// Stores the cells around each node, and answers adjacency queries. The mesh must outlive this object.
class CellTopology {
 public:
  explicit CellTopology(const InputMesh& mesh);

  /// Returns the cells that have this node, in ascending order.
  [[nodiscard]] Slice<int> cells_at(int node) const { return cells_[node]; }
  /// Returns whether any cell has this node.
  [[nodiscard]] bool is_used(int node) const { return !cells_[node].empty(); }
  /// Returns whether an edge, in either direction, is a side of some cell.
  [[nodiscard]] bool has_side(const InputEdge& edge) const {
    return side_between(edge[0], edge[1]) || side_between(edge[1], edge[0]);
  }
  /// Returns the side that runs from one node to another, in a cell other than `except`.
  [[nodiscard]] std::optional<CellSide> side_between(int from, int to, int except = -1) const;
  /// Returns the same edge as a side of the neighbouring cell, or nothing on the outline.
  [[nodiscard]] std::optional<CellSide> twin(CellSide side) const;
  /// Returns a side whose middle node is `node`, if there is one.
  [[nodiscard]] std::optional<CellSide> side_around(int node) const;
  [[nodiscard]] bool is_on_outline(int node) const;

  /// Interprets a sorted node set as geometry. Returns the cells and sides whose nodes all belong to the set,
  /// and those nodes of the set that lie on none of them.
  [[nodiscard]] MeshItems span(const std::vector<int>& nodes) const;
  /// Returns the sides of the outline whose nodes all belong to a sorted node set.
  [[nodiscard]] std::vector<CellSide> outline_between(const std::vector<int>& nodes) const;

 private:
  [[nodiscard]] std::vector<CellSide> sides_between(const std::vector<int>& nodes) const;
  [[nodiscard]] std::vector<int> cells_within(const std::vector<int>& nodes) const;

  const InputMesh& mesh_;
  Rows<int> cells_;  // the cells of each node
};

}  // namespace mortise

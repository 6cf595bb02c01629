#pragma once

#include "mortise/mesh/mesh.h"
#include "mortise/mesh/shared_mesh_cutter.h"

namespace mortise {

/// Maps the nodes, sides and cells of a SharedMesh that a problem addresses to those of its bodies. Every
/// rank has one.
class SharedMeshIndex {
 public:
  using Item = std::pair<int, int>;  ///< a body, and a coarse edge or cell of it

  SharedMeshIndex(const Problem& problem, SharedMeshPlaces places);

  [[nodiscard]] Item cell(int input_cell) const { return places_.cells.at(input_cell); }
  [[nodiscard]] Item edge(CellSide side) const { return places_.edges.at(side); }

  /// Collective: fills a mesh's `input_nodes` from its `input_cells`. It adds the addressed nodes, and all
  /// nodes of the addressed cells, to the boundary mesh. Nodes are matched by position, so the mesh must not
  /// have been moved yet.
  void label(Mesh& mesh) const;

 private:
  SharedMeshPlaces places_;
  std::vector<bool> is_addressed_node_;  // by input node
};

}  // namespace mortise

#pragma once

// Divides the coarse cells of a body among the ranks that own it. Nothing here is collective.
#include <vector>

#include "mortise/mesh/coarse_mesh.h"

namespace mortise {

/// The coarse cells of a body that one rank needs for its triangulation.
struct CoarsePart {
  CoarseCells cells;
  /// Has the owner of each stored cell among the body's ranks. It is empty if the part is the whole body.
  std::vector<int> owners{};
};

/// Returns whether p4est distributes a body that is on several ranks.
bool is_on_p4est(const CoarseMesh& mesh, bool adaptive);

/// Returns whether every rank of a body that is not on p4est must have all its `cells`. It must while they
/// are too few for even shares, and if the mesh is adaptive, since they are then partitioned anew after each
/// refinement.
bool needs_all_cells(std::size_t cells, bool adaptive, int ranks);

/// Makes the parts of one body. Those of a large mesh have a rank's own cells and the cells that share a
/// vertex with them. The others are the whole body.
class CoarseDivision {
 public:
  /// `cells` are those that were split off `mesh`.
  CoarseDivision(const CoarseMesh& mesh, CoarseCells cells, bool adaptive, int ranks);

  /// Returns the part of one of the body's ranks, which are counted from 0.
  [[nodiscard]] CoarsePart part(int rank) const&;
  [[nodiscard]] CoarsePart part(int rank) &&;

 private:
  CoarseCells cells_;
  std::vector<int> owners_;                // by cell; empty if each part is the whole body
  std::vector<std::vector<int>> by_rank_;  // the cells of each part
};

}  // namespace mortise

#pragma once

// The upper levels of a multigrid hierarchy, which are formed here in blocks. MueLu builds the lower ones.
#include <vector>

#include "mortise/linear_algebra/tpetra.h"
#include "mortise/solvers/multigrid/block_cycle.h"
#include "mortise/solvers/multigrid/mesh_levels.h"

namespace mortise {

/// What MueLu builds the lower levels from. It applies the prolongators, and then aggregates if there are
/// `nodes`. With neither, the matrix is the coarsest level.
struct LowerProblem {
  tpetra::RCP<tpetra::Matrix> matrix;
  int block_size = 2;                         ///< The number of unknowns at a node.
  std::vector<MeshProlongator> prolongators;  ///< These have no off-diagonals.
  std::optional<LevelNodes> nodes;            ///< Those of the level below the last prolongator.
};

/// Collective: appends to `upper` the levels that are large, or that have lines or nodes to keep on all
/// levels, and returns the rest of the problem. `upper` must not outlive `matrix`. The large Galerkin
/// products are most of the set-up, and are several times as fast in blocks as in Tpetra's rows.
///
/// With `prefer_muelu`, all aggregation is left to MueLu unless there are nodes to keep or lines along ties,
/// which it cannot be told about.
/// It calls `upper_triangle_is_spare` once neither it nor make_cycle() reads the upper triangle of `matrix`,
/// if that time comes. The coarser levels would otherwise set the peak of a run's memory.
///
/// `Entry` is the NodeBlock of one or two unknowns. With one, all of the mesh's levels are appended, and the
/// nodes of `levels` may be left out.
template <class Entry>
LowerProblem form_upper_levels(const Distributed<Entry>& matrix, MeshLevels levels, bool prefer_muelu,
                               std::vector<BlockLevel>& upper,
                               const std::function<void()>& upper_triangle_is_spare = {});

}  // namespace mortise

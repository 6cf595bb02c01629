#pragma once

// The multigrid preconditioners. All of them have the mesh's levels on top and smoothed aggregation below.
#include "mortise/linear_algebra/node_blocks.h"
#include "mortise/linear_algebra/tpetra.h"
#include "mortise/model/solver_settings.h"
#include "mortise/solvers/multigrid/mesh_levels.h"

namespace mortise {

/// Collective: returns multigrid for two unknowns at each node, or throws a Breakdown on all ranks. It may
/// call `upper_triangle_is_spare` once, and from then on reads only what drop_upper_triangle() leaves.
///
/// By default the cycle is that of block_cycle.h. With Preconditioner::muelu or a user's MueLu list, it is
/// MueLu's own, with the smoothers of Ifpack2.
tpetra::RCP<tpetra::Operator> make_amg(const BlockMatrix& matrix, MeshLevels levels,
                                       const SolverSettings& settings,
                                       const std::function<void()>& upper_triangle_is_spare = {});

/// Collective: does the same for one unknown at each node, with the constant as the near-null space.
/// `levels` may be empty.
tpetra::RCP<tpetra::Operator> make_amg(const Distributed<NodeBlock<1>>& matrix, MeshLevels levels,
                                       const SolverSettings& settings,
                                       const std::function<void()>& upper_triangle_is_spare = {});

}  // namespace mortise

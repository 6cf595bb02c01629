#pragma once

#include "mortise/input/case.h"
#include "mortise/solver/coarsening.h"
#include "mortise/solver/tpetra.h"

namespace mortise {

/// Collective. Multigrid with the mesh's own levels on top, and smoothed aggregation below them. With a MueLu
/// file, MueLu makes all levels and applies them. Otherwise it makes those below upper_levels.h's, and the
/// faster cycle of cycle.h applies them.
tpetra::RCP<tpetra::Operator> make_amg(const BlockMatrix& matrix, MeshLevels levels,
                                       const SolverSettings& settings);

/// Refuses a MueLu file that is not XML, or that has entries MueLu does not know.
void check_muelu_list(const SolverSettings& settings);

}  // namespace mortise

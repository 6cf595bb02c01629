#pragma once

#include "mortise/input/case.h"
#include "mortise/solver/coarsening.h"
#include "mortise/solver/tpetra.h"

namespace mortise {

/// Multigrid on a MueLu hierarchy: the mesh's own levels on top, and smoothed aggregation below them.
/// MueLu applies the cycle if the user gave a MueLu file; otherwise the faster one of cycle.h does.
tpetra::RCP<tpetra::Operator> make_amg(const BlockMatrix& matrix, MeshLevels levels,
                                       const SolverSettings& settings);

/// Refuses a MueLu file that is not XML, or that has entries MueLu does not know.
void check_muelu_list(const SolverSettings& settings);

}  // namespace mortise

#pragma once

#include "mortise/input/case.h"
#include "mortise/solver/coarsening.h"
#include "mortise/solver/tpetra.h"

namespace mortise {

/// Multigrid on a MueLu hierarchy: the mesh's own levels on top, and smoothed aggregation below them.
/// MueLu applies the cycle if the user gave a MueLu file; otherwise the faster one of cycle.h does.
///
/// It is set up in two collective steps, so that the blocks can be freed in between.
class Multigrid {
 public:
  /// Forms the first coarse level, which is most of the work, and is several times as fast in blocks.
  Multigrid(const BlockMatrix& matrix, MeshLevels levels, const SolverSettings& settings);

  /// Call it once, with the same matrix in Tpetra's form.
  [[nodiscard]] tpetra::RCP<tpetra::Operator> finish(const tpetra::RCP<tpetra::Matrix>& matrix);

 private:
  const SolverSettings& settings_;
  MeshLevels levels_;          // from the first coarse level on, if there is one
  std::vector<double> radii_;  // of that level's aggregates
  tpetra::RCP<tpetra::Matrix> prolongator_, coarse_matrix_;
};

/// Refuses a MueLu file that is not XML, or that has entries MueLu does not know.
void check_muelu_list(const SolverSettings& settings);

}  // namespace mortise

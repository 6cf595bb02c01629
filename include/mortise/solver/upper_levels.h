#pragma once

#include <vector>

#include "mortise/solver/coarsening.h"
#include "mortise/solver/cycle.h"
#include "mortise/solver/tpetra.h"

namespace mortise {

/// What MueLu builds its hierarchy from.
struct LowerProblem {
  tpetra::RCP<tpetra::Matrix> matrix;
  MeshLevels levels;
  int block_size = 2;
  std::vector<double> radii;  ///< of aggregates, which have blocks of 3
};

/// Collective: adds the largest levels to `upper`, which must not outlive `matrix`, and returns the rest.
/// Their Galerkin products are most of the set-up, and are several times as fast in blocks as in Tpetra's
/// rows.
LowerProblem form_upper_levels(const BlockMatrix& matrix, MeshLevels levels, std::vector<BlockLevel>& upper);

}  // namespace mortise

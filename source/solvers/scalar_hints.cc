#include "mortise/solvers/scalar_hints.h"

#include "mortise/solvers/multigrid/coarsening.h"

namespace mortise {

SolverHints make_scalar_hints(const ConstraintMap<1>& map, std::vector<double> coefficients) {
  MORTISE_ASSERT(!coefficients.empty(), "there is a coefficient for each body");
  const double least = *std::min_element(coefficients.begin(), coefficients.end());
  MORTISE_ASSERT(least > 0, "the coefficients are positive");
  for (double& coefficient : coefficients) coefficient /= least;
  SolverHints hints;
  hints.finest_level = [&map] { return finest_level(map.mesh, ConstrainedNodes(map)); };
  hints.mesh_levels = [&map, contrasts = std::move(coefficients)] {
    return coarsen(
        map.mesh, ConstrainedNodes(map),
        {contrasts, std::vector<bool>(contrasts.size()), std::vector<bool>(map.mesh.blocks.size())});
  };
  return hints;
}

}  // namespace mortise

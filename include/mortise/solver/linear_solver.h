#pragma once

#include <functional>
#include <vector>

#include "mortise/condensation/condense.h"
#include "mortise/solver/coarsening.h"

namespace mortise {

struct LinearSolution {
  std::vector<Vec2> unknowns;
  std::vector<double> multipliers;  ///< of the saddle point system, by condition
  SolverResult result;
};

/// Collective. A method that fails says so in the result's status, and does not throw.
/// `progress` gets the iteration and its relative residual, on rank 0.
LinearSolution solve_linear_system(LinearSystem system, const Mesh& mesh, const NodeMap& map,
                                   const SolverSettings& settings, Times& time,
                                   const std::function<void(int, double)>& progress);

/// Refuses a MueLu file that cannot be used.
void check_solver_settings(const SolverSettings& settings);

}  // namespace mortise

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

/// Takes a line for the log. Only rank 0 is sure to get all of them.
using Progress = std::function<void(const std::string&)>;

/// Collective. A method that fails says so in the result's status, and does not throw.
LinearSolution solve_linear_system(LinearSystem system, const Mesh& mesh, const NodeMap& map,
                                   const SolverSettings& settings, Times& time, const Progress& progress);

/// Refuses a MueLu file that cannot be used.
void check_solver_settings(const SolverSettings& settings);

}  // namespace mortise

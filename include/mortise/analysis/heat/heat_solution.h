#pragma once

#include <memory>

#include "mortise/analysis/equilibrium.h"
#include "mortise/analysis/model.h"
#include "mortise/solvers/outcome.h"

namespace mortise {

class HeatConstraints;

/// A model's temperature in one step. It refers to the model, which must outlive it. The fields are valid
/// only if the solver has converged.
struct HeatSolution {
  const Model& model;
  const LoadStep& step;
  const HeatBoundary& boundary;
  std::shared_ptr<const HeatConstraints> constraints;
  long long multiplier_dofs = 0, condensed_dofs = 0;

  SolverOutcome solver{};
  std::vector<double> temperature{};  ///< by local node of the mesh
  std::vector<double> on_set{};  ///< the same by set node: the boundary mesh, and then the auxiliary nodes
  std::vector<double> multipliers{};  ///< by equation of this rank's set
  std::vector<double> inflows{};      ///< by set node: the flow that a Dirichlet DoF brings into the model
  double source = 0;                  ///< the total of the heat sources
  Equilibrium balance{};              ///< of the flows, in place of forces
  std::vector<Vec2> flux{};  ///< by local node, and smoothed as stress is; filled in by evaluate_heat()
};

}  // namespace mortise

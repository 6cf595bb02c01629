#include "mortise/analysis/solution.h"

namespace mortise {

Solution::Solution(const Model& solved, const LoadCase& load_case,
                   std::shared_ptr<const ModelConstraints> of_model, const Condenser<2>& condenser)
    : model(solved),
      step(load_case.step),
      loads(load_case.loads),
      constraints(std::move(of_model)),
      multiplier_dofs(condenser.elimination().tie_multiplier_count()),
      condensed_dofs(2LL * condenser.condensed_nodes()) {}

Solution::Solution(const LoadStep& combination, std::vector<Term> factored)
    : model(factored.back().solution->model),
      step(combination),
      loads(model.loads),
      constraints(factored.back().solution->constraints),
      terms(std::move(factored)),
      multiplier_dofs(terms.back().solution->multiplier_dofs),
      condensed_dofs(terms.back().solution->condensed_dofs),
      displacements(mesh.points.size()) {
  std::vector<double> temperature;
  for (const auto& [factor, term] : terms) {
    for (int node = 0; node < count(displacements); ++node)
      displacements[node] += factor * term->displacements[node];
    if (const auto& solved = term->body_loads[0].solved_temperature) {
      temperature.resize(solved->size());
      for (int node = 0; node < count(temperature); ++node) temperature[node] += factor * (*solved)[node];
    }
    solver.residual = std::max(solver.residual, term->solver.residual);
    equilibrium.imbalance = std::max(equilibrium.imbalance, term->equilibrium.imbalance);
  }
  const auto shared_temperature = std::make_shared<const std::vector<double>>(std::move(temperature));
  for (BodyLoad& load : body_loads) {
    if (terms[0].solution->body_loads[0].solved_temperature) load.solved_temperature = shared_temperature;
    load.axial_strain = sum([](const Solution& s) { return s.body_loads[0].axial_strain; });
  }

  // The terms may have different supports, and with those other set nodes. Only the named DoFs are alike.
  boundary_displacements = mesh.on_boundary(displacements);
  boundary_displacements.resize(constraints->set.node_count());
  const std::vector<int> named = constraints->named_dofs();
  for (const auto& [factor, term] : terms) {
    const std::vector<int> own = term->constraints->named_dofs();
    for (int k = 0; k < count(named); ++k)
      dof_value(boundary_displacements, named[k]) += factor * dof_value(term->boundary_displacements, own[k]);
  }
}

}  // namespace mortise

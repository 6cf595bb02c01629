#include "mortise/analysis/static_analysis.h"

#include "mortise/analysis/axial_strain.h"
#include "mortise/analysis/elastic_solver.h"
#include "mortise/analysis/inertia_relief.h"
#include "mortise/analysis/recovery.h"
#include "mortise/analysis/step_groups.h"

namespace mortise {

std::vector<Solution> solve_static(const Model& model, const std::vector<LoadCase>& load_cases,
                                   StageClock& clock, const Progress& progress, const Guesser& guess) {
  const Settings& settings = model.problem.settings;

  // Algorithm 1 assembles D and M, which join the supports and joints in one set of constraints, and K.
  const auto timer = clock.enter(&Times::mortar);
  const auto constraints = std::make_shared<const ModelConstraints>(model);
  clock.move_on(&Times::assembly);
  Stiffness stiffness = assemble_stiffness(model.problem, model.mesh);
  const InertiaRelief inertia_relief(model);
  AxialStrainSearch axial_strain(model);
  model.mesh.communicator().barrier();  // The wait for a slower rank's assembly is no part of condensation.

  // Algorithm 2 solves D P = M, builds T from P, and forms T^T K T.
  clock.move_on(&Times::condensation);
  const Condenser<2> condenser(model.mesh, constraints->set, settings.mortar.drop_tolerance,
                               settings.solver.system);
  check_consistency(model, constraints->set, condenser.elimination());
  condenser.add_springs(stiffness.matrix);
  const BoundaryRows<2> boundary_rows(stiffness.matrix, condenser.map(), stiffness.translations);
  LinearSystem<2> system = condenser.matrix(std::move(stiffness.matrix), stiffness.translations, &clock);
  std::vector<Solution> solutions;
  LinearSolver<2> solver(
      std::move(system), settings.solver, make_elastic_hints(model, condenser.map()), clock,
      [&](const std::string& line) { progress(step_prefix(solutions.back().step) + line); });

  // For each load case it forms T^T (f - K g), solves, and recovers d and lambda.
  for (int k = 0; k < count(load_cases) && (k == 0 || solutions.back().solver.converged()); ++k) {
    clock.move_on(&Times::assembly);
    Loading loading = assemble_loading(model.problem, load_cases[k], constraints->set, condenser.map());
    inertia_relief.balance(load_cases[k].step, loading.forces);
    Solution& solution = solutions.emplace_back(model, load_cases[k], constraints, condenser);
    Guess start = guess ? Guess([&] { return guess(k); }) : nullptr;
    const auto solve = [&](Loading trial) {
      clock.move_on(&Times::condensation);
      const BoundaryLoading on_boundary(trial, boundary_rows);
      RightSide<2> b =
          condenser.vector(boundary_rows.lift(std::move(trial.forces.nodal), trial.offsets), trial.offsets);
      const auto recover_from = [&](const std::vector<Vec2>& x) {
        const auto recovery_timer = clock.enter(&Times::recovery);
        recover(x, on_boundary, condenser, boundary_rows, solution);
        return solution.equilibrium;
      };
      const int earlier_iterations = solution.solver.iterations;
      solution.solver =
          solve_to_equilibrium(solver, std::move(b), model, condenser.map(), start, recover_from);
      solution.solver.iterations += earlier_iterations;
      start = [&] { return solution.displacements; };
    };
    // This solves once, except in generalized plane strain.
    axial_strain.find(std::move(loading), {}, solution, solve);
    clock.move_on(&Times::recovery);
    if (solution.solver.converged()) inertia_relief.remove_free_motions(solution);
  }
  return solutions;
}

void check_constraints(const Model& model) {
  const ModelConstraints constraints(model);
  const Elimination elimination(constraints.set, model.problem.settings.mortar.drop_tolerance,
                                model.mesh.communicator(),
                                /*wanted_nodes=*/std::vector(constraints.set.node_count(), false));
  check_consistency(model, constraints.set, elimination);
}

}  // namespace mortise

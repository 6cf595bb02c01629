#include "mortise/analysis/heat/heat_analysis.h"

#include "mortise/analysis/balance_check.h"
#include "mortise/analysis/heat/heat_constraints.h"
#include "mortise/analysis/solver_messages.h"
#include "mortise/analysis/step_groups.h"
#include "mortise/condensation/boundary_rows.h"
#include "mortise/condensation/condenser.h"
#include "mortise/physics/heat/conduction.h"
#include "mortise/solvers/scalar_hints.h"

namespace mortise {
namespace {

/// Returns a typical temperature: that of one lumped body with all films, sources and prescribed
/// temperatures. The system is solved for the difference from it, so that neither the tolerance nor round-off
/// is relative to a large common temperature.
double typical_temperature(const Model& model, const HeatBoundary& boundary, const HeatSupply& supply) {
  double flow = 0;
  double conductance = 0;
  for (const Vec2 source : supply.sources) flow += source.x;
  for (const HeatBoundary::Point& point : boundary.points) {
    flow += point.area * point.supply;
    conductance += point.area * point.film;
  }
  const BoundaryMesh& boundary_mesh = model.mesh.boundary_mesh;
  for (int node = 0; node < boundary_mesh.size(); ++node) {
    if (boundary.fixed_by[node] < 0) continue;
    const int body = model.parts.bodies_of_parts[std::max(model.parts.of_boundary_nodes[node], 0)];
    const double weight = largest_conductivity(model.problem, body) *
                          model.problem.bodies[body].depth.at(boundary_mesh.points[node]);
    flow += weight * boundary.temperatures[node];
    conductance += weight;
  }
  return conductance > 0 ? flow / conductance : 0;
}

/// Returns the same conditions for the difference of the temperature from `level`.
HeatBoundary relative_to(double level, HeatBoundary boundary) {
  for (int node = 0; node < count(boundary.fixed_by); ++node)
    if (boundary.fixed_by[node] >= 0) boundary.temperatures[node] -= level;
  for (HeatBoundary::Point& point : boundary.points) point.supply -= point.film * level;
  return boundary;
}

/// Returns the sizes of a solution's flows. `residual` is f - K T by set node, which ties and prescribed
/// temperatures take up, and `noise` is how much round-off can add to the sum of its magnitudes.
Equilibrium measure_balance(const HeatSolution& solution, const HeatSupply& supply,
                            const std::vector<double>& residual, double noise) {
  const RigidParts& parts = solution.model.parts;
  Equilibrium balance;
  for (const Vec2 source : supply.sources) balance.body_forces.push_back(source.y);
  const auto add = [&](int node, double flow) {
    balance.body_forces[parts.bodies_of_parts[std::max(parts.of_boundary_nodes[node], 0)]] += std::abs(flow);
  };
  for (int node = 0; node < solution.model.mesh.boundary_mesh.size(); ++node) add(node, residual[node]);
  double net = solution.source;
  for_each_flow(solution, [&](int /*condition*/, int node, double flow) {
    net += flow;
    add(node, flow);
  });
  // A film's flow is the difference of two terms, which may be far larger than it.
  double film_noise = 0;
  for (const HeatBoundary::Point& point : solution.boundary.points)
    film_noise += point.film > 0 ? 4 * epsilon * point.area * std::abs(point.supply) : 0;
  // Each flow is counted about twice here: where it enters, and where it leaves.
  balance.forces = std::accumulate(balance.body_forces.begin(), balance.body_forces.end(), 0.0);
  balance.is_loaded = balance.forces > 16 * noise + 4 * film_noise;
  if (balance.is_loaded) balance.imbalance = std::max(std::abs(net) - film_noise, 0.0) / balance.forces;
  return balance;
}

const LoadStep& step_of(const Model& model, int k) {
  return k == 0 ? model.step : model.further_steps[k - 1].step;
}

/// Solves the steps from `first` up to `end`, which share a matrix, and appends their solutions.
void solve_steps(const Model& model, int first, int end, std::vector<HeatSolution>& solutions,
                 StageClock& clock, Log& log) {
  const Problem& problem = model.problem;
  const auto timer = clock.enter(&Times::mortar);
  const auto constraints = std::make_shared<const HeatConstraints>(model, model.heat[first]);
  clock.move_on(&Times::assembly);
  LocalMatrix<1> matrix = assemble_conduction(problem, model.mesh, model.heat[first]);
  // A uniform temperature causes no flow, unless there is a film.
  const std::vector<HeatBoundary::Point>& points = model.heat[first].points;
  const std::array<double, 1> translations{
      std::all_of(points.begin(), points.end(), [](const auto& point) { return point.film == 0; }) ? 1.0
                                                                                                   : 0.0};
  std::vector<double> conductivities;
  for (int body = 0; body < count(problem.bodies); ++body)
    conductivities.push_back(largest_conductivity(problem, body));
  model.mesh.communicator().barrier();

  clock.move_on(&Times::condensation);
  const Condenser<1> condenser(model.mesh, constraints->set, problem.settings.mortar.drop_tolerance,
                               problem.settings.solver.system);
  condenser.add_springs(matrix);
  const BoundaryRows<1> boundary_rows(matrix, condenser.map(), translations);
  LinearSolver<1> solver(
      condenser.matrix(std::move(matrix), translations, &clock), problem.settings.solver,
      make_scalar_hints(condenser.map(), conductivities), clock,
      [&](const std::string& line) { log.print("    " + step_prefix(solutions.back().step) + line); });

  for (int k = first; k < end && (solutions.empty() || solutions.back().solver.converged()); ++k) {
    clock.move_on(&Times::assembly);
    const LoadStep& step = step_of(model, k);
    HeatSupply supply = assemble_sources(problem, step, model.mesh);
    const double level = typical_temperature(model, model.heat[k], supply);
    const HeatBoundary relative = relative_to(level, model.heat[k]);
    add_boundary_supply(step, model.mesh, relative, supply);
    clock.move_on(&Times::condensation);
    check_prescribed(model, step, model.heat[k], condenser.elimination(),
                     constraints->prescribed(step, model.heat[k]));
    const std::vector<double> offsets = condenser.map().offsets(constraints->prescribed(step, relative));
    HeatSolution& solution = solutions.emplace_back(
        HeatSolution{model, step, model.heat[k], constraints, condenser.elimination().tie_multiplier_count(),
                     condenser.condensed_nodes()});
    for (const Vec2 source : supply.sources) solution.source += source.x;

    const auto recover = [&](const std::vector<double>& unknowns) {
      const auto recovery_timer = clock.enter(&Times::recovery);
      std::vector<double>& temperature = solution.temperature = condenser.expand(unknowns, offsets);
      const std::vector<double> residual =
          boundary_rows.residual(boundary_rows.forces(supply.nodal), temperature);
      const double noise = boundary_rows.round_off(temperature);
      solution.multipliers = condenser.multipliers(residual);
      solution.inflows = condenser.reactions(residual, solution.multipliers);
      for (int node = 0; node < count(model.mesh.points); ++node) temperature[node] += level;
      solution.on_set = model.mesh.on_boundary(temperature);
      solution.on_set.insert(solution.on_set.end(), temperature.begin() + count(model.mesh.points),
                             temperature.end());
      temperature.resize(model.mesh.points.size());
      return solution.balance = measure_balance(solution, supply, residual, noise);
    };
    BalanceCheck<1> check(condenser.map(), conductivities, problem.settings.solver.tolerance, recover);
    solution.solver =
        solver.solve(condenser.vector(boundary_rows.lift(supply.nodal, offsets), offsets), {}, &check)
            .outcome;
    log.print("  " + step_prefix(step) + solver_summary(solution.solver));
  }
}

}  // namespace

std::vector<HeatSolution> solve_heat(const Model& model, StageClock& clock, Log& log) {
  MORTISE_ASSERT(model.heat.size() == model.further_steps.size() + 1, "each step has its heat conditions");
  log.print("  solving for the temperature by " + solver_name(model.problem.settings.solver));
  std::vector<HeatSolution> solutions;
  for (int first = 0, end = 1;
       first < count(model.heat) && (first == 0 || solutions.back().solver.converged()); first = end++) {
    while (end < count(model.heat) && model.heat[end].shares_matrix(model.heat[first])) ++end;
    solve_steps(model, first, end, solutions, clock, log);
  }
  return solutions;
}

void check_heat_constraints(const Model& model) {
  for (int first = 0, end = 0; first < count(model.heat); first = end) {
    const HeatConstraints constraints(model, model.heat[first]);
    const Condenser<1> condenser(model.mesh, constraints.set, model.problem.settings.mortar.drop_tolerance);
    for (; end < count(model.heat) && model.heat[end].shares_matrix(model.heat[first]); ++end)
      check_prescribed(model, step_of(model, end), model.heat[end], condenser.elimination(),
                       constraints.prescribed(step_of(model, end), model.heat[end]));
  }
}

LoadStep heated_step(const HeatSolution& solution) {
  std::vector<double> change = solution.temperature;
  for (double& value : change) value -= solution.model.problem.reference_temperature;
  const auto shared = std::make_shared<const std::vector<double>>(std::move(change));
  LoadStep step = solution.step;
  for (BodyLoad& load : step.body_loads) load.solved_temperature = shared;
  return step;
}

void for_each_flow(const HeatSolution& solution, const std::function<void(int, int, double)>& visit) {
  const BoundaryMesh& boundary_mesh = solution.model.mesh.boundary_mesh;
  for (int node = 0; node < boundary_mesh.size(); ++node)
    if (const int condition = solution.boundary.fixed_by[node]; condition >= 0)
      visit(condition, node, solution.inflows[node]);
  for (const HeatBoundary::Point& point : solution.boundary.points) {
    const EdgeNodes& nodes = boundary_mesh.edges[point.edge].nodes;
    visit(point.condition, nodes[0],
          point.area * (point.supply - point.film * interpolate_scalar(nodes, solution.on_set, point.t)));
  }
  for (int c = 0; c < count(solution.step.heat); ++c)
    if (const auto& flows = solution.step.heat[c].node_flows)
      for (const auto& [node, flow] : *flows) visit(c, boundary_mesh.addressed_node(node).node, flow);
}

}  // namespace mortise

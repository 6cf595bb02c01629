#include "mortise/analysis/heat/heat_results.h"

#include <fmt/format.h>

#include "mortise/analysis/heat/heat_analysis.h"
#include "mortise/analysis/heat/heat_constraints.h"
#include "mortise/analysis/postprocess/exact_errors.h"
#include "mortise/analysis/step_groups.h"
#include "mortise/fe/locate.h"

namespace mortise {
namespace {

/// Averages the cells' fluxes at the nodes, and returns half the integral of q . k^-1 q.
double smooth_flux(HeatSolution& solution) {
  const Mesh& mesh = solution.model.mesh;
  std::vector<Vec2>& flux = solution.flux;
  flux.assign(mesh.points.size(), {});
  std::vector<int> cells(mesh.points.size());  // how many surround each node
  double energy = 0;
  for (const CellBlock& block : mesh.blocks) {
    const ConductionLaw law(solution.model.problem, block.body);
    CellValues values(mesh, block, Element::of(block).standard);
    for (int c = 0; c < block.size(); ++c) {
      values.reinit(c);
      const std::array<Vec2, most_cell_nodes> own = nodal_fluxes(law, values, solution.temperature);
      for (int k = 0; k < values.n_nodes(); ++k) {
        flux[values.node(k)] += own[k];
        ++cells[values.node(k)];
      }
      for (int q = 0; q < values.n_quadrature_points(); ++q) {
        const Vec2 at_point = law.flux(values, solution.temperature, q);
        energy += dot(at_point, law.at(values.quadrature_point(q)).inverse().times(at_point)) *
                  law.volume(values, q) / 2;
      }
    }
  }
  mesh.nodes.accumulate(cells.data());
  mesh.nodes.accumulate(flux.data());
  for (int node = 0; node < mesh.nodes.owned(); ++node) flux[node] = 1.0 / cells[node] * flux[node];
  mesh.nodes.update(flux.data());
  mesh.interpolate_hanging(flux);
  return mesh.communicator().sum(energy);
}

HeatProbeResult probe_at(const HeatSolution& solution, const BodyPoint& point) {
  const Mesh& mesh = solution.model.mesh;
  std::vector<HeatProbeResult> result(1);
  if (const std::optional<Location> at = locate(solution.model.problem, mesh, point).location) {
    const Vec2 flux = interpolate(at->shapes, solution.flux, at->nodes, at->size);
    result[0] = {interpolate(at->shapes, solution.temperature, at->nodes, at->size), flux.x, flux.y};
  }
  mesh.communicator().reduce_each<double>(result, MPI_SUM);
  return result[0];
}

/// Collective: adds the flows through the boundaries, ties and contacts.
void add_flows(const HeatSolution& solution, HeatResult& result) {
  const Model& model = solution.model;
  const HeatConstraints& constraints = *solution.constraints;
  // A section that is off in this step is listed with no flow.
  for (const LoadStep& step : model.problem.steps)
    for (const HeatCondition& condition : step.heat) result.flows[condition.name] = 0;
  std::vector<double> flows(solution.step.heat.size());
  for_each_flow(solution, [&](int condition, int /*node*/, double flow) { flows[condition] += flow; });
  for (int c = 0; c < count(flows); ++c) result.flows[solution.step.heat[c].name] += flows[c];
  flows.assign(model.ties.names.size(), 0);
  for (int s = 0; s < count(constraints.interface.segments); ++s)
    for (const mortar::TiePoint& point : constraints.interface.points[s])
      flows[constraints.interface.segments[s].tie] -=
          point.area * constraints.tie_flux(s, point.t, solution.multipliers);
  model.mesh.communicator().reduce_each<double>(flows, MPI_SUM);
  for (int t = 0; t < count(flows); ++t) result.tie_flows[model.ties.names[t]] = flows[t];
  for (const Contact& contact : model.problem.contacts) result.contact_flows[contact.name] = 0;
  for (const ContactEdge& edge : model.contacts.edges)
    for (const ContactSegment& segment : edge.segments)
      for (int q = 0; q < count(segment.points); ++q)
        result.contact_flows[model.problem.contacts[edge.contact].name] -=
            contact_area(model.problem, model.mesh.boundary_mesh, segment, q) *
            constraints.contact_flux(edge, segment.points[q].t, solution.multipliers);
}

/// Collective: returns the largest difference of the temperature within a cell.
double largest_cell_difference(const HeatSolution& solution) {
  double largest = 0;
  for (const CellBlock& block : solution.model.mesh.blocks)
    for (int c = 0; c < block.size(); ++c)
      for (int k = 1; k < block.nodes_per_cell(); ++k)
        largest = std::max(largest, std::abs(solution.temperature[block.cell(c)[k]] -
                                             solution.temperature[block.cell(c)[0]]));
  return solution.model.mesh.communicator().max(largest);
}

/// Collective: warns of each film whose flow h (ambient - T) has fewer than three sure digits.
void warn_of_film_round_off(const HeatSolution& solution, const HeatResult& result, Log& log) {
  const double range = result.max_temperature - result.min_temperature;
  const double size = std::max(std::abs(result.min_temperature), std::abs(result.max_temperature));
  // If each body has a uniform temperature, there is no flow to compare with.
  if (largest_cell_difference(solution) <= 1e-6 * range + 1e3 * epsilon * size) return;
  const double typical_flow = 2 * result.energy / range;
  std::vector<double> noise(solution.step.heat.size());
  for (const HeatBoundary::Point& point : solution.boundary.points)
    if (point.film > 0) noise[point.condition] += epsilon * point.area * std::abs(point.supply);
  for (int c = 0; c < count(noise); ++c)
    if (const HeatCondition& condition = solution.step.heat[c]; noise[c] > 1e-3 * typical_flow)
      log.warn("film " + condition.name,
               condition.film.location() +
                   ": this film is so strong that its flow is lost in round-off; give a Temperature instead");
}

}  // namespace

std::array<Vec2, most_cell_nodes> nodal_fluxes(const ConductionLaw& law, const CellValues& values,
                                               const std::vector<double>& temperature) {
  std::array<Vec2, most_cell_nodes> at_nodes;
  const int points = values.n_quadrature_points();
  for (int q = 0; q < points; ++q) {
    const Vec2 flux = law.flux(values, temperature, q);
    for (int k = 0; k < values.n_nodes(); ++k) at_nodes[k] += values.rule().to_nodes[k * points + q] * flux;
  }
  return at_nodes;
}

HeatResult evaluate_heat(HeatSolution& solution, const CycleResult* before, Log& log) {
  const Problem& problem = solution.model.problem;
  const Mesh& mesh = solution.model.mesh;
  HeatResult result;
  result.solver = solution.solver.result();
  result.source = solution.source;
  result.imbalance = solution.balance.imbalance;
  if (result.imbalance > 1e-3)
    log.warn(
        "heat balance",
        fmt::format(
            "{}: the heat flows miss their balance by {:.2g} %; lower Tolerance, or bring the conductivities "
            "and film coefficients closer together{}",
            problem.settings.solver.location, 100 * result.imbalance, step_suffix(problem, solution.step)));
  result.energy = smooth_flux(solution);
  double low = infinity;
  double high = -infinity;
  for (const double value : solution.temperature) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
  result.min_temperature = mesh.communicator().min(low);
  result.max_temperature = mesh.communicator().max(high);
  for (const Probe& probe : problem.probes) result.probes[probe.name] = probe_at(solution, probe.point);
  add_flows(solution, result);
  warn_of_film_round_off(solution, result, log);
  if (!solution.step.exact_temperature.given()) return result;
  std::vector<Vec2> as_first_component;
  as_first_component.reserve(solution.temperature.size());
  for (const double value : solution.temperature) as_first_component.push_back({value, 0});
  result.errors = field_errors(problem, mesh, as_first_component, {{solution.step.exact_temperature, {}}});
  if (before != nullptr)
    result.rates = convergence_rates(*before->heat->errors, before->cells, *result.errors, mesh.total_cells);
  return result;
}

/// The mean gradient is a pair of auxiliary DoFs. By virtual work, their reactions are k times it, times the
/// volume.
Vec2 mean_counterflux(const HeatSolution& solution) {
  const Problem& problem = solution.model.problem;
  const auto [first, second] = problem.unit_cell->periods;
  const auto [x, y] = solution.constraints->mean_gradient;
  return 1 / (std::abs(cross(first, second)) * problem.depth.thickness) *
         Vec2{solution.inflows[x], solution.inflows[y]};
}

}  // namespace mortise

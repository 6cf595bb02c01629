#include "mortise/analysis/postprocess/node_results.h"

#include "mortise/analysis/postprocess/outer_forces.h"
#include "mortise/mesh/input_cells.h"
#include "mortise/model/cell_finder.h"
#include "mortise/model/cell_topology.h"

namespace mortise {
namespace {

/// Returns, on rank 0 and by input node, the values of the fields at the nodes of the cells. The other
/// entries have the node -1. The fields are indexed by local node, and either may be null. Collective.
std::vector<NodeResult> gather_fields(const Model& model, const std::vector<Vec2>* displacements,
                                      const std::vector<double>* temperatures) {
  const Mesh& mesh = model.mesh;
  MORTISE_ASSERT(model.problem.shared_mesh != nullptr, "the problem has a shared input mesh");
  MORTISE_ASSERT(count(mesh.input_nodes) >= mesh.nodes.owned(), "the owned nodes are labelled");
  struct Values {
    int node = 0;
    Vec2 displacement;
    double temperature = 0;
  };
  std::vector<Values> values;
  for (int node = 0; node < mesh.nodes.owned(); ++node)
    if (mesh.input_nodes[node] >= 0)
      values.push_back({mesh.input_nodes[node], displacements != nullptr ? (*displacements)[node] : Vec2{},
                        temperatures != nullptr ? (*temperatures)[node] : 0});
  values = mesh.communicator().gather_on_root(values);
  if (!mesh.communicator().is_root()) return {};

  const InputMesh& input = model.problem.shared_mesh->mesh;
  std::vector<NodeResult> results(input.points.size(), {-1, {}, {}});
  const auto set = [&](int node, Vec2 displacement, double temperature) {
    results[node] = {node, displacement, {}};
    if (temperatures != nullptr) results[node].temperature = temperature;
  };
  for (const auto& [node, displacement, temperature] : values) set(node, displacement, temperature);
  // With Degree = 1, the mid-side nodes of the input have no DoFs, so they take the mean of their edge's
  // ends.
  for (int c = 0; c < count(input.cells); ++c)
    for (int k = 0; k < input.cells[c].corners(); ++k)
      if (const auto [from, to, middle] = side_nodes(input, {c, k}); middle >= 0 && results[middle].node < 0)
        set(middle, 0.5 * (results[from].displacement + results[to].displacement),
            0.5 * (results[from].temperature.value_or(0) + results[to].temperature.value_or(0)));
  return results;
}

/// Gives each merged node the fields of the node that was kept for it, and drops the nodes without a result.
void complete(const SharedMesh& shared_mesh, std::vector<NodeResult>& results) {
  for (const auto& [node, kept] : shared_mesh.origin.merged_nodes)
    results[node] = {node, results[kept].displacement, {}, results[kept].temperature};
  results.erase(std::remove_if(results.begin(), results.end(),
                               [](const NodeResult& result) { return result.node < 0; }),
                results.end());
}

/// Adds the reactions of the supports to `results`, which is indexed by input node. `labels` has, for each
/// boundary mesh node, its input node plus one, or 0 if it has none.
void add_reactions(const Solution& solution, const std::vector<double>& labels,
                   std::vector<NodeResult>& results) {
  const Mesh& mesh = solution.mesh;
  const InputMesh& input = solution.problem.shared_mesh->mesh;
  std::vector<bool> done(labels.size());
  for (int s = 0; s < count(solution.step.supports); ++s) {
    for (const auto& [node, body, coarse_cell] : solution.supports.nodes(s)) {
      if (done[node] || !mesh.input_cells->has_body(body)) continue;
      done[node] = true;
      const auto inclined = solution.inclined_reactions.find(node);
      Vec2 force = inclined == solution.inclined_reactions.end() ? Vec2{} : inclined->second;
      for (int c = 0; c < 2; ++c)
        if (solution.supports.support_at(node, c) >= 0) force[c] += solution.reactions[node][c];
      if (labels[node] > 0) {
        results[static_cast<int>(labels[node]) - 1].reaction += force;
        continue;
      }
      const CellPosition position = position_in_cell(input, mesh.input_cells->index(body, coarse_cell),
                                                     mesh.boundary_mesh.points[node]);
      for (int k = 0; k < input.cells[position.cell].size; ++k)
        if (std::abs(position.weights[k]) > 1e-12)
          results[input.cells[position.cell].nodes[k]].reaction += position.weights[k] * force;
    }
  }
}

NodeResult reference_result(const Solution& solution, const SharedMesh::ReferenceNode& reference) {
  const CouplingLoad& load = solution.step.coupling_loads[reference.coupling];
  NodeResult result{reference.node, {}, {}};
  for (int c = 0; c < 2; ++c) {
    const int dof = solution.constraints->reference_points[reference.coupling].dofs[c];
    result.displacement[c] = dof_value(solution.boundary_displacements, dof);
    if (solution.problem.analysis == Analysis::stress && load.prescribed_displacements[c] &&
        (c == 1 || !solution.joints.coupled[reference.coupling].point_on_axis))
      result.reaction[c] = dof_value(solution.reactions, dof) - load.forces[c];
  }
  return result;
}

/// Returns the results at the nodes that stand for the shortening of bolts. The reaction of a bolt that is
/// held is the part of its tension that the load on its node does not supply.
std::vector<NodeResult> bolt_node_results(const Solution& solution) {
  std::vector<NodeResult> results;
  for (int bolt = 0; bolt < count(solution.problem.bolts); ++bolt) {
    const int node = solution.problem.bolts[bolt].input_node;
    if (node < 0) continue;
    const BoltResult result = bolt_result(solution, bolt);
    const BoltLoad& load = solution.step.bolt_loads[bolt];
    const double reaction = load.control == BoltLoad::Control::force ? 0 : result.force - load.preload;
    results.push_back({node, {result.adjustment, 0}, {reaction, 0}});
  }
  return results;
}

std::vector<NodeResult> combined_results(const Solution& combination) {
  std::vector<NodeResult> sums;
  for (const auto& [factor, term] : combination.terms) {
    const std::vector<NodeResult> results = node_results(*term, nullptr);
    sums.resize(results.size());
    for (int k = 0; k < count(sums); ++k)
      sums[k] = {results[k].node, sums[k].displacement + factor * results[k].displacement,
                 sums[k].reaction + factor * results[k].reaction};
  }
  return sums;
}

}  // namespace

std::vector<NodeResult> node_results(const Solution& solution, const HeatSolution* heat) {
  if (!solution.terms.empty()) return combined_results(solution);
  const Mesh& mesh = solution.mesh;
  const bool has_forces = solution.problem.analysis == Analysis::stress;
  std::vector<NodeResult> results =
      gather_fields(solution.model, &solution.displacements, heat != nullptr ? &heat->temperature : nullptr);
  std::vector<double> labels(mesh.nodes.owned());
  for (int node = 0; node < mesh.nodes.owned(); ++node) labels[node] = mesh.input_nodes[node] + 1;
  labels = mesh.on_boundary(labels);
  const std::vector<NodeResult> at_bolts =
      has_forces ? bolt_node_results(solution) : std::vector<NodeResult>{};
  if (!mesh.communicator().is_root()) return {};

  const SharedMesh& shared_mesh = *solution.problem.shared_mesh;
  if (has_forces) add_reactions(solution, labels, results);
  for (const SharedMesh::ReferenceNode& reference : shared_mesh.origin.reference_nodes) {
    // A reference node may also belong to a cell, and then keeps its temperature.
    const std::optional<double> temperature = results[reference.node].temperature;
    results[reference.node] = reference_result(solution, reference);
    results[reference.node].temperature = temperature;
  }
  for (const NodeResult& result : at_bolts) results[result.node] = result;
  complete(shared_mesh, results);
  return results;
}

std::vector<NodeResult> node_results(const HeatSolution& heat) {
  std::vector<NodeResult> results = gather_fields(heat.model, nullptr, &heat.temperature);
  if (heat.model.mesh.communicator().is_root()) complete(*heat.model.problem.shared_mesh, results);
  return results;
}

}  // namespace mortise

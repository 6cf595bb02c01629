#include "mortise/analysis/contact/step_start.h"

#include "mortise/analysis/elastic_solver.h"
#include "mortise/constraints/auxiliary_fit.h"

namespace mortise {

StepEnd::StepEnd(const Solution& solution, const Loading& loading)
    : step(solution.step),
      body_loads(solution.body_loads),
      displacements(solution.displacements),
      forces(loading.forces) {
  const Mesh& mesh = solution.mesh;
  const ModelConstraints& constraints = *solution.constraints;
  for (const int dof : constraints.named_dofs()) {
    named_values.push_back(dof_value(solution.boundary_displacements, dof));
    named_forces.push_back(dof_value(forces.nodal, constraints.local_dof(dof)) +
                           (mesh.communicator().is_root() ? dof_value(solution.reactions, dof) : 0));
  }
  forces.nodal.resize(mesh.points.size());
  ForceSum& reactions = forces.applied.emplace_back();
  for (int node = 0; node < mesh.boundary_mesh.size(); ++node) {
    const auto inclined = solution.inclined_reactions.find(node);
    Vec2 reaction = inclined == solution.inclined_reactions.end() ? Vec2{} : inclined->second;
    for (int c = 0; c < 2; ++c)
      if (solution.supports.support_at(node, c) >= 0) reaction[c] += solution.reactions[node][c];
    reactions.add(mesh.boundary_mesh.points[node], reaction);
    if (const int id = mesh.boundary_mesh.ids[node]; mesh.nodes.ranges().owns(id))
      forces.nodal[mesh.nodes.index(id)] += reaction;
  }
}

StepStart::StepStart(const StepEnd* before, const LoadStep& step, const ModelConstraints& constraints,
                     const ConstraintMap<2>& map)
    : unknowns(map.ranges.owned()), on_set(constraints.set.node_count()) {
  const ElasticConstraints& set = constraints.set;
  loading.offsets = on_set;
  if (before == nullptr) return;
  LoadStep joints_before = step;
  joints_before.interferences = before->step.interferences;
  joints_before.contact_loads = before->step.contact_loads;
  on_set = set.prescribed_values(map.mesh.on_boundary(before->displacements), joints_before);
  loading.forces = before->forces;
  loading.forces.nodal.resize(map.row_of.size());
  const std::vector<int> named = constraints.named_dofs();
  for (int k = 0; k < count(named); ++k) {
    dof_value(on_set, named[k]) = before->named_values[k];
    dof_value(loading.forces.nodal, constraints.local_dof(named[k])) = before->named_forces[k];
  }
  // An inclined support starts from where its node is. The last DoF of its equation is its prescribed value.
  for (const ConstraintEquation& equation : set.equations) {
    if (equation.source.kind != Source::Kind::support) continue;
    const SparseEntry value = equation.row.back();
    MORTISE_ASSERT(set.is_auxiliary(value.column), "an inclined support has a prescribed auxiliary DoF");
    double sum = 0;
    for (const auto& [dof, weight] : equation.row) sum += weight * dof_value(on_set, dof);
    dof_value(on_set, value.column) -= sum / value.value;
  }
  loading.offsets = map.offsets(on_set);
  AuxiliaryFit(set, named, map.mesh.communicator()).complete(on_set);
  unknowns = unknowns_of(before->displacements, map);
  for (int row = map.mesh_unknowns(); row < count(unknowns); ++row)
    unknowns[row] = weighted(map.free_components(map.nodes[row]), on_set[map.row_of[map.nodes[row]]]);
}

Loading interpolate(const Loading& start, Loading end, double share) {
  if (share == 1) return end;
  const auto mix = [&](const std::vector<Vec2>& from, std::vector<Vec2>& to) {
    for (int i = 0; i < count(to); ++i)
      to[i] = share * to[i] + (from.empty() ? Vec2{} : (1 - share) * from[i]);
  };
  mix(start.forces.nodal, end.forces.nodal);
  mix(start.offsets, end.offsets);
  for (ForceSum& sum : end.forces.applied) sum = share * sum;
  for (const ForceSum& sum : start.forces.applied) end.forces.applied.push_back((1 - share) * sum);
  return end;
}

}  // namespace mortise

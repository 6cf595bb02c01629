#include "mortise/analysis/recovery.h"

namespace mortise {
namespace {

/// Adds the forces -G^T lambda of one equation on the mesh to those of its joint.
void add_joint_force(const ConstraintEquation& equation, double multiplier, Solution& solution) {
  const Source source = equation.source;
  // The forces on the two sides of these cancel.
  if (source.kind == Source::Kind::tie && !equation.remote) return;
  if (source.kind == Source::Kind::seam || source.kind == Source::Kind::interpolated_side) return;
  if (source.kind == Source::Kind::contact && !solution.problem.contacts[source.index].obstacle.given())
    return;
  JointForce& joint = solution.joint_forces[source];
  for (const auto& [dof, value] : equation.row) {
    if (solution.constraints->set.is_auxiliary(dof)) continue;
    const Vec2 force = -value * multiplier * axes[dof % 2];
    const Vec2 point = solution.mesh.boundary_mesh.points[dof / 2];
    joint.force.add(point, force);
    if (source.kind == Source::Kind::support) solution.inclined_reactions[dof / 2] += force;
    if (source.kind == Source::Kind::coupling)
      joint.moment += cross(point - solution.problem.couplings[source.index].point, force);
  }
}

/// Collective: adds up the forces of the periodic ties, which must be the only joint forces so far.
void sum_tie_forces(Solution& solution) {
  struct Part {
    Source tie;
    ForceSum force;
  };
  std::vector<Part> own;
  for (const auto& [tie, joint] : std::exchange(solution.joint_forces, {})) own.push_back({tie, joint.force});
  for (const auto& [tie, force] : solution.mesh.communicator().gather_all(own))
    solution.joint_forces[tie].force += force;
}

void recover_forces(const std::vector<Vec2>& residual, const Condenser<2>& condenser, Solution& solution) {
  const ModelConstraints& constraints = *solution.constraints;
  const std::vector<double> multipliers = condenser.multipliers(residual);
  const auto second_axis = multipliers.begin() + constraints.tie_matrices.index(1, 0);
  solution.multipliers = {std::vector(multipliers.begin(), second_axis),
                          std::vector(second_axis, multipliers.begin() + constraints.tie_matrices.size())};

  if (!solution.problem.contacts.empty()) solution.contact.multipliers = multipliers;
  solution.reactions = condenser.reactions(residual, multipliers);
  solution.inclined_reactions.clear();
  solution.joint_forces.clear();
  const ConstraintSet& set = constraints.set;
  for (int e = 0; e < set.own_equation_count(); ++e)
    add_joint_force(set.equations[e], multipliers[e], solution);
  sum_tie_forces(solution);
  for (int e = set.own_equation_count(); e < count(multipliers); ++e)
    add_joint_force(set.equations[e], multipliers[e], solution);
}

}  // namespace

Loading assemble_loading(const Problem& problem, const LoadCase& load_case,
                         const ElasticConstraints& constraints, const ConstraintMap<2>& map) {
  const Mesh& mesh = map.mesh;
  Loading loading{assemble_body_forces(problem, load_case.step.body_loads, mesh),
                  map.offsets(constraints.prescribed_values(load_case.prescribed, load_case.step))};
  load_case.loads.add_to(loading.forces, mesh);
  mesh.communicator().reduce_each<double>(loading.forces.applied, MPI_SUM);
  if (mesh.communicator().is_root())
    append(loading.forces.nodal, constraints.auxiliary_forces(load_case.step));
  return loading;
}

void recover(const std::vector<Vec2>& unknowns, const BoundaryLoading& loading, const Condenser<2>& condenser,
             const BoundaryRows<2>& stiffness, Solution& solution) {
  const Mesh& mesh = solution.mesh;
  std::vector<Vec2>& d = solution.displacements = condenser.expand(unknowns, loading.offsets);
  const std::vector<Vec2> residual = stiffness.residual(loading.forces, d);
  recover_forces(residual, condenser, solution);

  solution.applied = loading.applied;
  solution.equilibrium = measure_equilibrium(solution, residual, stiffness.round_off(d));

  solution.boundary_displacements = mesh.on_boundary(d);
  solution.boundary_displacements.insert(solution.boundary_displacements.end(),
                                         d.begin() + count(mesh.points), d.end());
  d.resize(mesh.points.size());
}

}  // namespace mortise

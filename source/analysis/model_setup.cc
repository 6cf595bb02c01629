#include "mortise/analysis/model_setup.h"

#include "mortise/analysis/gap_closing.h"
#include "mortise/analysis/heat/heat_constraints.h"
#include "mortise/analysis/inertia_relief.h"
#include "mortise/analysis/postprocess/paths.h"
#include "mortise/constraints/rigid_motion.h"
#include "mortise/constraints/ties/missing_ties.h"
#include "mortise/constraints/ties/tie_messages.h"
#include "mortise/fe/locate.h"
#include "mortise/physics/elasticity/law.h"

namespace mortise {
namespace {

/// Throws InputError if a formula is not finite at a quadrature point of this rank's cells of a body.
void check_at_quadrature_points(const Formula& formula, const Mesh& mesh, int body) {
  for (const int b : blocks_of(body)) {
    const CellBlock& block = mesh.blocks[b];
    const Element& element = Element::of(block);
    for (int c = 0; c < block.size(); ++c)
      for (const Shapes& shapes : element.standard.points)
        formula(interpolate(shapes, mesh.points, block.cell(c), element.size));
  }
}

/// Evaluates the bodies' formulas and the exact solution in advance, so that all that fail are reported
/// together. Collective.
void check_field_formulas(const Problem& problem, const LoadStep& step, const Mesh& mesh,
                          Diagnostics& diagnostics) {
  MORTISE_ASSERT(step.body_loads.size() == problem.bodies.size(), "each body has an entry for its loads");
  for (int b = 0; b < count(problem.bodies); ++b) {
    const Body& body = problem.bodies[b];
    const BodyLoad& load = step.body_loads[b];
    std::vector<const Formula*> formulas{&load.force.components[0], &load.force.components[1],
                                         &load.temperature, &load.heat_source};
    if (body.material < count(problem.materials)) formulas.push_back(&problem.materials[body.material].angle);
    for (const Formula* formula : formulas)
      if (!formula->is_constant())
        diagnostics.attempt(
            [&] { mesh.communicator().together([&] { check_at_quadrature_points(*formula, mesh, b); }); });
  }
  for (const Formula& formula : {step.exact.components[0], step.exact.components[1], step.exact_temperature})
    if (!formula.is_constant())
      diagnostics.attempt([&] {
        mesh.communicator().together([&] { std::for_each(mesh.points.begin(), mesh.points.end(), formula); });
      });
}

/// Returns whether no input error has removed a support or a joint, or kept its boundary from being found.
bool restraints_resolved(const Problem& problem, const LoadStep& step, const Bodies& bodies) {
  bool resolved = step.restraints_known && bodies.is_resolved(problem.settings.mortar.find_except);
  for (const Coupling& coupling : problem.couplings) resolved &= bodies.is_resolved(coupling.boundary);
  for (const Tie& tie : problem.ties)
    resolved &= bodies.is_resolved(tie.slave) && bodies.is_resolved(tie.master);
  for (const Contact& contact : problem.contacts)
    resolved &= bodies.is_resolved(contact.slave) && bodies.is_resolved(contact.master);
  for (const Support& support : step.supports) resolved &= bodies.is_resolved(support.boundary);
  return resolved;
}

/// Sets up the supports and loads of a further step, and repeats the checks that depend on their values.
FurtherStep make_further_step(const Problem& problem, const LoadStep& step, const Bodies& bodies, Mesh& mesh,
                              const mortar::Segmentation& touching, Diagnostics& diagnostics) {
  diagnostics.set_context(step_suffix(problem, step));
  Supports supports(problem, step, bodies, mesh, diagnostics);
  supports.check_across_ties(touching, diagnostics);
  find_inclined_dofs(problem, step, supports, touching.outline, diagnostics);
  check_field_formulas(problem, step, mesh, diagnostics);
  return {step, std::move(supports), Loads(problem, step, bodies, mesh, diagnostics)};
}

/// Throws InputError if the loads of any step would accelerate a free body. Otherwise it warns of the free
/// motions, unless the user has asked for them to be removed.
void check_free_motions(const Model& model, Diagnostics& diagnostics, Log& log) {
  if (model.joints.free_motions.groups.empty()) return;
  const InertiaRelief inertia_relief(model);
  inertia_relief.check_balance(model.step, model.loads, diagnostics);
  for (const FurtherStep& further : model.further_steps)
    inertia_relief.check_balance(further.step, further.loads, diagnostics);
  diagnostics.throw_if_any();
  if (model.problem.free_motions) return;
  for (const FreeGroup& group : model.joints.free_motions.groups)
    for (const FreeGroup::Part& part : group.parts)
      log.warn(
          "free " + part.text,
          part.location + ": " + part.text +
              "; the loads are in balance, so the mean slide or turn is subtracted from the displacements; "
              "add a support, or set Model/Free motions = hold to confirm");
}

/// Throws any errors so far, together with those of the Heat sections, which are otherwise set up later.
void throw_with_heat_errors(const Problem& problem, const StepIndices& group, const Bodies& bodies,
                            Mesh& mesh, Diagnostics& diagnostics) {
  if (diagnostics.empty()) return;
  Log unseen(true);
  for (const int k : group) {
    diagnostics.set_context(step_suffix(problem, problem.steps[k]));
    const HeatBoundary checked(problem, problem.steps[k], bodies, mesh, diagnostics, unseen);
  }
  diagnostics.throw_if_any();
}

/// Collective: returns the boundary node of each Heat section at a point, in the order of the steps.
std::vector<int> heat_point_nodes(const Problem& problem, const StepIndices& group, Mesh& mesh) {
  std::vector<int> nodes;
  for (const int k : group)
    for (const HeatCondition& condition : problem.steps[k].heat)
      if (condition.point) nodes.push_back(find_node(problem, mesh, *condition.point).boundary_node);
  return nodes;
}

/// Gives a model the heat conditions of its steps, or throws their errors. `point_nodes` is from
/// heat_point_nodes(), before the closing of gaps has moved any of them.
void add_heat_boundaries(const StepIndices& group, const Bodies& bodies, const std::vector<int>& point_nodes,
                         const mortar::Segmentation& ties, Model& model, Diagnostics& diagnostics, Log& log) {
  auto node = point_nodes.begin();
  for (const int k : group) {
    LoadStep step = model.problem.steps[k];
    for (HeatCondition& condition : step.heat)
      if (condition.point) condition.point->point = model.mesh.boundary_mesh.points[*node++];
    diagnostics.set_context(step_suffix(model.problem, step));
    model.heat.emplace_back(model.problem, step, bodies, model.mesh, diagnostics, log);
    if (diagnostics.empty())
      diagnostics.attempt([&] { check_temperature_is_fixed(model, ties, model.heat.back(), diagnostics); });
  }
  diagnostics.throw_if_any();
}

}  // namespace

Model make_model(const Problem& problem, const StepIndices& group, const Bodies& bodies, Mesh mesh,
                 std::optional<TiePlan>& plan, Diagnostics& diagnostics, Log& log, StageClock& clock) {
  MORTISE_ASSERT(!group.empty() && group.back() < count(problem.steps), "the group has steps of the problem");
  const auto timer = clock.enter(&Times::assembly);
  const LoadStep& step = problem.steps[group[0]];
  diagnostics.set_context(step_suffix(problem, step));
  const int earlier_diagnostics = diagnostics.size();
  for (const int k : group) HeatBoundary::add_point_nodes(problem, problem.steps[k], mesh, diagnostics);
  Supports supports(problem, step, bodies, mesh, diagnostics);
  const bool is_first = !plan;

  clock.move_on(&Times::mortar);
  if (is_first)
    plan.emplace(problem, step, bodies, mesh.boundary_mesh, supports, diagnostics, mesh.communicator());
  const mortar::SlaveProjection slave_projection = project_tie_slaves(problem, *plan, mesh.boundary_mesh);
  const CutTies touching = cut_ties(problem, *plan, mesh.boundary_mesh, slave_projection);
  check_ties(problem, *plan, touching.segmentation, diagnostics, log);
  if (is_first && diagnostics.empty()) warn_about_plan(problem, bodies, *plan, log);

  clock.move_on(&Times::assembly);
  const std::optional<CutTies> with_periodic =
      add_periodic_ties(problem, bodies, *plan, mesh.boundary_mesh, touching, diagnostics);
  const CutTies& ties = with_periodic ? *with_periodic : touching;
  Joints joints(
      problem, step, bodies, mesh.boundary_mesh, supports, ties.segmentation,
      [&](int body) { return largest_modulus(problem, body); }, diagnostics);
  clock.move_on(&Times::mortar);
  ContactLayout contacts(problem, bodies, mesh.boundary_mesh, ties.segmentation, joints.fixed, diagnostics,
                         log);
  clock.move_on(&Times::assembly);
  BoltCuts bolts(problem, mesh, diagnostics);
  // A support or tie that an input error has removed would make bodies seem to float.
  if (problem.analysis != Analysis::heat && diagnostics.size() == earlier_diagnostics &&
      restraints_resolved(problem, step, bodies))
    joints.free_motions = find_free_motions(
        problem, bodies, mesh.boundary_mesh,
        Restraints(problem, step, bodies, mesh.boundary_mesh, supports, ties.segmentation, joints, contacts),
        ties.segmentation, diagnostics);
  supports.check_across_ties(touching.segmentation, diagnostics);
  Loads loads(problem, step, bodies, mesh, diagnostics);
  for (const Probe& probe : problem.probes)
    diagnostics.attempt([&] { check_on_body(problem, mesh, probe.point); });
  for (const Path& path : problem.paths) diagnostics.attempt([&] { return PathCut(path, mesh); });
  check_field_formulas(problem, step, mesh, diagnostics);
  throw_with_heat_errors(problem, group, bodies, mesh, diagnostics);
  std::vector<FurtherStep> further_steps;
  for (int k = 1; k < count(group); ++k)
    further_steps.push_back(make_further_step(problem, problem.steps[group[k]], bodies, mesh,
                                              touching.segmentation, diagnostics));
  throw_with_heat_errors(problem, group, bodies, mesh, diagnostics);
  const std::vector<int> heat_points = heat_point_nodes(problem, group, mesh);

  clock.move_on(&Times::mortar);
  if (is_first)
    warn_of_missing_ties(problem, bodies, *plan, mesh.boundary_mesh, joints, ties.segmentation, contacts,
                         log);
  if (problem.settings.mortar.close_gaps &&
      std::count(plan->open_ties().begin(), plan->open_ties().end(), true) > 0) {
    const ClosingTies closing = without_open_ties(problem, *plan, mesh.boundary_mesh, touching.segmentation);
    close_gaps(problem, *plan, closing.slave_projection, closing.segmentation, joints, mesh, log);
  } else if (problem.settings.mortar.close_gaps) {
    close_gaps(problem, *plan, slave_projection, touching.segmentation, joints, mesh, log);
  }
  // A node that a contact eliminates is retained in any tie that it also lies on.
  for (const ContactNode& node : contacts.nodes) joints.fixed.fix(node.node);
  RigidParts parts = problem.has_history() || problem.solves_heat() ? RigidParts(problem, bodies, mesh, bolts)
                                                                    : RigidParts();
  TieLayout own_ties{make_interface(problem, ties.segmentation, mesh.communicator()), ties.names,
                     ties.own_cuts};
  Model model{problem,
              step,
              std::move(mesh),
              std::move(supports),
              std::move(loads),
              std::move(own_ties),
              std::move(joints),
              std::move(further_steps),
              std::move(contacts),
              std::move(bolts),
              std::move(parts)};
  if (problem.solves_heat())
    add_heat_boundaries(group, bodies, heat_points, ties.segmentation, model, diagnostics, log);
  check_free_motions(model, diagnostics, log);
  model.loads.warn(log);
  for (const FurtherStep& further : model.further_steps) further.loads.warn(log);
  model.mesh.search.reset();  // The solve does not need this tree, and a later search builds it again.
  return model;
}

}  // namespace mortise

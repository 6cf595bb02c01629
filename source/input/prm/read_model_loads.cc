#include "mortise/input/prm/read_model_loads.h"

#include <fmt/format.h>

#include "mortise/base/containers.h"
#include "mortise/base/text.h"
#include "mortise/model/shared_mesh.h"

namespace mortise {
namespace {

/// Returns the force per mass of gravity and spin. A component on which neither acts is not given.
VectorFormula read_acceleration(SectionReader& model, bool axisymmetric) {
  VectorFormula acceleration;
  const Vec2 gravity = model.has("Gravity") ? model.point("Gravity") : Vec2{};
  if (axisymmetric && gravity.x != 0)
    model.diagnostic("Gravity", "gravity across the axis is not axisymmetric; direct it along y");
  const double spin = model.optional_number("Spin").value_or(0);
  for (int c = 0; c < 2; ++c) {
    Formula& component = acceleration.components[c];
    if (gravity[c] != 0) component = Formula(gravity[c], model.location("Gravity"));
    if (spin != 0 && (c == 0 || !axisymmetric))
      component = add_scaled(component, spin * spin,
                             Formula([c](Vec2 point) { return point[c]; }, model.location("Spin")));
  }
  return acceleration;
}

/// Adds the forces on the point masses of a deck.
void load_point_masses(const VectorFormula& acceleration, const Problem& problem, LoadStep& step) {
  std::vector<NodeForce> forces;
  for (const auto& [index, of_point, mass] : problem.point_masses) {
    const Vec2 force = mass * acceleration(of_point ? problem.couplings[index].point
                                                    : problem.shared_mesh->mesh.point(index));
    if (!of_point) forces.push_back({index, force});
    for (int c = 0; c < 2 && of_point; ++c) step.coupling_loads[index].forces[c] += force[c];
  }
  if (forces.empty()) return;
  Load& load = step.loads.emplace_back();
  load.name = "point masses";
  load.boundary.location = problem.shared_mesh->origin.file.string();
  load.node_forces = std::make_shared<const std::vector<NodeForce>>(std::move(forces));
}

void add_inertia(const VectorFormula& acceleration, const Problem& problem, LoadStep& step,
                 Diagnostics& diagnostics) {
  for (int b = 0; b < count(problem.bodies); ++b) {
    if (problem.bodies[b].material >= count(problem.materials)) continue;
    const Material& material = problem.material_of(b);
    if (!material.density)
      diagnostics.add(material.location,
                      "this material has no density, which Gravity and Spin need; give it a Density, or "
                      "*DENSITY in a deck");
    for (int c = 0; c < 2; ++c) {
      Formula& force = step.body_loads[b].force.components[c];
      force = add_scaled(force, material.density.value_or(0), acceleration.components[c]);
    }
  }
  load_point_masses(acceleration, problem, step);
}

void check_generalized_plane_strain(SectionReader& model, const Problem& problem) {
  if (problem.analysis == Analysis::modes)
    model.diagnostic("Formulation",
                     "the strain along z has no mass, so generalized plane strain has no modes of its own; "
                     "choose plane strain");
  const auto other = std::find_if(problem.bodies.begin(), problem.bodies.end(), [&](const Body& body) {
    return body.depth.thickness != problem.bodies[0].depth.thickness;
  });
  if (other != problem.bodies.end() && problem.analysis == Analysis::stress)
    model.diagnostic(
        "Formulation",
        fmt::format("in generalized plane strain all bodies lie between the same two planes, but "
                    "{} and {} differ in thickness; give them the same",
                    in_quotes(problem.bodies[0].name), in_quotes(other->name)));
}

}  // namespace

void read_model_loads(SectionReader& model, const Problem& problem, LoadStep& step,
                      Diagnostics& diagnostics) {
  if (problem.has_axial_strain())
    check_generalized_plane_strain(model, problem);
  else if (model.optional_number("Axial force").value_or(0) != 0)
    model.forbid({"Axial force"}, "this key needs Formulation = generalized plane strain");
  const VectorFormula acceleration = read_acceleration(model, problem.depth.axisymmetric);
  const double axial_force = model.optional_number("Axial force").value_or(0);
  if (problem.analysis != Analysis::stress) return;
  if (problem.unit_cell && (acceleration.given() || axial_force != 0))
    return model.forbid({"Gravity", "Spin", "Axial force"}, "a Unit cell makes its own load cases");
  step.axial_force = axial_force;
  if (acceleration.given()) add_inertia(acceleration, problem, step, diagnostics);
}

}  // namespace mortise

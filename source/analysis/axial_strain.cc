#include "mortise/analysis/axial_strain.h"

#include <algorithm>
#include <utility>

#include "mortise/analysis/postprocess/stresses.h"
#include "mortise/mesh/body_outline.h"
#include "mortise/physics/elasticity/bolt_terms.h"

namespace mortise {
namespace {

constexpr int most_trials = 40;

/// The integrals of szz and of its magnitude over the cross-section.
struct AxialForce {
  double net = 0, magnitudes = 0;
};

AxialForce axial_force(const Solution& solution) {
  AxialForce own;
  for (const CellBlock& block : solution.mesh.blocks) {
    CellStresses cell(solution, block);
    for (int c = 0; c < block.size(); ++c) {
      cell.reinit(c);
      const double force = cell.integral().stress[2] / solution.problem.bodies[block.body].depth.thickness;
      own = {own.net + force, own.magnitudes + std::abs(force)};
    }
  }
  return {solution.mesh.communicator().sum(own.net), solution.mesh.communicator().sum(own.magnitudes)};
}

/// Returns by how much the axial force exceeds the one that is asked for. Within a step, the temperatures are
/// between those of its start and its end, and the stresses are linear in them.
AxialForce excess_force(const AxialStrainSearch::Progression& progression, Solution& solution) {
  AxialForce excess;
  const auto add = [&](double weight, double wanted) {
    const AxialForce force = axial_force(solution);
    excess = {excess.net + weight * (force.net - wanted), excess.magnitudes + weight * force.magnitudes};
  };
  add(progression.share, solution.step.axial_force);
  if (progression.share == 1) return excess;
  std::vector<BodyLoad> loads = progression.start_loads != nullptr
                                    ? *progression.start_loads
                                    : std::vector<BodyLoad>(solution.body_loads.size());
  set_axial_strain(solution.body_loads[0].axial_strain, loads);
  std::swap(loads, solution.body_loads);
  add(1 - progression.share, progression.start_force);
  std::swap(loads, solution.body_loads);
  return excess;
}

bool solves_axial_strain(const Problem& problem) { return problem.has_axial_strain() && !problem.unit_cell; }

}  // namespace

void set_axial_strain(double strain, std::vector<BodyLoad>& body_loads) {
  for (BodyLoad& load : body_loads) load.axial_strain = strain;
}

AxialStrainSearch::AxialStrainSearch(const Model& model, const std::vector<int>& bolt_dofs) {
  const Problem& problem = model.problem;
  if (!solves_axial_strain(problem)) return;
  std::vector<BodyLoad> stretched(problem.bodies.size());
  set_axial_strain(1, stretched);
  unit_forces_ = assemble_body_forces(problem, stretched, model.mesh).nodal;
  for (const int dof : bolt_dofs) unit_forces_.resize(std::max(count(unit_forces_), dof / 2 + 1));
  add_bolt_thermal_forces(problem, stretched, model.mesh, model.bolts, bolt_dofs, unit_forces_);

  const std::vector<BodyOutline> outlines = measure_outlines(model.mesh);
  for (int b = 0; b < count(problem.bodies); ++b) {
    least_slope_ += outlines[b].area * problem.material_of(b).young[2];
    most_slope_ += outlines[b].area * BodyLaw(problem, b, stretched[b]).axial_modulus();
  }
  slope_ = most_slope_;
}

void AxialStrainSearch::find(Loading loading, const Progression& progression, Solution& solution,
                             const Solve& solve) {
  if (!solves_axial_strain(solution.problem)) return solve(std::move(loading));
  const double tolerance = std::max(solution.problem.settings.solver.tolerance, 1e-14);
  double strain = solution.body_loads[0].axial_strain;
  std::array bracket{-infinity, infinity};
  Vec2 last;  // the strain and the excess force of the previous trial
  for (int trial = 0; trial < most_trials; ++trial) {
    Loading strained = loading;
    for (int node = 0; node < count(unit_forces_); ++node)
      strained.forces.nodal[node] += strain * unit_forces_[node];
    set_axial_strain(strain, solution.body_loads);
    solve(std::move(strained));
    if (!solution.solver.converged()) return;

    const AxialForce excess = excess_force(progression, solution);
    const double scale = excess.magnitudes + std::abs(strain) * least_slope_;
    if (std::abs(excess.net) <= tolerance * scale) return;
    // The error of the linear solves sets a floor, at which the trials stop to improve.
    const double floor =
        1000 * std::max(tolerance, solution.solver.residual) * (scale + std::abs(strain) * most_slope_);
    if (trial > 2 && std::abs(excess.net) > 0.5 * std::abs(last.y) && std::abs(excess.net) <= floor) return;

    // The bounds are widened, since the areas are those of polygons.
    if (trial > 0 && strain != last.x)
      slope_ = std::clamp((excess.net - last.y) / (strain - last.x), least_slope_ / 2, 2 * most_slope_);
    last = {strain, excess.net};
    bracket[excess.net > 0 ? 1 : 0] = strain;
    strain -= excess.net / slope_;
    if (strain < bracket[0] || strain > bracket[1]) strain = (bracket[0] + bracket[1]) / 2;
  }
  solution.solver.status = SolverStatus::stalled;
  solution.contact.failure =
      solution.problem.settings.solver.location +
      ": the strain along z has not converged; lower Tolerance, or set Method = direct";
}

}  // namespace mortise

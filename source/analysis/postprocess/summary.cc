#include "mortise/analysis/postprocess/summary.h"

#include "mortise/analysis/equilibrium.h"
#include "mortise/analysis/postprocess/body_results.h"
#include "mortise/analysis/postprocess/outer_forces.h"
#include "mortise/analysis/postprocess/round_off.h"
#include "mortise/analysis/postprocess/solution_fields.h"

namespace mortise {
namespace {

void add_extreme_tractions(const TieTrace& trace, TieResult& tie) {
  if (!trace.samples.empty())
    tie.max_normal_traction = tie.min_normal_traction = trace.samples[0].normal_traction;
  for (const TraceSample& sample : trace.samples) {
    tie.max_normal_traction = std::max(tie.max_normal_traction, sample.normal_traction);
    tie.min_normal_traction = std::min(tie.min_normal_traction, sample.normal_traction);
    tie.max_shear_traction = std::max(tie.max_shear_traction, std::abs(sample.shear_traction));
  }
}

}  // namespace

void summarise(const Solution& solution, const Stresses& stresses, const std::vector<TieTrace>& traces,
               CycleResult& result) {
  MORTISE_ASSERT(traces.size() == solution.tie_names.size(), "there is a trace for each tie");
  result.imbalance = solution.equilibrium.imbalance;
  result.strain_energy = stresses.strain_energy;
  if (solution.problem.has_axial_strain()) result.axial_strain = solution.body_loads[0].axial_strain;
  double largest_square = 0;
  for (int node = 0; node < solution.mesh.nodes.owned(); ++node)
    largest_square =
        std::max(largest_square, dot(solution.displacements[node], solution.displacements[node]));
  result.max_displacement = std::sqrt(solution.mesh.communicator().max(largest_square));
  result.bodies = body_results(solution, stresses, negligible_stress(solution, result.max_displacement));
  for (const auto& body : result.bodies) result.max_mises = std::max(result.max_mises, body.second.max_mises);

  for (const Probe& probe : solution.problem.probes) {
    const ProbeResult& values = result.probes[probe.name] =
        values_at(solution.mesh, locate(solution.problem, solution.mesh, probe.point), solution.displacements,
                  stresses.stress);
    result.principal_stresses[probe.name] = principal_stresses_of(values);
    if (!probe.center) continue;
    const Voigt polar = in_polar_axes(stress_of(values), probe.point.point - *probe.center);
    result.polar_stresses[probe.name] = {polar[0], polar[1], polar[3]};
  }
  add_outer_forces(solution, result);

  std::vector<TieResult> ties(solution.tie_names.size());
  std::vector<double> moments(ties.size());
  for (int s = 0; s < count(solution.interface.segments); ++s) {
    const mortar::Segment& segment = solution.interface.segments[s];
    const EdgeCurve curve(solution.interface.outline.nodes(segment.slave),
                          solution.mesh.boundary_mesh.points);
    TieResult& tie = ties[segment.tie];
    for (const mortar::TiePoint& point : solution.interface.points[s]) {
      const Vec2 force = -point.area * solution.lambda(s, point.t);
      tie.fx += force.x;
      tie.fy += force.y;
      tie.length += point.length;
      if (result.forces.has_moments) moments[segment.tie] += cross(curve.at(point.t), force);
    }
  }
  // Only rank 0 has samples, so the sum over the ranks passes its extremes on.
  for (int t = 0; t < count(ties); ++t) add_extreme_tractions(traces[t], ties[t]);
  solution.mesh.communicator().reduce_each<double>(ties, MPI_SUM);
  solution.mesh.communicator().reduce_each<double>(moments, MPI_SUM);
  for (int t = 0; t < count(ties); ++t) {
    result.ties[solution.tie_names[t]] = ties[t];
    result.forces.ties[solution.tie_names[t]] = {ties[t].fx, ties[t].fy, moments[t]};
  }
}

}  // namespace mortise

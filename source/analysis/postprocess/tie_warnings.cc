#include "mortise/analysis/postprocess/tie_warnings.h"

#include <fmt/format.h>

#include "mortise/analysis/tie_location.h"
#include "mortise/base/text.h"

namespace mortise {
namespace {

struct Oscillation {
  /// Is the upper quartile of the changes of the normal traction from one extreme to the next.
  double swing = 0;
  double mean = 0;  ///< Is the mean magnitude of the traction.
};

/// Returns zeros unless the normal traction turns more often than the mesh can resolve.
Oscillation measure_oscillation(const TieTrace& trace, int master_edges) {
  const std::vector<TraceSample>& samples = trace.samples;
  std::vector<double> extremes;
  double mean = 0;
  for (int i = 0; i < count(samples); ++i) {
    mean += norm(samples[i].lambda) / count(samples);
    if (i == 0 || i + 1 == count(samples)) continue;
    const double here = samples[i].normal_traction;
    if ((here - samples[i - 1].normal_traction) * (samples[i + 1].normal_traction - here) < 0)
      extremes.push_back(here);
  }
  // A real traction may be wavy too, but no mesh resolves one that turns at every third edge.
  if (count(extremes) < std::max(5, std::min(master_edges, count(trace.edges)) / 3)) return {};
  std::vector<double> swings;
  for (int k = 1; k < count(extremes); ++k) swings.push_back(std::abs(extremes[k] - extremes[k - 1]));
  std::sort(swings.begin(), swings.end());
  return {swings[swings.size() * 3 / 4], mean};
}

}  // namespace

std::vector<Tension> find_tensions(const Solution& solution, const CycleResult& result) {
  struct NormalForces {
    double pulling = 0, all = 0, area = 0, area_with_interference = 0;
  };
  const std::vector<Tie>& ties = solution.problem.ties;
  std::vector<NormalForces> forces(ties.size());
  for (int s = 0; s < count(solution.interface.segments); ++s) {
    const mortar::Segment& segment = solution.interface.segments[s];
    if (segment.tie >= count(ties)) continue;
    const EdgeCurve& curve = solution.interface.outline.curve(segment.slave);
    NormalForces& sums = forces[segment.tie];
    for (const mortar::TiePoint& point : solution.interface.points[s]) {
      const double tension = -dot(solution.lambda(s, point.t, true), curve.normal(point.t));
      sums.pulling += std::max(tension, 0.0) * point.area;
      sums.all += std::abs(tension) * point.area;
      sums.area += point.area;
      if (solution.step.interferences[segment.tie](curve.at(point.t)) > 0)
        sums.area_with_interference += point.area;
    }
  }
  solution.mesh.communicator().reduce_each<double>(forces, MPI_SUM);
  const double least_stress = 1e-4 * result.max_mises;
  std::vector<Tension> tensions;
  for (int t = 0; t < count(ties); ++t) {
    const auto [pulling, all, area, area_with_interference] = forces[t];
    const bool is_press_fit = area_with_interference > 0;
    // A glued press fit has tension near its ends even if it is sound, since its traction is singular there.
    const double harmless_share = ties[t].slides() ? 0.02 : 0.25;
    if ((ties[t].slides() || is_press_fit) && pulling > std::max(harmless_share * all, least_stress * area))
      tensions.push_back(
          {t, solution.step.name, pulling / all, result.ties.at(ties[t].name).max_normal_traction});
  }
  return tensions;
}

std::string tension_warning(const Tie& tie, std::vector<Tension> steps, bool names_steps) {
  MORTISE_ASSERT(!steps.empty(), "the tie has tension in some step");
  std::stable_sort(steps.begin(), steps.end(),
                   [](const Tension& a, const Tension& b) { return a.peak > b.peak; });
  std::vector<std::string> others;
  for (int k = 1; k < count(steps); ++k) others.push_back(steps[k].step);
  std::string text = fmt::format(
      "{}: {:.0f} % of its normal force is tension, of up to {:.3g}, where a real joint would open; make it "
      "a Contact, leave that part out with Where, or give {} Interference",
      tie.location, 100 * steps[0].share, steps[0].peak, tie.has_interference ? "a larger" : "an");
  if (names_steps)
    text += fmt::format(" (in step {}{})", steps[0].step,
                        others.empty() ? "" : ", which is the worst; also in " + list_names(others));
  return text;
}

std::map<int, std::string> oscillation_warnings(const Solution& solution, const std::vector<TieTrace>& traces,
                                                const CycleResult& result) {
  MORTISE_ASSERT(traces.size() == solution.tie_names.size(), "there is a trace for each tie");
  const mortar::Interface& interface = solution.interface;
  const Communicator& communicator = solution.mesh.communicator();
  std::vector<std::array<int, 2>> masters;  // the ties on coatings, with each of their master edges
  for (const mortar::Segment& segment : interface.segments)
    if (interface.traits_of(segment).on_coating) masters.push_back({segment.tie, segment.master});
  masters = communicator.gather_on_root(masters);
  sort_unique(masters);
  std::vector<int> master_edges(traces.size());
  for (const auto& [tie, edge] : masters) ++master_edges[tie];
  std::vector<Oscillation> oscillations(traces.size());
  for (int tie = 0; tie < count(traces); ++tie)
    if (master_edges[tie] > 0) oscillations[tie] = measure_oscillation(traces[tie], master_edges[tie]);
  communicator.reduce_each<double>(oscillations, MPI_SUM);  // They are zero except on rank 0.

  std::map<int, std::string> warnings;
  for (int tie = 0; tie < count(traces); ++tie) {
    const auto [swing, mean] = oscillations[tie];
    if (swing <= std::max(0.1 * mean, 1e-5 * result.max_mises)) continue;
    warnings[tie] = fmt::format(
        "{}: the nodal tractions of the tie {} swing by {:.2g} from node to node, where their mean size is "
        "{:.2g}, because a thin layer follows the facets of a curve; use the tie's total force, or set "
        "Degree = 2 and give the meshes their true curves",
        tie_location(solution.problem, tie), in_quotes(solution.tie_names[tie]), swing, mean);
  }
  return warnings;
}

}  // namespace mortise

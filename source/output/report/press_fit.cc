#include "mortise/output/report/press_fit.h"

#include <algorithm>

namespace mortise {

std::map<int, PressFitOffsets::Sample> PressFitOffsets::sample_joints(const Solution& solution) {
  const Problem& problem = solution.problem;
  const Communicator& communicator = solution.mesh.communicator();
  std::vector<Sample> samples;
  const auto add = [&](int edge, double t, Vec2 offset) {
    samples.push_back({solution.mesh.boundary_mesh.curve(edge).at(t), offset, edge});
  };
  communicator.together([&] {
    for (int s = 0; s < count(solution.interface.segments); ++s) {
      const mortar::Segment& segment = solution.interface.segments[s];
      const mortar::TiePoint& point = solution.interface.points[s][solution.interface.points[s].size() / 2];
      const EdgeCurve& curve = solution.interface.outline.curve(segment.slave);
      const double overlap =
          segment.tie < count(problem.ties) ? solution.step.interferences[segment.tie](curve.at(point.t)) : 0;
      add(segment.slave, point.t, overlap * curve.normal(point.t));
      add(segment.master, point.master_t, {});
    }
  });
  samples = communicator.gather_on_root(samples);
  communicator.on_root([&] {
    for (const ContactEdge& edge : solution.model.contacts.edges) {
      for (const ContactSegment& segment : edge.segments) {
        const PointPair& pair = segment.points[segment.points.size() / 2];
        if (pair.master < 0) continue;  // An obstacle is not drawn.
        const double gap =
            initial_gap(problem.contacts[edge.contact], solution.step.contact_loads[edge.contact], pair);
        add(pair.slave, pair.t, gap < -1e-9 * edge.length ? -gap * pair.normal : Vec2{});
        add(pair.master, pair.master_t, {});
      }
    }
  });
  std::map<int, Sample> by_edge;
  for (const Sample& sample : samples)
    if (norm(sample.offset) > 0 || by_edge.count(sample.edge) == 0) by_edge[sample.edge] = sample;
  return by_edge;
}

PressFitOffsets::PressFitOffsets(const Solution& solution) {
  const std::vector<Formula>& interferences = solution.step.interferences;
  if (solution.problem.contacts.empty() &&
      std::all_of(interferences.begin(), interferences.end(),
                  [](const Formula& formula) { return formula.is_zero(); }))
    return;
  const BoundaryMesh& boundary_mesh = solution.mesh.boundary_mesh;
  std::map<int, std::vector<Sample>> by_body;
  for (const auto& [edge, sample] : sample_joints(solution))
    by_body[boundary_mesh.edges[edge].body].push_back(sample);
  constexpr int most_samples = 400;
  for (const auto& [body, samples] : by_body) {
    Box fitted;
    for (const Sample& sample : samples)
      for (int end = 0; end < 2 && norm(sample.offset) > 0; ++end)
        fitted.add(boundary_mesh.curve(sample.edge).at(end));
    if (fitted.low.x > fitted.high.x) continue;
    Slave& slave = slaves_[body];
    for (int k = 0; k < count(samples); k += count(samples) / most_samples + 1)
      slave.samples.push_back(samples[k]);
    // With this reach, the offset has just faded at the centre of a round shaft.
    slave.reach = 0.35 * fitted.diameter();
  }
}

Vec2 PressFitOffsets::at(int body, Vec2 point) const {
  const auto found = slaves_.find(body);
  if (found == slaves_.end()) return {};
  const auto& [samples, reach] = found->second;
  const auto square_to = [&](const Sample& sample) {
    return dot(point - sample.point, point - sample.point);
  };
  double least = infinity;
  for (const Sample& sample : samples) least = std::min(least, square_to(sample));
  Vec2 sum;
  double weights = 0;
  for (const Sample& sample : samples) {
    if (square_to(sample) > 2 * least) continue;
    const double weight = least > 0 ? std::pow(least / square_to(sample), 16) : 1;
    sum += weight * sample.offset;
    weights += weight;
  }
  return std::max(1 - least / (reach * reach), 0.0) / weights * sum;
}

}  // namespace mortise

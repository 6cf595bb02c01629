#include "mortise/mortar/projection.h"

#include "mortise/mortar/edge_index.h"

namespace mortise::mortar {
namespace {

/// The t whose normal passes through a point, held within the edge.
double foot(const Outline& outline, int slave, Vec2 point) {
  const EdgeCurve& curve = outline.curve(slave);
  const Vec2 arm = point - curve.start;
  const auto ahead = [&](double t) { return cross(outline.normal(slave, t), arm - curve.offset(t)); };
  std::array<double, 2> t{0, 1};
  std::array<double, 2> value{ahead(0), ahead(1)};
  if (value[0] <= 0) return 0;
  if (value[1] >= 0) return 1;
  // Regula falsi: the function is linear on a straight edge, and nearly so on a curved one.
  double root = 0;
  for (int step = 0; step < 60; ++step) {
    root = t[0] + (t[1] - t[0]) * value[0] / (value[0] - value[1]);
    const double at_root = ahead(root);
    if (std::abs(at_root) <= 4 * epsilon * curve.size()) break;
    const int replaced = at_root > 0 ? 0 : 1;
    t[replaced] = root;
    value[replaced] = at_root;
  }
  return root;
}

struct Overlap {
  Candidate candidate;
  double from, to;
};

std::optional<Overlap> overlap(const Outline& outline, int slave, const Candidate& candidate) {
  const EdgeCurve& master = outline.curve(candidate.master);
  if (dot(outline.curve(slave).chord, master.chord) >= 0) return std::nullopt;
  const auto& ends = outline.nodes(candidate.master);
  const Overlap result{candidate, foot(outline, slave, outline.points()[ends[1]]),
                       foot(outline, slave, outline.points()[ends[0]])};
  if (result.to <= result.from) return std::nullopt;
  // A wide tolerance is there for coarse polygons, whose edges meet at wide angles.
  const double widest = radians(candidate.tolerance ? 75 : 40);
  const double middle = (result.from + result.to) / 2;
  const Vec2 master_normal = master.normal(project(outline, slave, middle, candidate.master).t);
  if (!(dot(outline.curve(slave).normal(middle), master_normal) < -std::cos(widest))) return std::nullopt;
  return result;
}

std::optional<Segment> nearest_partner(const Outline& outline, int slave, double from, double to,
                                       const std::vector<Overlap>& overlaps) {
  const EdgeCurve& curve = outline.curve(slave);
  const double middle = (from + to) / 2;
  const double noise = curve.round_off() * curve.size();
  std::optional<Segment> best;
  double best_gap = infinity;
  double thickness = infinity;
  for (const auto& [candidate, first, last] : overlaps) {
    if (middle < first || middle > last) continue;
    const double gap = project(outline, slave, middle, candidate.master).gap;
    if (candidate.tie < 0) {
      if (gap < -noise) thickness = std::min(thickness, -gap);
      continue;
    }
    const double tolerance = candidate.tolerance.value_or(
        default_tolerance * std::max(curve.size(), outline.curve(candidate.master).size()));
    const double widest =
        std::max({std::abs(gap), std::abs(project(outline, slave, from, candidate.master).gap),
                  std::abs(project(outline, slave, to, candidate.master).gap)});
    if (!(widest <= tolerance * (1 + 1e-9) + noise) || std::abs(gap) >= std::abs(best_gap)) continue;
    best = Segment{slave, candidate.master, candidate.tie, from, to, widest};
    best_gap = gap;
  }
  // What lies beyond the far side of a thin body does not face this side.
  return -best_gap < thickness ? best : std::nullopt;
}

}  // namespace

Projection project(const Outline& outline, int slave, double t, int master) {
  const EdgeCurve& target = outline.curve(master);
  const Vec2 normal = outline.normal(slave, t);
  const Vec2 arm = outline.curve(slave).start - target.start + outline.curve(slave).offset(t);
  double s = cross(arm, normal) / cross(target.chord, normal);
  for (int step = 0; step < 20 && (target.bulge.x != 0 || target.bulge.y != 0); ++step) {
    const double change = cross(arm - target.offset(s), normal) / cross(target.tangent(s), normal);
    s += change;
    if (std::abs(change) < 1e-9) break;
  }
  return {s, dot(target.offset(s) - arm, normal) / norm(normal)};
}

std::vector<Segment> cut_edge(const Outline& outline, int slave, const std::vector<Candidate>& candidates) {
  std::vector<Overlap> overlaps;
  std::vector<double> cuts{1};
  for (const Candidate& candidate : candidates) {
    if (const auto found = overlap(outline, slave, candidate)) {
      overlaps.push_back(*found);
      cuts.insert(cuts.end(), {found->from, found->to});
    }
  }
  sort_unique(cuts);
  // Cuts that differ by round-off are one cut.
  const double shortest = 1e-12 + outline.curve(slave).round_off();
  std::vector<Segment> segments;
  double from = 0;
  for (const double to : cuts) {
    if (to < 1 && (to - from < shortest || 1 - to < shortest)) continue;
    const auto segment = nearest_partner(outline, slave, from, to, overlaps);
    if (segment && !segments.empty() && segments.back().master == segment->master &&
        segments.back().to == from) {
      segments.back().to = to;
      segments.back().gap = std::max(segments.back().gap, segment->gap);
    } else if (segment) {
      segments.push_back(*segment);
    }
    from = to;
  }
  return segments;
}

}  // namespace mortise::mortar

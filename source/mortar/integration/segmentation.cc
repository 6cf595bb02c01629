#include "mortise/mortar/integration/segmentation.h"

#include "mortise/base/assertion.h"

namespace mortise::mortar {

bool TieSegments::is_sliver(const Segment& segment) const {
  const double slave_size = outline.curve(segment.slave).size();
  return (segment.to - segment.from) * slave_size <
         1e-3 * std::min(slave_size, outline.curve(segment.master).size());
}

Segmentation::Segmentation(Outline all_edges, Outline moved, const std::vector<Segment>& sorted_segments,
                           std::vector<TieTraits> tie_traits)
    : TieSegments{std::move(all_edges), std::move(tie_traits)}, projected(std::move(moved)) {
  MORTISE_ASSERT(projected.edges().size() == outline.edges().size(),
                 "the projected outline has the same edges");
  for (const Segment& segment : sorted_segments) traits.resize(std::max(count(traits), segment.tie + 1));
  std::vector<int> slaves;
  slaves.reserve(sorted_segments.size());
  for (const Segment& segment : sorted_segments) slaves.push_back(segment.slave);
  MORTISE_ASSERT(std::is_sorted(slaves.begin(), slaves.end()), "the segments are sorted by slave edge");
  std::vector<int> distinct = slaves;
  sort_unique(distinct);
  segments.reserve(sorted_segments.size());
  slave_edges.reserve(distinct.size());

  for (const std::vector<int>& chain : outline.chains(distinct)) {
    chains.push_back({count(slave_edges), count(slave_edges) + count(chain),
                      outline.neighbour(chain.back(), 1) == chain.front()});
    for (const int edge : chain) {
      const EdgeCurve& curve = outline.curve(edge);
      const double noise = (1e-9 + curve.round_off()) * curve.size();
      SlaveEdge slave{edge, count(segments), 0, 0,
                      std::abs(cross(curve.bulge, curve.chord)) <= noise * curve.size()};
      for (int s = sorted_position(slaves, edge); s < count(slaves) && slaves[s] == edge; ++s) {
        segments.push_back(sorted_segments[s]);
        slave.covered += segments.back().to - segments.back().from;
        slave.flush &= segments.back().gap <= noise;
      }
      slave.end_segment = count(segments);
      slave_edges.push_back(slave);
    }
  }
}

double Segmentation::master_parameter(const Segment& segment, double t) const {
  const std::optional<Placement>& placement = traits_of(segment).placement;
  if (!placement) return project(projected, segment.slave, t, segment.master).t;
  const EdgeCurve& master = projected.curve(segment.master);
  const EdgeCurve& slave = projected.curve(segment.slave);
  const Vec2 arm = slave.start - placement->apply(master.start) + slave.offset(t);
  return intersect(master, placement->turn_back(arm),
                   placement->turn_back(projected.normal(segment.slave, t)))
      .t;
}

std::vector<bool> Segmentation::nodes_on(int Segment::*side) const {
  std::vector<bool> flags(outline.points().size());
  for (const Segment& segment : segments)
    for (const int node : outline.nodes(segment.*side))
      if (node >= 0) flags[node] = true;
  return flags;
}

}  // namespace mortise::mortar

#include "mortise/mortar/integration/interface.h"

#include "mortise/base/assertion.h"

namespace mortise::mortar {

Interface::Interface(const Segmentation& all, const std::vector<Depth>& depths, WorkSplit split)
    : TieSegments{all.outline, all.traits},
      work_split(std::move(split)),
      is_slave(all.nodes_on(&Segment::slave)),
      is_master(all.nodes_on(&Segment::master)) {
  const WorkSplit::Range own = work_split.own(count(all.segments));
  segments.reserve(own.end - own.first);
  // A chain goes to the rank whose even share of the segments includes the chain's middle segment.
  for (const Chain& chain : all.chains)
    if (own.holds((all.slave_edges[chain.first].first_segment + all.slave_edges[chain.end - 1].end_segment) /
                  2))
      add_chain(all, chain);

  // Each segment gets a Gauss rule of its own, since N_l o chi_h in equation (14) has kinks between segments.
  points.resize(segments.size());
  for (int s = 0; s < count(segments); ++s) {
    const Segment& segment = segments[s];
    MORTISE_ASSERT(segment.from >= 0 && segment.from <= segment.to && segment.to <= 1,
                   "a segment lies within its slave edge");
    MORTISE_ASSERT(outline.edges()[segment.slave].body < count(depths), "there is a depth for each body");
    const EdgeCurve& curve = outline.curve(segment.slave);
    const EdgeCurve& projected_curve = all.projected.curve(segment.slave);
    for (int q = 0; q < count(line_quadrature); ++q) {
      const double t = segment.from + (segment.to - segment.from) * line_quadrature[q].t;
      const double weight = (segment.to - segment.from) * line_quadrature[q].weight;
      points[s][q] = {t, all.master_parameter(segment, t), weight * norm(curve.tangent(t)),
                      weight * norm(projected_curve.tangent(t)) *
                          depths[outline.edges()[segment.slave].body].at(projected_curve.at(t))};
    }
  }
}

void Interface::add_chain(const Segmentation& all, const Chain& chain) {
  chains.push_back({count(slave_edges), count(slave_edges) + chain.end - chain.first, chain.closed});
  for (int i = chain.first; i < chain.end; ++i) {
    SlaveEdge slave = all.slave_edges[i];
    const auto first = all.segments.begin() + std::exchange(slave.first_segment, count(segments));
    segments.insert(segments.end(), first, all.segments.begin() + slave.end_segment);
    slave.end_segment = count(segments);
    slave_edges.push_back(slave);
  }
}

}  // namespace mortise::mortar

#include "mortise/mortar/integration/tie_measures.h"

namespace mortise::mortar {

std::vector<TieMeasures> measure_ties(const Segmentation& segmentation) {
  const Outline& outline = segmentation.outline;
  std::vector<TieMeasures> ties(segmentation.traits.size());
  for (const Segment& segment : segmentation.segments) {
    const Span span{segment.from, segment.to};
    // The covered fraction of the master edge is extrapolated from the outermost quadrature points.
    const Span outermost{line_quadrature.front().t, line_quadrature.back().t};
    const double on_master = std::abs(segmentation.master_parameter(segment, span.at(outermost.to)) -
                                      segmentation.master_parameter(segment, span.at(outermost.from))) /
                             outermost.size();
    TieMeasures& tie = ties[segment.tie];
    tie.has_firm_segment |= !segmentation.is_sliver(segment);
    tie.length += span.size() * outline.curve(segment.slave).size();
    tie.slave_nodes += span.size() * (node_count(outline.nodes(segment.slave)) - 1);
    tie.master_nodes += on_master * (node_count(outline.nodes(segment.master)) - 1);
  }
  return ties;
}

}  // namespace mortise::mortar

#include "mortise/mortar/integration/retention.h"

#include "mortise/base/assertion.h"

namespace mortise::mortar {
namespace {

/// Retains the nodes whose diagonal entry of a dual D would nearly vanish. That entry is the integral of the
/// node's shape function, which can be zero on the axis or on a partly covered quadratic edge.
void retain_weightless(const Interface& interface, std::vector<bool>& carries) {
  std::vector<double> weight(carries.size());
  std::vector<double> magnitude(carries.size());
  for (int s = 0; s < count(interface.segments); ++s) {
    const EdgeNodes& nodes = interface.outline.nodes(interface.segments[s].slave);
    for (const TiePoint& point : interface.points[s]) {
      const auto shapes = edge_shapes(node_count(nodes), point.t);
      for (int k = 0; k < node_count(nodes); ++k) {
        weight[nodes[k]] += shapes[k] * point.area;
        magnitude[nodes[k]] += std::abs(shapes[k]) * point.area;
      }
    }
  }
  for (int node = 0; node < count(carries); ++node)
    if (weight[node] <= 0.25 * magnitude[node]) carries[node] = false;
}

}  // namespace

bool is_break(const Interface& interface, const SlaveEdge& before, const SlaveEdge& after) {
  const Outline& outline = interface.outline;
  MORTISE_ASSERT(outline.neighbour(before.edge, 1) == after.edge, "the two edges are consecutive");
  if (outline.is_corner(before.edge, 1)) return true;
  const Segment& last = interface.segments[before.end_segment - 1];
  const Segment& first = interface.segments[after.first_segment];
  if (last.tie != first.tie && (interface.traits_of(last).special || interface.traits_of(first).special))
    return true;
  // A slight kink between two straight, flush sides is a corner of the model, not a facet of a curve.
  const double noise = 1e-9 + outline.curve(before.edge).round_off() + outline.curve(after.edge).round_off();
  const auto is_straight = [&](const SlaveEdge& slave, int far_end) {
    return slave.flush &&
           (outline.turn(slave.edge, far_end) <= noise || outline.is_corner(slave.edge, far_end));
  };
  return outline.turn(before.edge, 1) > 4 * noise && is_straight(before, 0) && is_straight(after, 1);
}

std::vector<bool> multiplier_nodes(const Interface& interface, const std::vector<bool>& dirichlet,
                                   bool dual) {
  const Outline& outline = interface.outline;
  MORTISE_ASSERT(dirichlet.size() >= outline.points().size(), "there is a Dirichlet flag for each node");
  std::vector<bool> carries(dirichlet.size());
  for (const SlaveEdge& slave : interface.slave_edges)
    for (const int node : outline.nodes(slave.edge))
      if (node >= 0 && is_well_covered(slave)) carries[node] = !dirichlet[node] && !interface.is_master[node];
  for (const Chain& chain : interface.chains) {
    for (int i = chain.first; i < chain.end; ++i) {
      const SlaveEdge& slave = interface.slave_edges[i];
      for (int end = 0; end < 2; ++end)
        if (outline.is_junction(slave.edge, end)) carries[outline.nodes(slave.edge)[end]] = false;
      const bool last = i + 1 == chain.end;
      if ((!last || chain.closed) &&
          is_break(interface, slave, interface.slave_edges[last ? chain.first : i + 1]))
        carries[outline.nodes(slave.edge)[1]] = false;
    }
  }
  if (dual) retain_weightless(interface, carries);
  return carries;
}

}  // namespace mortise::mortar

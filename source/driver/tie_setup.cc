#include "mortise/driver/tie_setup.h"

#include <set>

#include <fmt/format.h>

#include "mortise/common/text.h"
#include "mortise/condensation/tie_system.h"
#include "mortise/elasticity/element.h"
#include "mortise/mortar/pairing.h"

namespace mortise {
namespace {

using mortar::Interface;

std::vector<int> outline_edges(const Selection& side, const Bodies& bodies, const Skeleton& skeleton) {
  const Selected selected = bodies.select(side, skeleton);
  const bool interior = std::any_of(selected.edges.begin(), selected.edges.end(),
                                    [&](int e) { return skeleton.edges[e].interior; });
  if (interior || (selected.edges.empty() && !selected.nodes.empty()))
    refuse(side.place, fmt::format("it names {}, and only outlines can be tied; name edges of the outline",
                                   interior ? "edges inside a body" : "points"));
  return selected.edges;
}

struct TieMeasures {
  bool holds = false;
  double slave_nodes = 0, master_nodes = 0;
};

/// Also gives the share of each edge that is tied, on either side of any tie.
std::vector<TieMeasures> measure(const Interface& interface, int tie_count, std::vector<double>& covered) {
  const mortar::Outline& outline = interface.outline;
  std::vector<TieMeasures> ties(tie_count);
  covered.assign(outline.edges().size(), 0);
  for (int s = 0; s < count(interface.segments); ++s) {
    const mortar::Segment& segment = interface.segments[s];
    const auto& points = interface.points[s];
    const double on_slave = segment.to - segment.from;
    const double on_master = std::abs(points.back().master_t - points.front().master_t) /
                             (line_quadrature.back().t - line_quadrature.front().t);
    covered[segment.slave] += on_slave;
    covered[segment.master] += on_master;
    TieMeasures& tie = ties[segment.tie];
    tie.holds |= !interface.is_sliver(segment);
    tie.slave_nodes += on_slave * (node_count(outline.nodes(segment.slave)) - 1);
    tie.master_nodes += on_master * (node_count(outline.nodes(segment.master)) - 1);
  }
  return ties;
}

void warn_if_uncovered(const Selection& side, const std::vector<int>& edges, const mortar::Outline& outline,
                       const std::vector<double>& covered, Log& log) {
  double length = 0;
  double free_length = 0;
  int first_free = -1;
  for (const int edge : edges) {
    length += outline.curve(edge).size();
    // The ends of two polygons on one curve miss each other by a little.
    if (covered[edge] > 0.98) continue;
    free_length += (1 - covered[edge]) * outline.curve(edge).size();
    if (first_free < 0) first_free = edge;
  }
  if (first_free >= 0)
    log.warn(side.place,
             fmt::format("{}: a length of {:.3g} out of {:.3g} found no partner and stays untied, first near "
                         "{}; if it should be tied, raise the Tolerance",
                         side.place, free_length, length, to_text(outline.curve(first_free).at(0.5))));
}

void report_untied(const Tie& tie, const mortar::TieSides& sides, const mortar::Outline& outline,
                   Faults& faults) {
  const double distance = distance_between(outline, sides);
  const std::string tolerance = tie.tolerance ? fmt::format("the tolerance of {:g}", *tie.tolerance)
                                              : "the default tolerance of a tenth of an edge";
  if (distance > 1e-9 * outline.curve(sides.slave[0]).size())
    faults.add(tie.place, fmt::format("the sides do not face each other within {}: their least distance is "
                                      "{:.6g}; check Slave and Master, or set a larger Tolerance",
                                      tolerance, distance));
  else
    faults.add(tie.place, fmt::format("the sides meet, at distance 0, but no length of them faces the other "
                                      "within {}, unless an earlier tie has it; check Slave and Master",
                                      tolerance));
}

std::string found_name(const Case& input, const mortar::FoundTie& found, std::set<std::string>& taken) {
  const std::string stem = input.bodies[found.slave_body].name + "-" + input.bodies[found.master_body].name;
  std::string name = stem;
  for (int number = 2; !taken.insert(name).second; ++number) name = fmt::format("{}-{}", stem, number);
  return name;
}

bool is_inverted(const Mesh& mesh, const Element& element, const int* nodes) {
  const auto jacobian = [&](const Shapes& shapes) {
    return CellPoint(shapes, mesh.points, nodes, element.size).jacobian;
  };
  double least = infinity;
  for (const Shapes& shapes : element.standard.points) least = std::min(least, jacobian(shapes));
  // A cell with a straight angle has a zero at that corner, so some room is left.
  return !(least > 0) || std::any_of(element.at_nodes.begin(), element.at_nodes.end(),
                                     [&](const Shapes& shapes) { return jacobian(shapes) < -0.5 * least; });
}

/// Collective: a moved node of each inverted cell.
std::vector<Vec2> inverted_cells(const Mesh& mesh, const std::vector<bool>& moved) {
  std::vector<Vec2> places;
  for (const CellBlock& block : mesh.blocks) {
    const Element& element = Element::of(block);
    for (int c = 0; c < block.size(); ++c) {
      const int* node =
          std::find_if(block.cell(c), block.cell(c) + element.size, [&](int n) { return moved[n]; });
      if (node != block.cell(c) + element.size && is_inverted(mesh, element, block.cell(c)))
        places.push_back(mesh.points[*node]);
    }
  }
  return parallel::gather_all(places);
}

}  // namespace

TieLayout lay_out_ties(const Case& input, const Bodies& bodies, const Skeleton& skeleton, Faults& faults,
                       Log& log) {
  std::vector<mortar::Edge> edges;
  edges.reserve(skeleton.edges.size());
  for (const SkeletonEdge& edge : skeleton.edges) edges.push_back({edge.nodes, edge.body, edge.interior});
  mortar::Outline outline(skeleton.points, std::move(edges));
  std::vector<mortar::TieSides> sides(input.ties.size());
  std::vector<std::string> names;
  for (int t = 0; t < count(sides); ++t) {
    const Tie& tie = input.ties[t];
    faults.attempt([&] {
      sides[t] = {outline_edges(tie.slave, bodies, skeleton), outline_edges(tie.master, bodies, skeleton),
                  tie.tolerance};
    });
    names.push_back(tie.name);
  }
  const mortar::Pairing pairing = pair_edges(outline, sides, input.mortar.find_ties);
  std::set<std::string> taken(names.begin(), names.end());
  for (const mortar::FoundTie& found : pairing.found) names.push_back(found_name(input, found, taken));
  TieLayout layout{{std::move(outline), pairing.segments, input.depth}, std::move(names)};

  std::vector<double> covered;
  const std::vector<TieMeasures> measures = measure(layout.interface, count(layout.names), covered);
  for (int t = 0; t < count(sides); ++t)
    if (!measures[t].holds && !sides[t].slave.empty() && !sides[t].master.empty())
      report_untied(input.ties[t], sides[t], layout.interface.outline, faults);
  for (int t = 0; t < count(sides) && faults.empty(); ++t) {
    const Tie& tie = input.ties[t];
    warn_if_uncovered(tie.slave, sides[t].slave, layout.interface.outline, covered, log);
    warn_if_uncovered(tie.master, sides[t].master, layout.interface.outline, covered, log);
    const double ratio = measures[t].master_nodes / measures[t].slave_nodes;
    if (ratio > 2.5)
      log.warn(tie.place, fmt::format("{}: the slave side is {:.2g} times coarser than the master, which "
                                      "makes the tie soft; swap Slave and Master",
                                      tie.place, ratio));
  }
  return layout;
}

void close_gaps(const Case& input, const TieLayout& ties, const Supports& supports, Mesh& mesh, Log& log) {
  const Interface& interface = ties.interface;
  std::vector<Vec2> shifts =
      gap_closing_shifts(interface, {supports.held(0), supports.held(1)}, input.mortar.dual);
  if (shifts.empty()) return;
  std::vector<double> moves(ties.names.size());
  for (const mortar::Segment& segment : interface.segments) {
    for (const int edge : {segment.master, segment.slave}) {
      for (const int node : interface.outline.nodes(edge)) {
        if (node < 0) continue;
        if (input.depth.axisymmetric &&
            mesh.skeleton.points[node].x < 1e-9 * interface.outline.curve(edge).size())
          shifts[node].x = 0;
        moves[segment.tie] = std::max(moves[segment.tie], norm(shifts[node]));
      }
    }
  }
  const auto largest = std::max_element(moves.begin(), moves.end());
  const std::vector<Vec2> inverted = inverted_cells(mesh, mesh.move_skeleton(shifts));
  if (inverted.empty())
    return log.print(fmt::format("  closed gaps: the largest move is {:.3g}, in tie {}", *largest,
                                 ties.names[largest - moves.begin()]));

  const Vec2 place = *std::min_element(inverted.begin(), inverted.end(), [](Vec2 a, Vec2 b) {
    return std::pair(a.x, a.y) < std::pair(b.x, b.y);
  });
  const auto distance = [&](const mortar::Segment& s) {
    return norm(interface.outline.curve(s.slave).at(0.5) - place);
  };
  const int tie = std::min_element(interface.segments.begin(), interface.segments.end(),
                                   [&](const auto& a, const auto& b) { return distance(a) < distance(b); })
                      ->tie;
  refuse(tie < count(input.ties) ? input.ties[tie].place
                                 : input.file.string() + ": found tie " + ties.names[tie],
         fmt::format("closing the gap moves nodes by up to {:.3g} and would invert the cell at {}; mesh the "
                     "master side finer, swap the sides, or set Mortar/Close gaps = false",
                     moves[tie], to_text(place)));
}

}  // namespace mortise

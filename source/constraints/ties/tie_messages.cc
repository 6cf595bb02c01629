#include "mortise/constraints/ties/tie_messages.h"

#include <set>

#include <fmt/format.h>

#include "mortise/base/assertion.h"
#include "mortise/base/text.h"
#include "mortise/mortar/integration/tie_measures.h"
#include "mortise/mortar/search/shortfall.h"

namespace mortise {
namespace {

using mortar::Doubt;
using mortar::TieMeasures;

std::string angle_text(const mortar::Obstacle& obstacle, const Tie& tie) {
  const bool tolerance_helps = !tie.tolerance && obstacle.angle < radians(75);
  return fmt::format(
      "the angle between the sides is {:.3g} degrees, and {:.3g} is the most that is tied; {}",
      obstacle.angle / radians(1), obstacle.widest_angle / radians(1),
      tolerance_helps ? "set a Tolerance, which allows up to 75 degrees" : "check Slave and Master");
}

/// Returns the error message for a named tie that joins nothing.
std::string why_untied(const Tie& tie, const mortar::TieSides& sides,
                       const mortar::CoarseBoundary& coarse_boundary, const TieMeasures& measures) {
  if (measures.slave_nodes > 1e-9)
    return fmt::format(
        "the sides share a length of only {:.3g}, under a thousandth of an edge, which is too short to tie; "
        "check Slave and Master, or mesh that place finer",
        measures.length);
  const mortar::Obstacle obstacle =
      obstacle_between(coarse_boundary, sides.slave, sides.master, tie.tolerance);
  const std::string tolerance = tie.tolerance ? fmt::format("the tolerance of {:g}", *tie.tolerance)
                                              : "the default tolerance of a tenth of an edge";
  if (obstacle.is_angle())
    return "the sides are near enough, but no length of them faces the other: " + angle_text(obstacle, tie);
  if (obstacle.distance > 1e-9 * coarse_boundary.edge(sides.slave[0]).length)
    return fmt::format(
        "the sides do not face each other within {}: their least distance is {:.6g}; check "
        "Slave and Master, or set a larger Tolerance",
        tolerance, obstacle.distance);
  return fmt::format(
      "the sides meet, at distance 0, but no length of them faces the other within {}, unless an "
      "earlier tie has it; check Slave and Master",
      tolerance);
}

std::string advice(const mortar::Obstacle& obstacle, const Tie& tie) {
  if (obstacle.is_angle()) return angle_text(obstacle, tie);
  return fmt::format("the sides are {:.3g} or more apart there; if it should be tied, raise the Tolerance",
                     obstacle.distance);
}

std::string doubt_text(const Problem& problem, const Doubt& doubt) {
  const std::string first = in_quotes(problem.bodies[doubt.bodies[0]].name);
  const std::string between =
      doubt.bodies[0] == doubt.bodies[1]
          ? fmt::format("of {:.3g} in {} near {}", doubt.gap, first, to_text(doubt.location))
          : fmt::format("of {:.3g} between {} and {} near {}", doubt.gap, first,
                        in_quotes(problem.bodies[doubt.bodies[1]].name), to_text(doubt.location));
  const bool found = doubt.tie < 0;
  const char* key = found ? "Find tolerance" : "Tolerance";
  switch (doubt.kind) {
    case Doubt::Kind::bridged:
      return fmt::format("a gap {} is tied; set {} below it if it is a clearance, or above it to confirm",
                         between, key);
    case Doubt::Kind::left_open:
      return fmt::format(
          "a gap {} is left open as a clearance; set {} above it to tie it, or below it to confirm", between,
          key);
    case Doubt::Kind::overlap:
      return fmt::format(
          "an overlap {} is tied without stress; draw the sides flush{}, and for a press fit give a Tie an "
          "Interference",
          between, found ? " or leave them untied with a smaller Find tolerance" : "");
    case Doubt::Kind::lost_in_facets:
      return fmt::format(
          "the mesh's edges stray from their curves by a distance {}, which hides the order of these thin "
          "layers, so a tie may be missed; mesh the layers finer, or give their Arcs",
          between);
    case Doubt::Kind::slit_closed:
      break;
  }
  return fmt::format("the body {} is tied to itself near {}, which closes a crack there; {}", first,
                     to_text(doubt.location),
                     found ? "keep it open with Find except, or confirm it with a Tie"
                           : "keep it open with Where, or confirm it by naming one face on each side");
}

/// Warns of the parts of named ties that stay untied.
struct UntiedParts {
  const Problem& problem;
  const Bodies& bodies;
  const TiePlan& plan;
  Log& log;
  mortar::Coverage coverage{plan.coarse_boundary(), plan.pairing().facing_pairs};

  /// Warns if a part of tie t finds no partner. Returns true if that part is a Shortfall, and not a whole
  /// named boundary.
  bool warn_if_short(int t) {
    const Tie& tie = problem.ties[t];
    const mortar::TieSides& sides = plan.sides()[t];
    if (const auto shortfall = coverage.shortfall(sides, has_whole_outline(tie))) {
      log.warn(
          tie.slave.location,
          fmt::format("{}: a length of {:.3g} near {} found no partner and stays untied: {}", tie.location,
                      shortfall->length, to_text(shortfall->location), advice(shortfall->obstacle, tie)));
      return true;
    }
    warn_of_untied_boundary(tie, tie.slave, sides.slave, sides.master);
    if (sides.left_out.empty()) warn_of_untied_boundary(tie, tie.master, sides.master, sides.slave);
    return false;
  }

  /// Warns of the first boundary that `side` names and of which no edge is tied.
  void warn_of_untied_boundary(const Tie& tie, const Selection& side, const std::vector<int>& kept,
                               const std::vector<int>& others) {
    const auto parts = bodies.edges_by_name(side);
    for (int p = 0; p < count(parts); ++p) {
      std::vector<int> edges = plan.coarse_boundary_edges(parts[p]);
      const auto is_left_out = [&](int e) { return !std::binary_search(kept.begin(), kept.end(), e); };
      edges.erase(std::remove_if(edges.begin(), edges.end(), is_left_out), edges.end());
      if (edges.empty() || coverage.ties_any(edges)) continue;
      const BoundaryName& name = side.parts[p];
      const mortar::Obstacle obstacle =
          obstacle_between(plan.coarse_boundary(), edges, others, tie.tolerance);
      const bool is_beside = obstacle.widest_angle > 0 && !obstacle.is_angle();
      log.warn(
          side.location,
          fmt::format(
              "{}: {} found no partner and stays untied: {}", side.location,
              in_quotes(problem.bodies[name.body].name + (name.boundary.empty() ? "" : ".") + name.boundary),
              is_beside
                  ? "nothing faces it within the tolerance; remove it from the tie, or raise the Tolerance"
                  : advice(obstacle, tie)));
      return;
    }
  }
};

}  // namespace

void check_ties(const Problem& problem, const TiePlan& plan, const mortar::Segmentation& segmentation,
                Diagnostics& diagnostics, Log& log) {
  MORTISE_ASSERT(segmentation.traits.size() == plan.names().size(),
                 "the segments are those of the plan's ties");
  if (problem.ties.empty()) return;
  const std::vector<TieMeasures> measures = measure_ties(segmentation);
  for (int t = 0; t < count(problem.ties); ++t) {
    const mortar::TieSides& sides = plan.sides()[t];
    if (!measures[t].has_firm_segment && !sides.slave.empty() && !sides.master.empty())
      diagnostics.add(problem.ties[t].location,
                      why_untied(problem.ties[t], sides, plan.coarse_boundary(), measures[t]));
  }
  for (int t = 0; t < count(problem.ties) && diagnostics.empty(); ++t) {
    const std::string& location = problem.ties[t].location;
    const double ratio = measures[t].master_nodes / measures[t].slave_nodes;
    if (ratio > 2.5)
      log.warn(location,
               fmt::format("{}: the slave side is {:.2g} times coarser than the master, which makes the tie "
                           "soft; swap Slave and Master",
                           location, ratio));
  }
}

void warn_about_plan(const Problem& problem, const Bodies& bodies, const TiePlan& plan, Log& log) {
  std::set<int> falls_short;  // These ties already have a warning about their Tolerance.
  if (!problem.ties.empty()) {
    UntiedParts untied{problem, bodies, plan, log};
    for (int t = 0; t < count(problem.ties); ++t)
      if (!problem.ties[t].placement && untied.warn_if_short(t)) falls_short.insert(t);
  }
  // Each kind of doubt between two bodies gets one warning, at the widest gap.
  std::vector<Doubt> doubts = plan.pairing().doubts;
  std::stable_sort(doubts.begin(), doubts.end(),
                   [](const Doubt& a, const Doubt& b) { return a.gap > b.gap; });
  for (const Doubt& doubt : doubts) {
    if (doubt.kind == Doubt::Kind::bridged && falls_short.count(doubt.tie) > 0) continue;
    if (doubt.kind == Doubt::Kind::overlap && doubt.tie >= 0 && problem.ties[doubt.tie].has_interference)
      continue;
    const std::string& location =
        doubt.tie < 0 ? problem.settings.mortar.find_location : problem.ties[doubt.tie].location;
    const auto [a, b] = std::minmax(doubt.bodies[0], doubt.bodies[1]);
    log.warn(fmt::format("{} {} {} {}", location, static_cast<int>(doubt.kind), a, b),
             location + ": " + doubt_text(problem, doubt));
  }
}

}  // namespace mortise

#include "mortise/constraints/ties/missing_ties.h"

#include <set>

#include <fmt/format.h>

#include "mortise/base/text.h"
#include "mortise/mortar/search/overlap.h"

namespace mortise {
namespace {

/// Returns the sorted coarse boundary edges that need no warning: the user has left them open on purpose, or
/// has joined them by a coupling, an equation or a periodic tie.
std::vector<int> accounted_edges(const Problem& problem, const TiePlan& plan,
                                 const BoundaryMesh& boundary_mesh, const Joints& joints,
                                 const mortar::Segmentation& segmentation) {
  std::vector<bool> is_joined(boundary_mesh.size());
  for (const CoupledBoundary& coupled : joints.coupled)
    for (const int node : coupled.nodes) is_joined[node] = true;
  for (int k = 0; problem.shared_mesh && k < count(problem.shared_mesh->equations); ++k)
    for (const Equation::Term& term : problem.shared_mesh->equations[k].terms)
      if (!term.of_point) is_joined[boundary_mesh.addressed_node(term.index).node] = true;
  std::vector<Bodies::Item> coarse;
  const auto add = [&](const BoundaryEdge& edge) { coarse.emplace_back(edge.body, edge.coarse_edge); };
  for (const BoundaryEdge& edge : boundary_mesh.edges)
    if (const auto [first, end] = boundary_mesh.edges_of(edge.body, edge.coarse_edge);
        is_joined[boundary_mesh.edges[first].nodes[0]] && is_joined[boundary_mesh.edges[end - 1].nodes[1]])
      add(edge);
  for (const mortar::Segment& segment : segmentation.segments)
    if (segmentation.traits_of(segment).placement) add(boundary_mesh.edges[segment.slave]);
  sort_unique(coarse);
  std::vector<int> edges = plan.coarse_boundary_edges(coarse);
  append(edges, plan.excepted_edges());
  sort_unique(edges);
  return edges;
}

/// Returns whether `Find except` names an edge at which two bodies meet without a tie.
bool confirms_any_contact(const TiePlan& plan, const std::vector<mortar::Overlap>& overlaps) {
  const auto is_named = [&](int edge) {
    return std::binary_search(plan.excepted_edges().begin(), plan.excepted_edges().end(), edge);
  };
  for (const mortar::GapRegion& gap_region : untied_contacts(plan.coarse_boundary(), plan.sides(), {}))
    for (const mortar::FacingPair& facing_pair : gap_region.facing_pairs)
      if (is_named(facing_pair.slave) || is_named(facing_pair.master)) return true;
  return std::any_of(overlaps.begin(), overlaps.end(),
                     [&](const mortar::Overlap& overlap) { return is_named(overlap.edge); });
}

}  // namespace

void warn_of_missing_ties(const Problem& problem, const Bodies& bodies, const TiePlan& plan,
                          const BoundaryMesh& boundary_mesh, const Joints& joints,
                          const mortar::Segmentation& segmentation, const ContactLayout& contacts, Log& log) {
  const mortar::CoarseBoundary& coarse_boundary = plan.coarse_boundary();
  std::vector<mortar::Overlap> overlaps;
  if (problem.bodies.size() > 1) overlaps = mortar::OverlapFinder(coarse_boundary).find({});
  if (!problem.settings.mortar.find_ties && !problem.settings.mortar.find_except.parts.empty() &&
      !confirms_any_contact(plan, overlaps))
    log.warn("Find except",
             problem.settings.mortar.find_location + ": Find except has no effect; set Find ties = true");
  if (problem.bodies.size() < 2) return;
  const std::vector<int> accounted = accounted_edges(problem, plan, boundary_mesh, joints, segmentation);
  // These pairs of bodies get no warning. Bodies with a seam are parts of one mesh, in which a slit is a
  // crack.
  std::set<std::pair<int, int>> settled;
  for (const auto& [own, other] : bodies.seam_twins()) settled.emplace(own.first, other.first);
  for (const ContactNode& node : contacts.nodes)
    if (node.pair.master >= 0)
      settled.emplace(
          std::minmax(boundary_mesh.edges[node.pair.slave].body, boundary_mesh.edges[node.pair.master].body));
  // Without this, many copies of a body that lie on top of each other would draw a warning for each pair.
  DisjointSets mentioned(count(problem.bodies));
  const auto warn = [&](int first, int second, const char* verb, Vec2 location, const char* advice) {
    const auto [a, b] = std::minmax(first, second);
    if (problem.bodies[a].name == problem.bodies[b].name || settled.count({a, b}) > 0 ||
        mentioned.find(a) == mentioned.find(b))
      return;
    mentioned.join(a, b);
    log.warn(fmt::format("untied {} {}", problem.bodies[a].name, problem.bodies[b].name),
             fmt::format("{}: {} and {} {} near {} without a tie, and so {}; {}, or "
                         "name that boundary in Mortar/Find except to confirm",
                         problem.bodies[b].location, in_quotes(problem.bodies[a].name),
                         in_quotes(problem.bodies[b].name), verb, to_text(location),
                         problem.analysis == Analysis::heat ? "exchange no heat" : "pass through each other",
                         advice));
  };
  // `Find ties` has judged all sides that are near each other.
  if (!problem.settings.mortar.find_ties) {
    for (const mortar::GapRegion& gap_region : untied_contacts(coarse_boundary, plan.sides(), accounted)) {
      const mortar::FacingPair& facing_pair = gap_region.middle();
      warn(coarse_boundary.body(facing_pair.slave), coarse_boundary.body(facing_pair.master),
           gap_region.touches ? "touch" : "overlap",
           coarse_boundary.outline().curve(facing_pair.slave).at(facing_pair.on_slave.at(0.5)),
           "add a Tie or a Contact, set Mortar/Find ties = true");
    }
  }
  for (const mortar::FacingPair& facing_pair : plan.pairing().facing_pairs)
    settled.emplace(
        std::minmax({coarse_boundary.body(facing_pair.slave), coarse_boundary.body(facing_pair.master)}));
  for (const mortar::Overlap& overlap : overlaps)
    if (std::binary_search(accounted.begin(), accounted.end(), overlap.edge))
      settled.emplace(std::minmax({coarse_boundary.body(overlap.edge), overlap.other}));
  for (const mortar::Overlap& overlap : overlaps)
    warn(coarse_boundary.body(overlap.edge), overlap.other, "overlap", overlap.point, "move them apart");
}

}  // namespace mortise

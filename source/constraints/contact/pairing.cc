#include "mortise/constraints/contact/pairing.h"

#include <map>

#include <fmt/format.h>

#include "mortise/base/text.h"
#include "mortise/constraints/contact/obstacle.h"

namespace mortise {
namespace {

using Segments = std::vector<mortar::Segment>;

/// Removes each segment that mostly overlaps a nearer one of another contact on the same slave edge.
void keep_nearest(std::vector<Segments>& by_contact) {
  std::multimap<int, std::pair<int, mortar::Segment>> by_edge;
  for (int c = 0; c < count(by_contact); ++c)
    for (const mortar::Segment& segment : by_contact[c]) by_edge.insert({segment.slave, {c, segment}});
  for (int c = 0; c < count(by_contact); ++c) {
    const auto is_hidden = [&](const mortar::Segment& own) {
      double hidden = 0;
      for (auto [entry, end] = by_edge.equal_range(own.slave); entry != end; ++entry)
        if (const auto& [contact, other] = entry->second;
            contact != c && std::pair(other.gap, contact) < std::pair(own.gap, c))
          hidden += std::max(0.0, std::min(own.to, other.to) - std::max(own.from, other.from));
      return hidden > 0.5 * (own.to - own.from);
    };
    Segments& segments = by_contact[c];
    segments.erase(std::remove_if(segments.begin(), segments.end(), is_hidden), segments.end());
  }
}

/// Directions that differ by less than this angle may be the same one in a mesh file.
constexpr double parallel = 1e-4;

/// Returns, for each edge, the first and the last of the edges that continue it in a straight line.
std::vector<std::array<int, 2>> find_flat_ends(const mortar::Outline& outline) {
  std::vector<std::array<int, 2>> ends(outline.edges().size());
  const auto next = [&](int edge, int end) {
    const int other = outline.neighbour(edge, end);
    return other >= 0 && norm(unit(outline.curve(edge).chord) - unit(outline.curve(other).chord)) < parallel
               ? other
               : -1;
  };
  for (int e = 0; e < count(ends); ++e) ends[e] = {e, e};
  for (int first = 0; first < count(ends); ++first) {
    if (next(first, 0) >= 0) continue;
    std::vector<int> line;
    for (int e = first; e >= 0 && count(line) < count(ends); e = next(e, 1)) line.push_back(e);
    for (const int e : line) ends[e] = {first, line.back()};
  }
  return ends;
}

}  // namespace

double PairedEdge::covered() const {
  double sum = 0;
  for (const ContactSegment& segment : segments) sum += segment.to - segment.from;
  return sum;
}

ContactPairing::ContactPairing(const Problem& problem, const Bodies& bodies,
                               const BoundaryMesh& boundary_mesh, const mortar::Segmentation& ties)
    : problem_(problem),
      bodies_(bodies),
      boundary_mesh_(boundary_mesh),
      true_outline_(problem, bodies, boundary_mesh),
      search_(true_outline_.parabolas()),
      tied_lengths_(boundary_mesh.edges.size()),
      flat_ends_(find_flat_ends(outline())) {
  for (const mortar::Segment& segment : ties.segments) {
    const mortar::Span span{segment.from, segment.to};
    for (const auto& [t, weight] : line_quadrature)
      for (const int edge : {segment.slave, segment.master})
        tied_lengths_[edge] +=
            span.size() * weight * norm(ties.outline.curve(segment.slave).tangent(span.at(t)));
  }
  for (const auto& twins : bodies.seam_twins())
    for (auto [e, end] = boundary_mesh.edges_of(twins.first.first, twins.first.second); e < end; ++e)
      tied_lengths_[e] = infinity;
  Box box;
  for (const Vec2 point : boundary_mesh.points) box.add(point);
  diameter_ = box.diameter();
}

std::vector<int> ContactPairing::untied_edges(const Selection& side) const {
  Selected selected = bodies_.select(side, boundary_mesh_);
  std::vector<int>& edges = selected.edges;
  const bool interior =
      std::any_of(edges.begin(), edges.end(), [&](int e) { return boundary_mesh_.edges[e].interior; });
  if (interior || (edges.empty() && !selected.nodes.empty()))
    refuse(side.location, fmt::format("it names {}, and only outlines can touch; name edges of the outline",
                                      interior ? "edges inside a body" : "points"));
  edges.erase(std::remove_if(edges.begin(), edges.end(), [&](int e) { return is_tied(e); }), edges.end());
  return std::move(edges);
}

std::optional<SurfacePoint> ContactPairing::opposite(int contact, int edge, double t, int master) const {
  if (master >= 0) {
    SurfacePoint other = true_outline_.at(master, mortar::project(outline(), edge, t, master).t);
    // The edge that faces the slave is the same whether or not a corner follows it.
    if (other.curvature == infinity) other.curvature = 0;
    return other;
  }
  const Formula& obstacle = problem_.contacts[contact].obstacle;
  const SurfacePoint slave = true_outline_.at(edge, t);
  const std::optional<SurfacePoint> other =
      find_on_obstacle(obstacle, slave, outline().curve(edge).size(), 100 * diameter_);
  const auto is_clear = [&](Vec2 point) { return is_outside(obstacle, point); };
  if (other && search_.is_flank(edge, t, dot(slave.position - other->position, slave.normal), -1, is_clear))
    return std::nullopt;
  return other;
}

/// Two flat sides that are not parallel touch first where one of them ends. This returns whether that is the
/// slave, which it is if its end still faces the same straight line.
bool ContactPairing::slave_corner_leads(int contact, int edge, int master, const SurfacePoint& faced) const {
  const double closing = -dot(unit(outline().curve(edge).chord), faced.normal);
  if (std::abs(closing) < parallel) return false;
  const int end = closing > 0 ? 1 : 0;
  const int last = flat_ends_[edge][end];
  if (master >= 0) {
    const auto hit = search_.nearest_facing(last, end, outline().edges()[master].body);
    return hit && flat_ends_[hit->edge] == flat_ends_[master];
  }
  const std::optional<SurfacePoint> at_end = opposite(contact, last, end, -1);
  return at_end && norm(at_end->normal - faced.normal) < parallel;
}

std::optional<PointPair> ContactPairing::pair_with(int contact, int edge, double t, int master) const {
  const SurfacePoint slave = true_outline_.at(edge, t);
  const std::optional<SurfacePoint> other = opposite(contact, edge, t, master);
  if (!other) return std::nullopt;
  PointPair pair{edge, master, t, 0, slave.position, {}, 0};
  if (master >= 0) pair.master_t = mortar::project(outline(), edge, t, master).t;
  // A curvature that turns the normal by under a thousandth across the model may be noise in a mesh file.
  const auto significant = [&](double curvature) { return curvature * diameter_ < 1e-3 ? 0 : curvature; };
  const double own = significant(slave.curvature);
  double share = own == 0 ? 0 : 1 / (1 + significant(other->curvature) / own);
  if (own == 0 && significant(other->curvature) == 0 && slave_corner_leads(contact, edge, master, *other))
    share = 1;
  pair.normal = unit((1 - share) * slave.normal - share * other->normal);
  pair.distance = dot(other->position - slave.position, pair.normal);
  if (std::abs(pair.distance) < 16 * epsilon * (norm(slave.position) + diameter_)) pair.distance = 0;
  return pair;
}

std::optional<PointPair> ContactPairing::pair_point(int contact, int edge, double t, int master_body) const {
  if (problem_.contacts[contact].obstacle.given()) return pair_with(contact, edge, t, -1);
  const auto hit = search_.nearest_facing(edge, t, master_body);
  return hit ? pair_with(contact, edge, t, hit->edge) : std::nullopt;
}

/// Samples the edge, and bisects for the ends of the part around the nearest sample that faces the obstacle.
/// If no sample does, it tries closer ones, so as not to miss a narrow obstacle.
std::optional<mortar::Segment> ContactPairing::obstacle_segment(int contact, int edge) const {
  std::vector<std::optional<PointPair>> samples;
  int intervals = 1;
  int nearest = -1;
  while (nearest < 0 && intervals < 16) {
    intervals *= 4;
    samples.clear();
    for (int k = 0; k <= intervals; ++k) {
      samples.push_back(pair_with(contact, edge, 1.0 * k / intervals, -1));
      if (samples[k] && (nearest < 0 || samples[k]->distance < samples[nearest]->distance)) nearest = k;
    }
  }
  if (nearest < 0) return std::nullopt;
  const auto end_towards = [&](int sense) {
    int k = nearest;
    while (k + sense >= 0 && k + sense <= intervals && samples[k + sense]) k += sense;
    double inside = 1.0 * k / intervals;
    double outside = std::clamp(1.0 * (k + sense) / intervals, 0.0, 1.0);
    while (std::abs(outside - inside) > 1e-9)
      (pair_with(contact, edge, (inside + outside) / 2, -1) ? inside : outside) = (inside + outside) / 2;
    return inside;
  };
  const mortar::Segment segment{
      edge, -1, 0, 0, end_towards(-1), end_towards(1), std::abs(samples[nearest]->distance)};
  return segment.to - segment.from > 1e-6 ? std::optional(segment) : std::nullopt;
}

Segments ContactPairing::segments_of(int contact) const {
  const Contact& given = problem_.contacts[contact];
  const std::vector<int> slaves = untied_edges(given.slave);
  Segments segments;
  if (given.obstacle.given()) {
    for (const int edge : slaves)
      if (const auto segment = obstacle_segment(contact, edge)) segments.push_back(*segment);
  } else {
    const std::vector<int> masters = untied_edges(given.master);
    if (std::any_of(slaves.begin(), slaves.end(),
                    [&](int e) { return std::binary_search(masters.begin(), masters.end(), e); }))
      refuse(given.location, "its slave and its master share edges; name each edge on one side only");
    segments = search_.segments(slaves, masters);
  }
  if (segments.empty())
    refuse(
        given.location,
        given.obstacle_point
            ? "no normal of the slave side meets the front of the rigid surface, so they can never touch; a "
              "surface faces left of its direction, so reverse it or check the slave"
        : given.obstacle.given()
            ? "no normal of the slave side meets the obstacle's surface, so they can never touch; check the "
              "boundary, and that the obstacle is negative inside and positive outside"
            : "no untied part of the slave side faces the master side, so they can never touch; check the "
              "names of the two boundaries");
  return segments;
}

std::optional<PairedEdge> ContactPairing::measure(int contact, const Segments& parts) const {
  PairedEdge paired{contact, parts[0].slave, 0, {}, {}};
  for (const auto& [t, weight] : line_quadrature)
    paired.length += weight * norm(outline().curve(paired.edge).tangent(t));
  for (const mortar::Segment& part : parts) {
    ContactSegment& segment = paired.segments.emplace_back(ContactSegment{part.from, part.to, {}});
    for (int q = 0; q < count(line_quadrature); ++q) {
      const double t = mortar::Span{part.from, part.to}.at(line_quadrature[q].t);
      const std::optional<PointPair> pair = pair_with(contact, part.slave, t, part.master);
      if (!pair) return std::nullopt;
      segment.points[q] = *pair;
    }
  }
  for (int k = 0; k < 3; ++k) {
    const double t = edge_node_parameters[k];
    const auto miss = [&](const mortar::Segment& part) {
      return std::abs(std::clamp(t, part.from, part.to) - t);
    };
    const mortar::Segment& part = *std::min_element(
        parts.begin(), parts.end(), [&](const auto& a, const auto& b) { return miss(a) < miss(b); });
    const std::optional<PointPair> pair =
        pair_with(contact, part.slave, std::clamp(t, part.from, part.to), part.master);
    if (!pair) return std::nullopt;
    paired.at_nodes[k] = *pair;
  }
  return paired;
}

std::vector<PairedEdge> ContactPairing::pair_edges(Diagnostics& diagnostics) const {
  std::vector<Segments> by_contact(problem_.contacts.size());
  std::map<std::pair<int, int>, int> facing;  // by slave and master edge: their contact
  for (int c = 0; c < count(by_contact); ++c) {
    const Contact& contact = problem_.contacts[c];
    if (!bodies_.is_resolved(contact.slave) || !bodies_.is_resolved(contact.master)) continue;
    diagnostics.attempt([&] {
      Segments segments = segments_of(c);
      for (const mortar::Segment& segment : segments)
        for (const auto& sides : {std::pair(segment.slave, segment.master), {segment.master, segment.slave}})
          if (const auto found = facing.find(sides); found != facing.end())
            refuse(contact.location,
                   fmt::format("Contact {} already acts between these sides, near {}; one contact is enough, "
                               "so remove the other or keep them apart with Where",
                               problem_.contacts[found->second].name,
                               to_text(outline().curve(segment.slave).at(0.5))));
      for (const mortar::Segment& segment : segments)
        if (segment.master >= 0) facing[{segment.slave, segment.master}] = c;
      by_contact[c] = std::move(segments);
    });
  }
  const std::vector<Segments> all = by_contact;
  keep_nearest(by_contact);
  std::vector<PairedEdge> edges;
  for (int c = 0; c < count(by_contact); ++c) {
    if (by_contact[c].empty() && !all[c].empty())
      diagnostics.add(problem_.contacts[c].location,
                      "all of its slave side faces the nearer master of another contact; remove it, or keep "
                      "the two apart with Where");
    std::map<int, Segments> by_edge;
    std::vector<int> slaves;
    for (const mortar::Segment& segment : by_contact[c]) by_edge[segment.slave].push_back(segment);
    slaves.reserve(by_edge.size());
    for (const auto& entry : by_edge) slaves.push_back(entry.first);
    diagnostics.attempt([&] {
      for (const std::vector<int>& chain : outline().chains(slaves))
        for (const int edge : chain)
          if (std::optional<PairedEdge> paired = measure(c, by_edge[edge]))
            edges.push_back(std::move(*paired));
    });
  }
  return edges;
}

}  // namespace mortise

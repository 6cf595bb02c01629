#include "mortise/constraints/contact/layout.h"

#include <map>
#include <set>

#include <fmt/format.h>

#include "mortise/base/text.h"

namespace mortise {
namespace {

/// Directions that differ by less than this sine, which is that of 15 degrees, count as one.
constexpr double distinct = 0.26;

/// Chooses the contact nodes. It starts from a candidate at each node of each paired edge, and strikes off
/// those that cannot carry an unknown.
class NodeChooser {
 public:
  NodeChooser(const Problem& problem, const BoundaryMesh& boundary_mesh, const mortar::Outline& outline,
              FixedDirections fixed, std::vector<ContactEdge>& edges)
      : problem_(problem),
        boundary_mesh_(boundary_mesh),
        outline_(outline),
        fixed_(std::move(fixed)),
        edges_(edges) {}

  /// Returns the contact nodes, and fills in the edges' carriers.
  std::vector<ContactNode> run() {
    make_candidates();
    const FixedDirections given = fixed_;
    choose_normals();
    drop_weightless(0);
    for (int c = 0; c < count(candidates_); ++c) {
      const ContactNode& candidate = candidates_[c];
      carries_[1][c] = carries_[0][c] && problem_.contacts[candidate.contact].friction > 0 &&
                       !given.along[0][candidate.node] && !given.along[1][candidate.node] &&
                       fixed_.is_roller(candidate.node);
    }
    drop_weightless(1);
    std::vector<ContactNode> nodes;
    std::vector<int> numbers(candidates_.size(), -1);
    for (int c = 0; c < count(candidates_); ++c) {
      if (!carries_[0][c]) continue;
      numbers[c] = count(nodes);
      nodes.push_back(candidates_[c]);
      nodes.back().has_tangent = carries_[1][c];
    }
    for (ContactEdge& edge : edges_)
      for (std::array<int, 3>& carriers : edge.carriers)
        for (int& carrier : carriers)
          if (carrier >= 0) carrier = numbers[carrier];
    return nodes;
  }

 private:
  /// Two edges share the candidate at their common node, unless their normals differ there.
  void make_candidates() {
    std::map<std::pair<int, int>, int> last_at;  // by contact and boundary node
    for (const ContactEdge& edge : edges_) {
      std::array<int, 3>& own = edge_candidates_.emplace_back(std::array{-1, -1, -1});
      for (const int k : {0, 2, 1}) {
        const int node = boundary_mesh_.edges[edge.edge].nodes[k];
        if (node < 0) continue;
        const PointPair& pair = edge.at_nodes[k];
        const auto [entry, is_new] = last_at.try_emplace({edge.contact, node}, count(candidates_));
        if (is_new || norm(candidates_[entry->second].pair.normal - pair.normal) > distinct) {
          entry->second = count(candidates_);
          candidates_.push_back({edge.contact, node, pair});
        } else if (PointPair& shared = candidates_[entry->second].pair; pair.t == edge_node_parameters[k]) {
          const bool was_exact = shared.t == 0 || shared.t == 1;
          const Vec2 normal = was_exact ? unit(shared.normal + pair.normal) : pair.normal;
          if (!was_exact || pair.distance < shared.distance) shared = pair;
          shared.normal = normal;
        }
        own[k] = entry->second;
      }
    }
    for (int e = 0; e < count(edges_); ++e)
      for (int k = 0; k < 3; ++k)
        if (edge_candidates_[e][k] >= 0)
          edges_[e].at_nodes[k].normal = candidates_[edge_candidates_[e][k]].pair.normal;
    carries_.fill(std::vector<bool>(candidates_.size()));
  }

  /// Returns the candidates of the edges that are at least half paired. A master that is narrower than that
  /// gets the one node that is nearest to it.
  [[nodiscard]] std::vector<int> wanted_candidates() const {
    std::set<int> wanted;
    for (int e = 0; e < count(edges_); ++e)
      if (edges_[e].covered() >= 0.5 - 1e-9)
        wanted.insert(edge_candidates_[e].begin(), edge_candidates_[e].end());
    wanted.erase(-1);
    for (int e = 0; e < count(edges_); ++e) {
      const std::array<int, 3>& own = edge_candidates_[e];
      if (edges_[e].covered() < 1e-3 || wanted.count(own[0]) + wanted.count(own[1]) > 0) continue;
      const double middle = (edges_[e].segments.front().from + edges_[e].segments.back().to) / 2;
      wanted.insert(own[middle < 0.5 ? 0 : 1]);
    }
    return {wanted.begin(), wanted.end()};
  }

  /// A node needs a DoF of its own along the normal. Of two contacts that want the same, the nearer gets it.
  void choose_normals() {
    std::set<std::pair<int, int>> master_nodes;  // with their contact; the tip of a crack is on both sides
    for (const ContactEdge& edge : edges_)
      for (const ContactSegment& segment : edge.segments)
        for (int end = 0; end < 2 && segment.points[0].master >= 0; ++end)
          master_nodes.emplace(edge.contact, boundary_mesh_.edges[segment.points[0].master].nodes[end]);
    std::vector<int> wanted = wanted_candidates();
    std::stable_sort(wanted.begin(), wanted.end(), [&](int a, int b) {
      return candidates_[a].pair.distance < candidates_[b].pair.distance;
    });
    for (const int c : wanted) {
      const auto& [contact, node, pair, has_tangent] = candidates_[c];
      bool is_free =
          master_nodes.count({contact, node}) == 0 && (!fixed_.along[0][node] || !fixed_.along[1][node]);
      for (int axis = 0; axis < 2; ++axis)
        is_free &=
            !fixed_.along[axis][node] || std::abs(cross(fixed_.axis(node, axis), pair.normal)) > distinct;
      carries_[0][c] = is_free;
      if (is_free) fixed_.fix(node, pair.normal);
    }
  }

  void set_carriers(int direction) {
    for (int e = 0; e < count(edges_); ++e)
      for (int k = 0; k < 3; ++k)
        if (const int c = edge_candidates_[e][k]; c >= 0)
          edges_[e].carriers[direction][k] = carries_[direction][c] ? c : -1;
  }

  /// Strikes off the nodes whose area, the integral of their basis function, nearly vanishes. That happens on
  /// the axis, and on a partly paired quadratic edge. The other functions change then, so it is repeated.
  void drop_weightless(int direction) {
    for (bool dropped = true; std::exchange(dropped, false);) {
      set_carriers(direction);
      std::vector<double> areas(candidates_.size());
      std::vector<double> margins(candidates_.size());
      for (const ContactEdge& edge : edges_) {
        const BoundaryEdge& slave = boundary_mesh_.edges[edge.edge];
        const std::vector<ContactEdge::Function> basis = edge.basis(direction);
        for (const ContactSegment& segment : edge.segments) {
          for (int q = 0; q < count(segment.points); ++q) {
            const PointPair& point = segment.points[q];
            const double area = segment.weight(q) * outline_.curve(edge.edge).size() *
                                problem_.bodies[slave.body].depth.at(point.position);
            for (const auto& [c, shape] : basis) {
              areas[c] += shape(point.t) * area;
              if (count(basis) == node_count(slave.nodes))
                margins[c] += 0.25 * std::abs(shape(point.t)) * area;
              else
                margins[c] += 0.02 * std::abs(shape(point.t)) * area;
            }
          }
        }
      }
      for (int c = 0; c < count(areas); ++c) {
        if (!carries_[direction][c] || areas[c] > margins[c]) continue;
        carries_[direction][c] = false;
        dropped = true;
      }
    }
  }

  const Problem& problem_;
  const BoundaryMesh& boundary_mesh_;
  const mortar::Outline& outline_;
  FixedDirections fixed_;
  std::vector<ContactEdge>& edges_;
  std::vector<ContactNode> candidates_;
  std::vector<std::array<int, 3>> edge_candidates_;  // by edge, and then as in EdgeNodes
  std::array<std::vector<bool>, 2> carries_;         // by direction and candidate
};

/// Reports the edges on which a contact or its friction cannot act, because something else holds their nodes.
void report_held_edges(const Problem& problem, const BoundaryMesh& boundary_mesh,
                       const FixedDirections& fixed, const ContactLayout& layout, Diagnostics& diagnostics,
                       Log& log) {
  std::set<int> with_nodes;
  for (const ContactNode& node : layout.nodes) with_nodes.insert(node.contact);
  for (const ContactEdge& edge : layout.edges) {
    const Contact& contact = problem.contacts[edge.contact];
    const EdgeNodes& nodes = boundary_mesh.edges[edge.edge].nodes;
    const auto is_held = [&](int node) { return fixed.along[0][node] || fixed.along[1][node]; };
    if (with_nodes.count(edge.contact) == 0) {
      diagnostics.add(contact.location,
                      "no node of its slave side is free to touch, as a support or a coupling holds them "
                      "along the normal; swap Slave and Master, or free that side");
    } else if (edge.covered() >= 0.5 && is_held(nodes[0]) && is_held(nodes[1]) &&
               edge.basis(contact.friction > 0 ? 1 : 0).empty()) {
      log.warn(
          "held " + contact.name,
          fmt::format("{}: {} does not act near {}, where a support or a coupling holds the slave's nodes; "
                      "swap Slave and Master, or leave that part out with Where",
                      contact.location, edge.basis(0).empty() ? "the contact" : "friction",
                      to_text(edge.at_nodes[2].position)));
    }
  }
}

/// Returns, for each end of a run of paired edges, the middle of the next part of the outline.
std::vector<FringePoint> find_fringe(const ContactPairing& pairing, const std::vector<ContactEdge>& edges) {
  const mortar::Outline& outline = pairing.outline();
  std::set<int> in_contact;
  for (const ContactEdge& edge : edges) {
    in_contact.insert(edge.edge);
    for (const ContactSegment& segment : edge.segments) in_contact.insert(segment.points[0].master);
  }
  std::vector<FringePoint> fringe;
  for (const ContactEdge& edge : edges) {
    for (int end = 0; end < 2; ++end) {
      const int next = outline.neighbour(edge.edge, end);
      if (outline.is_corner(edge.edge, end) || in_contact.count(next) > 0 || pairing.is_tied(next)) continue;
      const std::array<int, 3>& carriers = edge.carriers[0];
      const int node = carriers[carriers[end] >= 0 ? end : carriers[2] >= 0 ? 2 : 1 - end];
      const int master = edge.at_nodes[end].master;
      const int body = master < 0 ? -1 : outline.edges()[master].body;
      if (const std::optional<PointPair> pair = pairing.pair_point(edge.contact, next, 0.5, body))
        fringe.push_back({node, *pair});
    }
  }
  return fringe;
}

}  // namespace

std::vector<ContactEdge::Function> ContactEdge::basis(int direction) const {
  std::vector<int> active;
  for (int k = 0; k < 3; ++k)
    if (carriers[direction][k] >= 0) active.push_back(k);
  std::vector<Function> functions;
  functions.reserve(active.size());
  for (const int k : active) functions.push_back({carriers[direction][k], mortar::lagrange(active, k)});
  return functions;
}

Vec2 ContactEdge::axis(int direction, int size, double t) const {
  const std::array<double, 3> shapes = edge_shapes(size, t);
  Vec2 normal;
  for (int k = 0; k < size; ++k) normal += shapes[k] * at_nodes[k].normal;
  return direction == 0 ? normal : turned_left(normal);
}

ContactLayout::ContactLayout(const Problem& problem, const Bodies& bodies, const BoundaryMesh& boundary_mesh,
                             const mortar::Segmentation& ties, const FixedDirections& fixed,
                             Diagnostics& diagnostics, Log& log) {
  if (problem.contacts.empty()) return;
  const ContactPairing pairing(problem, bodies, boundary_mesh, ties);
  for (PairedEdge& paired : pairing.pair_edges(diagnostics)) edges.push_back({std::move(paired)});
  nodes = NodeChooser(problem, boundary_mesh, pairing.outline(), fixed, edges).run();
  report_held_edges(problem, boundary_mesh, fixed, *this, diagnostics, log);
  edges.erase(std::remove_if(edges.begin(), edges.end(),
                             [](const ContactEdge& edge) { return edge.basis(0).empty(); }),
              edges.end());
  diagnostics.attempt([&] { fringe = find_fringe(pairing, edges); });
}

double initial_gap(const Contact& contact, const ContactLoad& load, const PointPair& pair) {
  return (pair.distance <= contact.closed_within ? 0 : pair.distance) - load.interference(pair.position);
}

}  // namespace mortise

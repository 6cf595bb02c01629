#include "mortise/mortar/pairing.h"

#include <map>

#include "mortise/mortar/edge_index.h"

namespace mortise::mortar {
namespace {

using EdgePair = std::pair<int, int>;

class Matcher {
 public:
  Matcher(const Outline& outline, const std::vector<TieSides>& ties)
      : outline_(outline),
        ties_(ties),
        index_(outline),
        slave_in_(outline.edges().size()),
        found_masters_(outline.edges().size()) {
    for (int tie = 0; tie < count(ties); ++tie)
      for (const int edge : ties[tie].slave) slave_in_[edge].push_back(tie);
  }

  /// Each outline edge looks for its nearest partners. Two that choose each other touch.
  std::vector<FoundTie> find_ties() {
    std::vector<Segment> contacts;
    for (int e = 0; e < count(outline_.edges()); ++e)
      if (!outline_.edges()[e].interior) append(contacts, cut_edge(outline_, e, any_candidates(e)));
    std::vector<EdgePair> chosen;
    chosen.reserve(contacts.size());
    for (const Segment& s : contacts) chosen.emplace_back(s.slave, s.master);
    sort_unique(chosen);

    std::map<EdgePair, Contact> by_bodies;
    for (const Segment& s : contacts) {
      if (!leads(s.slave, s.master) ||
          !std::binary_search(chosen.begin(), chosen.end(), EdgePair{s.master, s.slave}))
        continue;
      if (named_tie(s.slave, s.master) >= 0 || named_tie(s.master, s.slave) >= 0) continue;
      Contact& contact = by_bodies[{body(s.slave), body(s.master)}];
      const double length = (s.to - s.from) * outline_.curve(s.slave).size();
      contact.pairs.emplace_back(s.slave, s.master);
      contact.nodes[0] += length / node_spacing(s.slave);
      contact.nodes[1] += length / node_spacing(s.master);
    }
    std::vector<FoundTie> found;
    for (const auto& [bodies, contact] : by_bodies) {
      // Bodies that meet in a point, give or take round-off, do not touch.
      if (std::max(contact.nodes[0], contact.nodes[1]) < 1e-9) continue;
      const bool swap = contact.nodes[1] > contact.nodes[0] * (1 + 1e-6);
      for (const auto& [a, b] : contact.pairs)
        found_masters_[swap ? b : a].push_back({swap ? a : b, count(ties_) + count(found), {}});
      found.push_back(swap ? FoundTie{bodies.second, bodies.first} : FoundTie{bodies.first, bodies.second});
    }
    return found;
  }

  [[nodiscard]] std::vector<Segment> segments() const {
    std::vector<Segment> result;
    for (int e = 0; e < count(outline_.edges()); ++e) {
      std::vector<Candidate> candidates = named_candidates(e);
      append(candidates, found_masters_[e]);
      if (!candidates.empty()) append(result, cut_edge(outline_, e, candidates));
    }
    return result;
  }

 private:
  struct Contact {
    std::vector<EdgePair> pairs;
    std::array<double, 2> nodes{};  // on each side of it
  };

  [[nodiscard]] int body(int edge) const { return outline_.edges()[edge].body; }
  [[nodiscard]] double node_spacing(int edge) const {
    return outline_.curve(edge).size() / (node_count(outline_.nodes(edge)) - 1);
  }

  /// Picks one of two facing edges, and the same side all along a straight slit.
  [[nodiscard]] bool leads(int a, int b) const {
    if (body(a) != body(b)) return body(a) < body(b);
    return dot(outline_.curve(a).normal(0.5) - outline_.curve(b).normal(0.5), direction(1)) > 0;
  }

  [[nodiscard]] int named_tie(int slave, int master) const {
    for (const int tie : slave_in_[slave])
      if (std::binary_search(ties_[tie].master.begin(), ties_[tie].master.end(), master)) return tie;
    return -1;
  }

  [[nodiscard]] std::vector<Candidate> named_candidates(int slave) const {
    std::vector<Candidate> candidates;
    if (slave_in_[slave].empty()) return candidates;
    double reach = 0;
    for (const int tie : slave_in_[slave]) reach = std::max(reach, ties_[tie].tolerance.value_or(0));
    for (const int other : index_.near(slave, reach)) {
      // Two edges that are named both ways round are tied once.
      const int tie = named_tie(slave, other);
      const int mirror = named_tie(other, slave);
      if (tie >= 0 && (mirror < 0 || tie < mirror || (tie == mirror && leads(slave, other))))
        candidates.push_back({other, tie, ties_[tie].tolerance});
      else if (body(other) == body(slave))
        candidates.push_back({other, -1, {}});
    }
    return candidates;
  }

  /// A body touches itself only across a closed slit; a narrow notch stays open.
  [[nodiscard]] std::vector<Candidate> any_candidates(int edge) const {
    std::vector<Candidate> candidates;
    for (const int other : index_.near(edge, 0)) {
      if (body(other) != body(edge))
        candidates.push_back({other, 0, {}});
      else if (dot(outline_.curve(edge).chord, outline_.curve(other).chord) < 0)
        candidates.insert(candidates.end(),
                          {{other, 0, 1e-6 * outline_.curve(edge).size()}, {other, -1, {}}});
    }
    return candidates;
  }

  const Outline& outline_;
  const std::vector<TieSides>& ties_;
  EdgeIndex index_;
  std::vector<std::vector<int>> slave_in_;
  std::vector<std::vector<Candidate>> found_masters_;
};

double distance_to_ends(const Outline& outline, const std::vector<int>& edges,
                        const std::vector<int>& others) {
  double least = infinity;
  for (const int edge : edges) {
    const EdgeCurve& curve = outline.curve(edge);
    for (const int other : others) {
      for (const double end : {0.0, 1.0}) {
        const Vec2 arm = outline.curve(other).at(end) - curve.start;
        least = std::min(
            least, norm(arm - curve.offset(std::clamp(dot(arm, curve.chord) / dot(curve.chord, curve.chord),
                                                      0.0, 1.0))));
      }
    }
  }
  return least;
}

}  // namespace

Pairing pair_edges(const Outline& outline, const std::vector<TieSides>& ties, bool find_ties) {
  Pairing pairing;
  if (ties.empty() && !find_ties) return pairing;
  Matcher matcher(outline, ties);
  if (find_ties) pairing.found = matcher.find_ties();
  pairing.segments = matcher.segments();
  return pairing;
}

double distance_between(const Outline& outline, const TieSides& tie) {
  return std::min(distance_to_ends(outline, tie.slave, tie.master),
                  distance_to_ends(outline, tie.master, tie.slave));
}

}  // namespace mortise::mortar

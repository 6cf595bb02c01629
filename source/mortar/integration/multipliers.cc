#include "mortise/mortar/integration/multipliers.h"

#include <map>

#include "mortise/base/assertion.h"
#include "mortise/mortar/integration/retention.h"

namespace mortise::mortar {
namespace {

constexpr Polynomial one{{1, 0, 0}};

/// Makes the multipliers of one chain, and their basis functions on each of its segments.
class MultiplierBuilder {
 public:
  /// `carries` says by boundary node whether it carries a multiplier. `numbers` gets the multiplier of each
  /// such node of the chain, for which it must have -1.
  MultiplierBuilder(const Interface& interface, const Chain& chain, const std::vector<bool>& carries,
                    std::vector<int>& numbers, bool dual)
      : interface_(interface),
        chain_(chain),
        first_segment_(interface.slave_edges[chain.first].first_segment),
        end_segment_(interface.slave_edges[chain.end - 1].end_segment),
        dual_(dual),
        carries_(carries),
        numbers_(numbers) {}

  /// Returns the space of this chain alone, in which multipliers and segments are counted from 0.
  MultiplierSpace run() {
    number_nodes();
    for (int i = chain_.first; i < chain_.end; ++i) {
      const SlaveEdge& slave = interface_.slave_edges[i];
      const std::vector<Piece> pieces = edge_pieces(i);
      for (int s = slave.first_segment; s < slave.end_segment; ++s) space_.pieces.add_row(pieces);
    }
    enrich_small_patches();
    return std::move(space_);
  }

 private:
  [[nodiscard]] Slice<Piece> pieces_on(int segment) const { return space_.pieces[segment - first_segment_]; }

  [[nodiscard]] std::vector<int> all_segments() const {
    std::vector<int> segments(end_segment_ - first_segment_);
    std::iota(segments.begin(), segments.end(), first_segment_);
    return segments;
  }

  [[nodiscard]] const EdgeNodes& nodes(const SlaveEdge& slave) const {
    return interface_.outline.nodes(slave.edge);
  }

  int add_multiplier(const Multiplier& multiplier) {
    space_.multipliers.push_back(multiplier);
    return count(space_.multipliers) - 1;
  }

  void number_nodes() {
    for (int i = chain_.first; i < chain_.end; ++i) {
      for (const int k : {0, 2, 1}) {
        const int node = nodes(interface_.slave_edges[i])[k];
        if (node >= 0 && carries_[node] && numbers_[node] < 0) numbers_[node] = add_multiplier({node});
      }
    }
    if (!space_.multipliers.empty()) space_.runs.push_back({0, count(space_.multipliers), chain_.closed});
  }

  /// Returns the basis on slave edge i: the Lagrange basis of its nodes that carry a multiplier, which sums
  /// to one as the patch test needs. An edge without such a node uses a neighbour's multiplier or a new one.
  std::vector<Piece> edge_pieces(int i) {
    const SlaveEdge& slave = interface_.slave_edges[i];
    std::vector<int> active;
    for (int k = 0; k < node_count(nodes(slave)); ++k)
      if (carries_[nodes(slave)[k]]) active.push_back(k);
    if (active.empty()) {
      const int borrowed = neighbours_multiplier(i);
      return {{borrowed >= 0 ? borrowed : add_multiplier({}), one, one}};
    }
    std::vector<Piece> pieces;
    pieces.reserve(active.size());
    for (const int k : active)
      pieces.push_back({numbers_[nodes(slave)[k]], lagrange(active, k), lagrange(active, k)});
    // On a barely covered edge the dual functions would be huge, so it keeps the standard ones.
    if (dual_ && active.size() > 1 && is_well_covered(slave)) make_dual(slave, active, pieces);
    return pieces;
  }

  /// Returns the nearest multiplier of an adjacent edge that no break separates from edge i, or -1.
  [[nodiscard]] int neighbours_multiplier(int i) const {
    const SlaveEdge& slave = interface_.slave_edges[i];
    const Span tied{interface_.segments[slave.first_segment].from,
                    interface_.segments[slave.end_segment - 1].to};
    const int nearer = tied.from + tied.to > 1 + 1e-9 ? 1 : 0;  // the end that is nearer to the tied part
    for (const int end : {nearer, 1 - nearer}) {
      const int size = chain_.end - chain_.first;
      const int position = i - chain_.first + 2 * end - 1;
      if (!chain_.closed && (position < 0 || position == size)) continue;
      const SlaveEdge& other = interface_.slave_edges[chain_.first + (position + size) % size];
      if (end == 1 ? is_break(interface_, slave, other) : is_break(interface_, other, slave)) continue;
      for (const int k : {2, end})
        if (nodes(other)[k] >= 0 && carries_[nodes(other)[k]]) return numbers_[nodes(other)[k]];
    }
    return -1;
  }

  /// Replaces the pieces by the dual basis, which is biorthogonal to the active nodes' shape functions on the
  /// covered part of the edge: integral of Phi_j N_k = delta_jk times the integral of N_k.
  void make_dual(const SlaveEdge& slave, const std::vector<int>& active, std::vector<Piece>& pieces) const {
    const int n = count(active);
    MORTISE_ASSERT(count(pieces) == n, "there is one piece for each active node");
    std::array<std::array<double, 3>, 3> products{};
    for (int s = slave.first_segment; s < slave.end_segment; ++s) {
      for (const TiePoint& point : interface_.points[s]) {
        const auto shapes = edge_shapes(node_count(nodes(slave)), point.t);
        for (int j = 0; j < n; ++j)
          for (int k = 0; k < n; ++k)
            products[j][k] += pieces[j].smooth(point.t) * shapes[active[k]] * point.area;
      }
    }
    std::vector<Polynomial> standard(n);
    for (int j = 0; j < n; ++j) standard[j] = pieces[j].smooth;
    const std::vector<Polynomial> dual = dual_basis(standard, products);
    for (int j = 0; j < n; ++j) pieces[j].shape = dual[j];
  }

  /// Returns the patches, which here are the sequences of segments along which neither side is interrupted.
  [[nodiscard]] std::vector<std::vector<int>> patches() const {
    const Outline& outline = interface_.outline;
    const auto continues = [&](int before, int after) {
      const Segment& a = interface_.segments[before];
      const Segment& b = interface_.segments[after];
      const bool slave_goes_on = a.slave == b.slave || outline.neighbour(a.slave, 1) == b.slave;
      const bool alike =
          a.tie == b.tie || (!interface_.traits_of(a).special && !interface_.traits_of(b).special);
      return alike && slave_goes_on && (a.master == b.master || outline.neighbour(a.master, 0) == b.master);
    };
    std::vector<std::vector<int>> result;
    append_runs(all_segments(), chain_.closed, continues, result);
    return result;
  }

  /// Adds the integral of |Phi_j| over some segments to sums[j], for the standard basis.
  void add_magnitudes(const std::vector<int>& segments, std::vector<double>& sums) const {
    for (const int s : segments)
      for (const Piece& piece : pieces_on(s))
        for (const TiePoint& point : interface_.points[s])
          sums[piece.multiplier] += std::abs(piece.smooth(point.t)) * point.length;
  }

  /// Returns the patches with fewer than two multipliers of their own, except those that have only slivers. A
  /// multiplier belongs to a patch that has over three quarters of the integral of its |Phi_j|.
  [[nodiscard]] std::vector<std::vector<int>> small_patches() const {
    std::vector<double> totals(space_.multipliers.size());
    add_magnitudes(all_segments(), totals);
    std::vector<double> on_patch(totals.size());
    std::vector<std::vector<int>> small;
    for (std::vector<int>& patch : patches()) {
      add_magnitudes(patch, on_patch);
      int own = 0;
      for (const int s : patch)
        for (const Piece& piece : pieces_on(s))
          own += std::exchange(on_patch[piece.multiplier], 0) > 0.75 * totals[piece.multiplier] ? 1 : 0;
      if (own < 2 && !std::all_of(patch.begin(), patch.end(),
                                  [&](int s) { return interface_.is_sliver(interface_.segments[s]); }))
        small.push_back(std::move(patch));
    }
    return small;
  }

  /// Gives each small patch a constant and a linear multiplier, as it needs two to carry a force and a
  /// moment. This occurs where the slave side is too coarse, as under a lug that is narrower than one edge.
  void enrich_small_patches() {
    std::map<int, std::vector<Piece>> enriched;  // Indexed by segment.
    for (const std::vector<int>& patch : small_patches()) {
      // A tie with a jump has an unknown for each multiplier, so its multipliers must be linearly
      // independent. There the new pair replaces the nodal ones.
      const bool alone = interface_.traits_of(interface_.segments[patch[0]]).has_jump;
      const int constant = add_multiplier({-1, !alone});
      const int linear = add_multiplier({-1, !alone});
      const auto length = [&](const Segment& s) {
        return (s.to - s.from) * interface_.outline.curve(s.slave).size();
      };
      double total = 0;
      for (const int s : patch) total += length(interface_.segments[s]);
      double start = -1;
      for (const int s : patch) {
        const Segment& segment = interface_.segments[s];
        const double slope = 2 * interface_.outline.curve(segment.slave).size() / total;
        const Polynomial ramp{{start - slope * segment.from, slope, 0}};
        if (!alone) enriched[s] = pieces_on(s).copy();
        append(enriched[s], {{constant, one, one}, {linear, ramp, ramp}});
        start = ramp(segment.to);
      }
    }
    if (enriched.empty()) return;
    const Rows<Piece> plain = std::exchange(space_.pieces, {});
    for (int s = 0; s < plain.size(); ++s) {
      const auto found = enriched.find(first_segment_ + s);
      space_.pieces.add_row(found == enriched.end() ? plain[s] : found->second);
    }
    drop_unused_multipliers();
  }

  /// Removes the multipliers whose pieces have all been replaced, since they would give D a row of zeros.
  void drop_unused_multipliers() {
    std::vector<int> used_before(space_.multipliers.size() + 1);
    for (const Piece& piece : space_.pieces.items) used_before[piece.multiplier + 1] = 1;
    std::partial_sum(used_before.begin(), used_before.end(), used_before.begin());
    for (Piece& piece : space_.pieces.items) piece.multiplier = used_before[piece.multiplier];
    for (int j = 0; j < count(space_.multipliers); ++j)
      space_.multipliers[used_before[j]] = space_.multipliers[j];
    space_.multipliers.resize(used_before.back());
    for (const MultiplierRun& run : std::exchange(space_.runs, {}))
      if (const int size = used_before[run.end] - used_before[run.first]; size > 0)
        space_.runs.push_back(
            {used_before[run.first], used_before[run.end], run.closed && size == run.end - run.first});
  }

  const Interface& interface_;
  const Chain& chain_;
  int first_segment_, end_segment_;
  bool dual_;
  const std::vector<bool>& carries_;
  std::vector<int>& numbers_;
  MultiplierSpace space_;
};

/// Appends the space of the next chain.
void append_space(MultiplierSpace next, MultiplierSpace& space) {
  const int first = count(space.multipliers);
  append(space.multipliers, next.multipliers);
  for (const MultiplierRun& run : next.runs)
    space.runs.push_back({first + run.first, first + run.end, run.closed});
  for (Piece& piece : next.pieces.items) piece.multiplier += first;
  for (int s = 0; s < next.pieces.size(); ++s) space.pieces.add_row(next.pieces[s]);
}

}  // namespace

MultiplierSpace make_multipliers(const Interface& interface, const std::vector<bool>& dirichlet, bool dual) {
  const std::vector<bool> carries = multiplier_nodes(interface, dirichlet, dual);
  std::vector<int> numbers(carries.size(), -1);
  MultiplierSpace space;
  space.pieces.items.reserve(3 * interface.segments.size());
  for (const Chain& chain : interface.chains)
    append_space(MultiplierBuilder(interface, chain, carries, numbers, dual).run(), space);
  return space;
}

}  // namespace mortise::mortar

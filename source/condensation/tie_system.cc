#include "mortise/condensation/tie_system.h"

namespace mortise {
namespace {

template <class Predicate>
bool any_tied_node(const mortar::Interface& interface, const Predicate& predicate) {
  for (const mortar::Segment& segment : interface.segments)
    for (const int edge : {segment.slave, segment.master})
      for (const int node : interface.outline.nodes(edge))
        if (node >= 0 && predicate(node)) return true;
  return false;
}

}  // namespace

TieSystem::TieSystem(const mortar::Interface& interface, std::array<std::vector<bool>, 2> held, bool dual)
    : held_(std::move(held)) {
  const bool alike = !any_tied_node(interface, [&](int node) { return held_[0][node] != held_[1][node]; });
  for (int c = 0; c < 2; ++c)
    couplings_[c] = c == 1 && alike ? couplings_[0]
                                    : std::make_shared<mortar::Coupling>(
                                          couple(interface, make_multipliers(interface, held_[c], dual)));
}

void TieSystem::eliminate(double drop_tolerance) {
  for (int c = 0; c < 2; ++c)
    eliminations_[c] =
        c == 1 && couplings_[1] == couplings_[0]
            ? eliminations_[0]
            : std::make_shared<Elimination>(mortise::eliminate(coupling(c), held_[c], drop_tolerance));
}

std::vector<Vec2> gap_closing_shifts(const mortar::Interface& interface,
                                     const std::array<std::vector<bool>, 2>& held, bool dual) {
  const auto is_closed = [&](const mortar::Segment& segment) {
    const EdgeCurve& curve = interface.outline.curve(segment.slave);
    return segment.gap <= curve.round_off() * curve.size();
  };
  if (std::all_of(interface.segments.begin(), interface.segments.end(), is_closed)) return {};
  const std::vector<Vec2>& points = interface.outline.points();
  const std::vector<bool> none_held(points.size());
  std::vector<Vec2> shifts(points.size());
  std::vector<std::array<std::vector<bool>, 2>> masks{{none_held, none_held}};
  if (any_tied_node(interface, [&](int node) { return held[0][node] || held[1][node]; }))
    masks.push_back(held);
  for (const auto& mask : masks) {
    TieSystem ties(interface, mask, dual);
    ties.eliminate(epsilon);
    for (int node = 0; node < count(points); ++node) {
      for (int c = 0; c < 2; ++c) {
        if (!ties.elimination(1 - c).eliminates(node)) continue;
        shifts[node][c] = 0;
        for (const auto& [other, weight] : ties.elimination(1 - c).rules[node])
          shifts[node][c] += weight * (points[other][c] - points[node][c] + shifts[other][c]);
      }
    }
  }
  return shifts;
}

}  // namespace mortise

#include "mortise/constraints/tie_matrices.h"

#include <set>

namespace mortise {
namespace {

using Spaces = std::array<mortar::MultiplierSpace, 2>;

/// Returns whether both axes have the same basis functions on a segment.
bool are_alike(const Spaces& spaces, int segment) {
  const auto first = spaces[0].pieces[segment];
  const auto second = spaces[1].pieces[segment];
  return std::equal(first.begin(), first.end(), second.begin(), second.end(),
                    [&](const mortar::Piece& a, const mortar::Piece& b) {
                      return a.shape.c == b.shape.c && spaces[0].multipliers[a.multiplier].node ==
                                                           spaces[1].multipliers[b.multiplier].node;
                    });
}

/// Groups the multipliers, numbered as by TieMatrices::index(), that must share their axes so that the space
/// holds every constant traction. Those are the two of one basis function, and all on a segment where the
/// spaces differ.
DisjointSets group_multipliers(const Spaces& spaces) {
  const int offset = count(spaces[0].multipliers);
  DisjointSets groups(offset + count(spaces[1].multipliers));
  for (int s = 0; s < spaces[0].pieces.size(); ++s) {
    const bool alike = are_alike(spaces, s);
    for (int i = 0; i < count(spaces[0].pieces[s]); ++i)
      for (int j = 0; j < count(spaces[1].pieces[s]); ++j)
        if (i == j || !alike)
          groups.join(spaces[0].pieces[s][i].multiplier, offset + spaces[1].pieces[s][j].multiplier);
  }
  return groups;
}

}  // namespace

bool any_tied_node(const mortar::Interface& interface, const std::function<bool(int node)>& predicate) {
  for (int node = 0; node < count(interface.is_slave); ++node)
    if ((interface.is_slave[node] || interface.is_master[node]) && predicate(node)) return true;
  return false;
}

TieMatrices::TieMatrices(const mortar::Interface& interface, FixedDirections fixed, bool dual)
    : fixed_(std::move(fixed)) {
  MORTISE_ASSERT(fixed_.along[0].size() == fixed_.along[1].size(), "both axes have a flag for each node");
  const auto make_space = [&](int axis) { return make_multipliers(interface, fixed_.along[axis], dual); };
  const auto integrate = [&](mortar::MultiplierSpace space) {
    return std::make_shared<const mortar::MortarMatrices>(
        integrate_mortar_matrices(interface, std::move(space)));
  };
  if (!any_tied_node(interface, [&](int node) { return fixed_.is_roller(node); })) {
    matrices_.fill(integrate(make_space(0)));
    return;
  }
  Spaces spaces;
  do spaces = {make_space(0), make_space(1)};
  while (!choose_axes(interface, spaces));
  matrices_ = {integrate(std::move(spaces[0])), integrate(std::move(spaces[1]))};
}

/// Collective: gives each group of multipliers the axes of the rollers on its edges. Where those rollers are
/// neither parallel nor perpendicular, it fixes them wholly and returns false, since the spaces must then be
/// made again.
bool TieMatrices::choose_axes(const mortar::Interface& interface, const Spaces& spaces) {
  if (fixed_.turned_axes.empty()) return true;
  DisjointSets groups = group_multipliers(spaces);
  std::map<int, std::set<int>> rollers;  // by group
  for (int s = 0; s < count(interface.segments); ++s)
    for (const int node : interface.outline.nodes(interface.segments[s].slave))
      if (node >= 0 && fixed_.is_roller(node) && !are_alike(spaces, s))
        rollers[groups.find(spaces[0].pieces[s][0].multiplier)].insert(node);

  std::vector<Vec2> first_axes(spaces[0].multipliers.size() + spaces[1].multipliers.size(), axes[0]);
  std::vector<int> conflicting;
  for (const auto& [group, nodes] : rollers) {
    const Vec2 first = first_axes[group] = fixed_.axis(*nodes.begin(), 0);
    if (std::any_of(nodes.begin(), nodes.end(),
                    [&](int node) { return std::abs(cross(fixed_.axis(node, 0), first)) > 1e-5; }))
      conflicting.insert(conflicting.end(), nodes.begin(), nodes.end());
  }
  conflicting = interface.work_split.join(std::move(conflicting));
  for (const int node : conflicting) fixed_.fix(node);
  if (!conflicting.empty()) return false;
  for (int j = 0; j < count(first_axes); ++j) first_axes[j] = first_axes[groups.find(j)];
  first_axes_ = std::move(first_axes);
  return true;
}

Vec2 TieMatrices::lambda(const Multipliers& coefficients, int segment, double t, bool smooth) const {
  Vec2 sum;
  for (int axis = 0; axis < 2; ++axis)
    for (const mortar::Piece& piece : along(axis).space.pieces[segment])
      sum += coefficients[axis][piece.multiplier] * (smooth ? piece.smooth(t) : piece.shape(t)) *
             direction(axis, piece.multiplier);
  return sum;
}

void add_mortar_equations(const mortar::Interface& interface, const mortar::MortarMatrices& matrices,
                          int component, ConstraintSet& constraints, const ComponentWeights& weights) {
  const int n = constraints.components();
  MORTISE_ASSERT(component >= 0 && component < n, "the field has the component");
  const int first = constraints.add_own_equations(matrices.size());
  for (int j = 0; j < matrices.size(); ++j) {
    const mortar::Multiplier& multiplier = matrices.space.multipliers[j];
    ConstraintEquation& equation = constraints.equations[first + j];
    equation.optional = multiplier.optional;
    equation.glue = true;
    if (multiplier.node >= 0) equation.preferred = {n * multiplier.node + component};
    const SparseRow row = matrices.condition(j);
    equation.row.reserve(row.size());
    for (const auto& [node, value] : row) {
      const Vec2 factors = weights ? weights(j, node) : axes[component];
      for (int c = 0; c < n; ++c)
        if (factors[c] != 0) equation.row.push_back({n * node + c, value * factors[c]});
    }
  }
  for (const mortar::MultiplierRun& run : matrices.space.runs)
    constraints.bands.push_back({first + run.first, first + run.end, run.closed});

  // A multiplier can reach over several ties, and then counts for the first that is not plain.
  for (int s = 0; s < count(interface.segments); ++s) {
    const mortar::TieTraits& traits = interface.traits_of(interface.segments[s]);
    for (const mortar::Piece& piece : matrices.space.pieces[s]) {
      ConstraintEquation& equation = constraints.equations[first + piece.multiplier];
      if (equation.glue) equation.source = {Source::Kind::tie, interface.segments[s].tie};
      equation.glue &= !traits.special;
      equation.remote |= traits.placement.has_value();
    }
  }
}

}  // namespace mortise

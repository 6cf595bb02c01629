#pragma once

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "mortise/constraints/constraint_set.h"
#include "mortise/constraints/fixed_directions.h"
#include "mortise/mortar/integration/mortar_matrices.h"

namespace mortise {

/// The coefficients of the multiplier field lambda, by axis and by multiplier of this rank.
using Multipliers = std::array<std::vector<double>, 2>;

/// The multiplier spaces of a displacement field with their matrices D and M (the paper's Algorithm 1, lines
/// 4 to 6). They cover this rank's chains. There is one scalar space for each of two axes, and the two
/// differ only next to rollers.
///
/// A multiplier acts along x or y, except next to an inclined roller, where it takes the roller's axes. The
/// discrete problem is therefore the same however the model is turned.
class TieMatrices {
 public:
  /// Collective over the interface's WorkSplit.
  TieMatrices(const mortar::Interface& interface, FixedDirections fixed, bool dual);

  [[nodiscard]] const mortar::MortarMatrices& along(int axis) const { return *matrices_[axis]; }
  /// Returns the unit vector along which a multiplier acts.
  [[nodiscard]] Vec2 direction(int axis, int multiplier) const {
    const Vec2 first = first_axes_.empty() ? axes[0] : first_axes_[index(axis, multiplier)];
    return axis == 0 ? first : turned_left(first);
  }
  /// Numbers the multipliers of both axes consecutively.
  [[nodiscard]] int index(int axis, int multiplier) const { return axis * along(0).size() + multiplier; }
  [[nodiscard]] int size() const { return along(0).size() + along(1).size(); }
  /// Returns the directions that the constructor was given. Neighbouring rollers whose axes conflict are
  /// fixed in both directions here.
  [[nodiscard]] const FixedDirections& fixed() const { return fixed_; }

  /// Returns lambda at the parameter t of a segment's slave edge. `smooth` interpolates the coefficients of
  /// dual multipliers with the standard shape functions, since the dual ones jump from edge to edge.
  [[nodiscard]] Vec2 lambda(const Multipliers& coefficients, int segment, double t,
                            bool smooth = false) const;

 private:
  bool choose_axes(const mortar::Interface& interface, const std::array<mortar::MultiplierSpace, 2>& spaces);

  FixedDirections fixed_;
  std::array<std::shared_ptr<const mortar::MortarMatrices>, 2> matrices_;
  std::vector<Vec2> first_axes_;  // by index(); empty if all multipliers act along x and y
};

/// Returns the factors of a node's components in a multiplier's equation. A scalar field uses only the first.
using ComponentWeights = std::function<Vec2(int multiplier, int node)>;

/// Adds the own equation sum over nodes of (D - M)(j, node) weights(j, node) . d(node) = 0 for each
/// multiplier j, and a band for each slave side. Each equation prefers `component` of its multiplier's slave
/// node. Without `weights` the equations are over that component alone.
void add_mortar_equations(const mortar::Interface& interface, const mortar::MortarMatrices& matrices,
                          int component, ConstraintSet& constraints, const ComponentWeights& weights = {});

/// Returns whether `predicate` holds for a node of any slave or master edge of any rank. Not collective.
bool any_tied_node(const mortar::Interface& interface, const std::function<bool(int node)>& predicate);

}  // namespace mortise

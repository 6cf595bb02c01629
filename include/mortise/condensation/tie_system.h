#pragma once

#include <memory>

#include "mortise/condensation/elimination.h"
#include "mortise/mortar/interface.h"

namespace mortise {

/// The multipliers, D, M and P of both displacement components. They differ only where a support holds a
/// tied node in one of them, and are otherwise made once.
class TieSystem {
 public:
  TieSystem(const mortar::Interface& interface, std::array<std::vector<bool>, 2> held, bool dual);

  void eliminate(double drop_tolerance);
  [[nodiscard]] const mortar::Coupling& coupling(int component) const { return *couplings_[component]; }
  [[nodiscard]] const Elimination& elimination(int component) const { return *eliminations_[component]; }
  [[nodiscard]] int multiplier_count() const {
    return elimination(0).independent_multipliers() + elimination(1).independent_multipliers();
  }

 private:
  std::array<std::vector<bool>, 2> held_;
  std::array<std::shared_ptr<const mortar::Coupling>, 2> couplings_;
  std::array<std::shared_ptr<const Elimination>, 2> eliminations_;
};

/// How far each node must move for the positions to satisfy the tie conditions: x_S := P x_M + Q x_retained.
/// Empty if there is no gap.
///
/// The first pass ignores the supports, so that a held end closes its gap like any other node. Where they
/// change the conditions, a second pass fits y to those of the x component and x to those of y. A rigid
/// rotation, (-y, x), then satisfies both.
std::vector<Vec2> gap_closing_shifts(const mortar::Interface& interface,
                                     const std::array<std::vector<bool>, 2>& held, bool dual);

}  // namespace mortise

#pragma once

#include <vector>

#include "mortise/mortar/coupling.h"

namespace mortise {

/// The tie conditions of one component, solved for one node each: d_S = P d_M + Q d_retained.
struct Elimination {
  /// By node: its row of [P Q], over nodes that are not eliminated. Empty for those.
  std::vector<SparseRow> rules;
  /// By multiplier: the node that it eliminates, or -1 if its condition is redundant.
  std::vector<int> pivots;

  [[nodiscard]] bool eliminates(int node) const { return !rules[node].empty(); }
  [[nodiscard]] int independent_multipliers() const {
    return count(pivots) - static_cast<int>(std::count(pivots.begin(), pivots.end(), -1));
  }
};

/// Held nodes are never eliminated. Each rule sums to one, whatever is dropped.
Elimination eliminate(const mortar::Coupling& coupling, const std::vector<bool>& held, double drop_tolerance);

/// The multipliers from G^T lambda = f - K d at the eliminated nodes. `residual` is given by node.
std::vector<double> recover_multipliers(const mortar::Coupling& coupling, const Elimination& elimination,
                                        const std::vector<double>& residual);

}  // namespace mortise

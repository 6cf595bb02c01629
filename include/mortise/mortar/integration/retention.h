#pragma once

// Decides which slave nodes carry a multiplier, and so are eliminated in favour of the master. Every other
// slave node is retained: it stays an unknown of the condensed system.
#include <vector>

#include "mortise/mortar/integration/interface.h"

namespace mortise::mortar {

/// Returns for each boundary node whether it carries a multiplier of this rank. A slave node is retained if
/// `dirichlet` marks it, if it is a master too, if it lies at a break or a junction, if none of its edges is
/// well covered, or if its entry of a dual D would nearly vanish.
std::vector<bool> multiplier_nodes(const Interface& interface, const std::vector<bool>& dirichlet, bool dual);

/// Returns whether the traction may jump between a slave edge and the next one in its chain. It may at a
/// corner, at a kink between straight sides, and where a tie that is not plain meets another.
bool is_break(const Interface& interface, const SlaveEdge& before, const SlaveEdge& after);

/// Returns whether at least half of an edge is tied. Less cannot determine the edge's outer nodes.
inline bool is_well_covered(const SlaveEdge& slave) { return slave.covered >= 0.5 - 1e-9; }

}  // namespace mortise::mortar

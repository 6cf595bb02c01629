#pragma once

#include <vector>

#include "mortise/condensation/elimination.h"
#include "mortise/constraints/tie_matrices.h"

namespace mortise {

/// Returns whether any segment has a gap beyond round-off.
bool has_gaps(const mortar::Segmentation& segmentation);

/// Moves the slave nodes so that the positions themselves satisfy the tie conditions, X_S = P X_M. Only then
/// does a rigid rotation satisfy them too, and only then do the tie's forces balance their moments.
///
/// The first pass ignores the supports, so that a supported end closes its gap like any other node. Where
/// supports change the conditions, a second pass fits the positions to the changed ones. A rotation displaces
/// a node by (-Y, X), so a condition along one direction constrains the positions perpendicular to it.
class GapCloser {
 public:
  /// Collective. The interface must be divided among the ranks of `communicator`.
  GapCloser(const mortar::Interface& interface, const FixedDirections& fixed, bool dual,
            const Communicator& communicator = {});

  /// Returns whether the conditions set this node's position.
  [[nodiscard]] bool moves(int node) const;
  /// Collective: takes the shifts of all other nodes, by boundary node, and fills in those of the nodes that
  /// it moves.
  [[nodiscard]] std::vector<Vec2> shifts(std::vector<Vec2> given) const;

 private:
  /// The DoFs of a pass are the coordinates of each node along its own axes. Each rank has the rows of its
  /// share of the nodes.
  struct Pass {
    FixedDirections fixed;
    Elimination elimination;
  };
  void add_pass(const mortar::Interface& interface, FixedDirections fixed, bool dual);

  mortar::Outline outline_;
  Communicator communicator_;
  std::vector<Pass> passes_;
};

}  // namespace mortise

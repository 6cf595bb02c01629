#pragma once

// The space of the Lagrange multipliers, lambda_h = sum of Phi_j lambda_j, as in the paper's equation (13).
//
// The paper gives each slave node a multiplier, with Phi_j = N_j. Here a retained node (see retention.h) has
// none, the basis may be dual, and small patches get extra multipliers. doc/reference/tie-rules.md states the
// rules.
#include <vector>

#include "mortise/mortar/integration/edge_basis.h"
#include "mortise/mortar/integration/interface.h"

namespace mortise::mortar {

/// The restriction of a basis function Phi_j to one segment.
struct Piece {
  int multiplier = 0;
  Polynomial shape;
  Polynomial smooth;  ///< The standard basis function, even if `shape` is dual. The output uses it.
};

struct Multiplier {
  int node = -1;          ///< The slave node that it eliminates, or -1 if pivoting picks one.
  bool optional = false;  ///< Whether the basis sums to one without it.
};

/// The range of those multipliers of one chain that have a node. They are numbered along the chain, which
/// makes their block of D a band matrix, or a cyclic one if the run is closed.
struct MultiplierRun {
  int first = 0, end = 0;
  bool closed = false;
};

/// The multipliers of one displacement component on this rank's chains. They are numbered chain by chain, and
/// in each chain those with a node come first.
struct MultiplierSpace {
  std::vector<Multiplier> multipliers;
  std::vector<MultiplierRun> runs;
  Rows<Piece> pieces;  ///< Indexed by segment.
};

/// Builds the standard or the dual basis of one component. `dirichlet` is indexed by boundary node, and marks
/// those that are constrained in this component. Not collective.
MultiplierSpace make_multipliers(const Interface& interface, const std::vector<bool>& dirichlet, bool dual);

}  // namespace mortise::mortar

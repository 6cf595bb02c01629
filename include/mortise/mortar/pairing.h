#pragma once

#include <optional>
#include <vector>

#include "mortise/mortar/projection.h"

namespace mortise::mortar {

struct TieSides {
  std::vector<int> slave, master;  ///< sorted edges
  std::optional<double> tolerance;
};

struct FoundTie {
  int slave_body = 0, master_body = 0;
};

struct Pairing {
  std::vector<Segment> segments;  ///< sorted by slave edge, then along it
  std::vector<FoundTie> found;    ///< numbered on from the given ties
};

/// Gathers for each slave edge the master edges of all its ties. With `find_ties`, it also ties the other
/// outlines that touch, with the finer side as the slave.
Pairing pair_edges(const Outline& outline, const std::vector<TieSides>& ties, bool find_ties);

/// The least distance between the two sides of a tie, to tell the user why nothing was tied.
double distance_between(const Outline& outline, const TieSides& tie);

}  // namespace mortise::mortar

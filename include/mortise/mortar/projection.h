#pragma once

#include <optional>
#include <vector>

#include "mortise/mortar/outline.h"

namespace mortise::mortar {

/// A part [from, to] of a slave edge that faces one master edge.
struct Segment {
  int slave = 0, master = 0, tie = 0;
  double from = 0, to = 0;
  double gap = 0;  ///< the widest distance between the two
};

/// Where the slave's normal through t meets a master edge.
struct Projection {
  double t = 0;
  double gap = 0;  ///< negative where the bodies overlap
};

Projection project(const Outline& outline, int slave, double t, int master);

/// An edge near a slave edge. With no tie it can only stand in the way.
struct Candidate {
  int master = 0, tie = -1;
  std::optional<double> tolerance;
};

/// Cuts a slave edge at the projected ends of the candidates, and gives each part to the nearest one that
/// faces it within the tolerance.
std::vector<Segment> cut_edge(const Outline& outline, int slave, const std::vector<Candidate>& candidates);

}  // namespace mortise::mortar

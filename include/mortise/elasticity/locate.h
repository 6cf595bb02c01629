#pragma once

#include <optional>

#include "mortise/elasticity/element.h"
#include "mortise/input/case.h"

namespace mortise {

/// A point of the mesh, as the one rank that evaluates it sees it.
struct Location {
  const int* nodes = nullptr;
  int size = 0;
  Shapes shapes;
};

struct Nearest {
  double distance = 0;
  std::optional<Location> location;  ///< on one rank
};

/// Collective: the point of a body's mesh that is nearest to the user's.
Nearest locate(const Mesh& mesh, const BodyPoint& point);

/// Collective: refuses a point that is off its body. A point on a curve may miss the polygon that stands for
/// it.
void check_on_body(const Case& input, const Mesh& mesh, const BodyPoint& point);

struct FoundNode {
  int skeleton_node = 0, coarse_cell = 0;
};

/// Collective: adds the node at a point to the skeleton, if it is not there yet. Refuses a point with no
/// node.
FoundNode find_node(const Case& input, Mesh& mesh, const BodyPoint& point);

}  // namespace mortise

#pragma once

#include <string>
#include <vector>

#include "mortise/condensation/recovery.h"
#include "mortise/elasticity/loads.h"

namespace mortise {

/// A model with its solution: what all post-processing and output start from.
struct Solved {
  const Case& input;
  const Mesh& mesh;
  const Supports& supports;
  const Loads& loads;
  const mortar::Interface& interface;
  const std::vector<std::string>& tie_names;
  const TieSystem& ties;

  std::vector<Vec2> displacements;           ///< by local node
  std::vector<Vec2> skeleton_displacements;  ///< by skeleton node
  Multipliers multipliers;

  /// `smooth` interpolates the coefficients of dual multipliers, which themselves jump from edge to edge.
  [[nodiscard]] Vec2 lambda(int segment, double t, bool smooth = false) const {
    return {ties.coupling(0).space.evaluate(multipliers[0], segment, t, smooth),
            ties.coupling(1).space.evaluate(multipliers[1], segment, t, smooth)};
  }
};

}  // namespace mortise

#pragma once

#include <map>

#include "mortise/analysis/solution.h"

namespace mortise {

/// The traction on ties under a coating (a thin curved layer), projected onto the coarser master side.
///
/// Such a layer must follow its master's facets, and its membrane force turns each kink into a concentrated
/// force. The multipliers of the finer side resolve those forces, which cancel over a master edge and belong
/// to the mesh alone. The L2 projection onto the master's shape functions removes them, and keeps the force
/// on each master node.
class CoatingTraction {
 public:
  /// Collective. `solution` must outlive this object.
  explicit CoatingTraction(const Solution& solution);

  /// Returns the multiplier at parameter t of one of this rank's segments, projected if the tie needs that.
  [[nodiscard]] Vec2 lambda(int segment, double t) const;

 private:
  const Solution& solution_;
  std::map<std::pair<int, int>, EdgeNodes> nodes_;  // by tie and master edge: its nodes' indices in values_
  std::vector<Vec2> values_;
};

}  // namespace mortise

#pragma once

#include <vector>

#include "mortise/common/block_matrix.h"

namespace mortise {

/// This rank's unknown nodes on one level.
struct LevelNodes {
  std::vector<Vec2> points;
  std::vector<Vec2> free;  ///< per component: 1, or 0 for an identity row
};

/// A group of nodes. Its three unknowns are its translations, and its rotation times its radius.
struct Aggregate {
  Vec2 center;
  double radius = 0;
};

/// A level of aggregates, and the prolongator from it.
struct Aggregation {
  std::vector<Aggregate> aggregates;
  Distributed<WideBlock> prolongator;
};

/// Collective: the first level of smoothed aggregation, below the mesh's own levels.
///
/// Smoothing with the long rows along a tie fills the coarse levels, and MueLu's way of filtering them loses
/// the rigid rotation, which slender models need. Here a weakly coupled node is taken to move with the row's
/// own aggregate, which keeps the prolongator sparse and all rigid motions exact.
Aggregation aggregate(const BlockMatrix& matrix, LevelNodes nodes);

}  // namespace mortise

#pragma once

#include <vector>

#include "mortise/common/block_matrix.h"
#include "mortise/condensation/node_map.h"

namespace mortise {

/// This rank's unknown nodes on one level.
struct LevelNodes {
  std::vector<Vec2> points;
  std::vector<Vec2> free;  ///< per component: 1, or 0 for an identity row
};

/// The levels that the mesh itself offers to multigrid, finest first.
struct MeshLevels {
  std::vector<LevelNodes> nodes;
  std::vector<BlockMatrix> prolongators;  ///< from level i + 1 to level i
};

/// Collective. Undoes quadratic cells and uniform refinements one at a time, for as long as that pays.
///
/// A removed node takes the mean of its parents. A parent that is a slave follows its master by the fine
/// mesh's P, with the master's removed nodes interpolated in turn, so no level needs ties of its own.
MeshLevels coarsen(const Mesh& mesh, const NodeMap& map, bool use_hierarchy);

}  // namespace mortise

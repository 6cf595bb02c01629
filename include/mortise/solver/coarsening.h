#pragma once

#include <vector>

#include "mortise/condensation/node_map.h"
#include "mortise/solver/aggregation.h"

namespace mortise {

/// The levels that the mesh itself offers to multigrid, finest first.
struct MeshLevels {
  std::vector<LevelNodes> nodes;
  std::vector<Distributed<Vec2>> prolongators;  ///< from level i + 1 to level i
  bool stretched = false;                       ///< some body has long, thin cells
};

/// Collective. Undoes quadratic cells and uniform refinements one at a time, for as long as that pays.
///
/// A removed node takes the mean of its parents. A parent that is a slave follows its master by the fine
/// mesh's P, with the master's removed nodes interpolated in turn, so no level needs ties of its own.
MeshLevels coarsen(const Mesh& mesh, const NodeMap& map, bool add_levels);

}  // namespace mortise

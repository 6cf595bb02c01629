#pragma once

// Plans line smoothing and semi-coarsening. Across thin cells, nodes are coupled far more strongly than along
// them. A line is a chain of such nodes. It is smoothed as one block, and is coarsened until its nodes are as
// far apart as the cells are long.
#include <vector>

#include "mortise/linear_algebra/block_matrix.h"
#include "mortise/solvers/multigrid/constrained_nodes.h"
#include "mortise/solvers/multigrid/lines.h"

namespace mortise {

/// Says how far down the levels an unknown remains. Where several roles are requested for it, the one that is
/// listed last wins.
enum class Role : char {
  ordinary,             ///< Is removed when the refinement that made it is undone.
  interpolated,         ///< Outlasts those coarsenings, and is removed when the lines are coarsened.
  kept_on_mesh_levels,  ///< Is on all of MeshLevels because a line needs it, and is aggregated below them.
  always_kept           ///< Is not aggregated either, and so reaches the direct solver of the coarsest level.
};

struct LinePlan {
  std::vector<Role> roles;  ///< Is indexed by owned unknown.
  Lines lines;              ///< Is over the owned unknowns.
  /// Row k interpolates lines.items[k]. Its columns are the ids of unknowns that remain, and may repeat.
  SparseBlocks<Vec2> parents;
  Lines tie_lines;  ///< Has SoftMasters::lines.
};

/// Collective: finds the lines and the role of each unknown. `contrasts`, `hard` and `stiffening` are as for
/// BodyProperties.
///
/// Role::always_kept goes to the nodes whose strong coupling no line can capture: those of slivers, of layers
/// that are much thinner than their cells are long, of joints, of some soft masters, and of the `hard`
/// bodies, such as nearly incompressible ones. Where such a node is a slave, its masters get the role.
LinePlan plan_lines(const Mesh& mesh, const ConstrainedNodes& map, const std::vector<double>& contrasts,
                    const std::vector<bool>& hard, const std::vector<double>& stiffening);

}  // namespace mortise

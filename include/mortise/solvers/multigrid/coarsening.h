#pragma once

// Derives the levels of geometric multigrid from a mesh. These terms are used throughout the folder:
// - The contrast of a body is its modulus or conductivity divided by the least of all bodies. `contrasts` has
//   it by body.
// - The generation of a node is the number of the coarsening that removes it, or 0 if none does
//   (NodeParents).
// - A body is hard if no smoother reduces its error, as when it is nearly incompressible (hard_bodies.h).
// - The id of an unknown is its global row in the condensed system (ConstraintMap).
#include <vector>

#include "mortise/solvers/multigrid/constrained_nodes.h"
#include "mortise/solvers/multigrid/mesh_levels.h"

namespace mortise {

/// What the coarsening needs to know of the materials and cells. All lists but `enhanced` are by body.
struct BodyProperties {
  std::vector<double> contrasts;
  std::vector<bool> hard;      ///< The nodes of these bodies are kept on all levels.
  std::vector<bool> enhanced;  ///< Says for each block of the mesh whether its cells are enhanced.
  /// Says how many times as stiff the material is along its thin cells as across them. Empty means 1.
  std::vector<double> stiffening{};
};

/// Collective: returns the mesh's levels. It undoes quadratic cells and uniform refinements one at a time,
/// for as long as that pays, and then coarsens thin cells across their thickness.
MeshLevels coarsen(const Mesh& mesh, const ConstrainedNodes& map, const BodyProperties& bodies);

/// Collective: returns whether the mesh has no hanging nodes, and `at_least` coarsenings that undo quadratic
/// cells or uniform refinements.
bool has_coarser_meshes(const Mesh& mesh, int at_least);

/// Collective: returns only the nodes of the system, for a multigrid that makes all levels algebraically.
MeshLevels finest_level(const Mesh& mesh, const ConstrainedNodes& map);

}  // namespace mortise

#pragma once

#include <vector>

#include "mortise/constraints/fixed_directions.h"
#include "mortise/constraints/free_motions.h"
#include "mortise/constraints/inclined_supports.h"
#include "mortise/constraints/nodal_constraints.h"

namespace mortise {

/// Where the joints other than ties act on the boundary mesh: inclined supports, couplings, and the seams,
/// equations and interpolated sides of a shared mesh. Every rank makes the same.
struct Joints {
  Joints(const Problem& problem, const LoadStep& step, const Bodies& bodies,
         const BoundaryMesh& boundary_mesh, const Supports& supports,
         const mortar::Segmentation& segmentation, const BodyModulus& modulus, Diagnostics& diagnostics);

  std::vector<InclinedDof> inclined;
  std::vector<CoupledBoundary> coupled;  ///< by coupling
  std::vector<SeamNode> seam_nodes;
  std::vector<int> seam_edges;                    ///< edges of the boundary mesh
  std::vector<ConstraintEquation> interpolation;  ///< the equations of the interpolated sides
  FreeMotions free_motions;                       ///< filled in afterwards, by find_free_motions()
  int unit_cell_node = 0;                         ///< the node that is fixed so that a unit cell cannot drift
  FixedDirections fixed;
};

}  // namespace mortise

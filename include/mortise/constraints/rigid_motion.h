#pragma once

// Finds the null space of the constrained stiffness matrix from the geometry, without assembling anything.
#include "mortise/constraints/free_motions.h"
#include "mortise/constraints/restraints.h"

namespace mortise {

/// Returns the rigid-body motions that the supports and joints leave free, with pins that remove them. If the
/// problem refuses free motions, each is reported in `diagnostics` instead. So is a reference point that can
/// move while all bodies rest. Not collective.
FreeMotions find_free_motions(const Problem& problem, const Bodies& bodies, const BoundaryMesh& boundary_mesh,
                              const Restraints& restraints, const mortar::Segmentation& segmentation,
                              Diagnostics& diagnostics);

}  // namespace mortise

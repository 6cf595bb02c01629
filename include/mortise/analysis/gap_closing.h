#pragma once

#include "mortise/constraints/joints.h"
#include "mortise/constraints/ties/tie_setup.h"

namespace mortise {

/// Closes the gaps of ties: moves the slave nodes onto the master side, so that the tie conditions hold for
/// rigid rotations too, and lets that move fade into the slave bodies. Throws an InputError that names the
/// tie if a cell would invert. Collective.
void close_gaps(const Problem& problem, const TiePlan& plan, const mortar::SlaveProjection& slave_projection,
                const mortar::Segmentation& segmentation, const Joints& joints, Mesh& mesh, Log& log);

}  // namespace mortise

#pragma once

// Warnings about contacts that have no tie.
#include "mortise/base/log.h"
#include "mortise/constraints/contact/layout.h"
#include "mortise/constraints/joints.h"
#include "mortise/constraints/ties/tie_plan.h"

namespace mortise {

/// Collective: warns of bodies that touch or overlap where nothing joins them, and so pass through each
/// other. It also warns if `Find except` has no effect.
void warn_of_missing_ties(const Problem& problem, const Bodies& bodies, const TiePlan& plan,
                          const BoundaryMesh& boundary_mesh, const Joints& joints,
                          const mortar::Segmentation& segmentation, const ContactLayout& contacts, Log& log);

}  // namespace mortise

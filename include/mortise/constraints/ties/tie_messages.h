#pragma once

// Errors and warnings about ties, with advice on how to mend them.
#include "mortise/base/log.h"
#include "mortise/constraints/ties/tie_plan.h"
#include "mortise/mortar/integration/segmentation.h"

namespace mortise {

/// Reports an error for each named tie that joins nothing on this mesh, and warns of those whose slave side
/// is too coarse. `segmentation` has the ties whose sides touch.
void check_ties(const Problem& problem, const TiePlan& plan, const mortar::Segmentation& segmentation,
                Diagnostics& diagnostics, Log& log);

/// Warns of the parts of named ties that stay untied, and of the doubtful decisions of the contact search.
void warn_about_plan(const Problem& problem, const Bodies& bodies, const TiePlan& plan, Log& log);

}  // namespace mortise

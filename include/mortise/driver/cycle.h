#pragma once

#include "mortise/driver/model.h"
#include "mortise/output/folder.h"
#include "mortise/postprocess/indicator.h"

namespace mortise {

/// Collective: solves one model, writes its output, and adds its result to `results`. Returns the error
/// indicator, where the case needs one. Throws ConvergenceError after it has written what there is to say.
Indicator run_cycle(const Case& input, const Model& model, const Times& time_so_far, Results& results,
                    OutputFolder& folder, Log& log);

}  // namespace mortise

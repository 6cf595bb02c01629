#pragma once

#include <string>
#include <vector>

#include "mortise/mortise.h"
#include "mortise/postprocess/tie_traces.h"

namespace mortise {

std::string results_json(const Results& results);

/// A row per cycle, and a column for each number of results.json, headed by its path.
std::string convergence_csv(const Results& results);

std::string ties_csv(const std::vector<std::string>& names, const std::vector<TieTrace>& traces);

}  // namespace mortise

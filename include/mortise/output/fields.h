#pragma once

// What goes into the VTU files. All calls are collective.
#include "mortise/output/folder.h"
#include "mortise/postprocess/indicator.h"
#include "mortise/postprocess/tie_traces.h"

namespace mortise {

void write_solution(const OutputFolder& folder, int cycle, const Solved& solved, const Stresses& stresses,
                    const Indicator& indicator);

void write_ties(const OutputFolder& folder, int cycle, const std::vector<TieTrace>& traces);

/// The mesh with its supports, and the ties, for --check.
void write_check(const OutputFolder& folder, const Mesh& mesh, const Supports& supports,
                 const std::vector<TieTrace>& traces);

}  // namespace mortise

#pragma once

// Warnings about the tractions on ties.

#include "mortise/analysis/postprocess/tie_traces.h"
#include "mortise/mortise.h"

namespace mortise {

/// A sliding tie or an interference fit that carries tension in one step.
struct Tension {
  int tie = 0;
  std::string step;
  double share = 0;  ///< the tensile fraction of the integral of |normal traction|
  double peak = 0;
};

/// Collective: returns the ties that carry tension where a real joint would open.
std::vector<Tension> find_tensions(const Solution& solution, const CycleResult& result);

/// Returns one warning for all `steps` of a tie, with the figures of the worst.
std::string tension_warning(const Tie& tie, std::vector<Tension> steps, bool names_steps);

/// Collective: returns, by tie, a warning for each tie under a coating whose nodal tractions oscillate from
/// node to node.
std::map<int, std::string> oscillation_warnings(const Solution& solution, const std::vector<TieTrace>& traces,
                                                const CycleResult& result);

}  // namespace mortise

#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "mortise/mortise.h"

namespace mortise {

struct Sample {
  double size = 0, value = 0;
};

/// Richardson's extrapolation from three meshes, coarsest first. Changes below `noise` count as none. The
/// band is Roache's grid convergence index around the finest value, and trusts no order above
/// `highest_order`.
Extrapolation extrapolate(const std::array<Sample, 3>& samples, double noise, double highest_order);

/// For the strain energy and all probe values of the last three cycles; empty with fewer.
std::map<std::string, Extrapolation> extrapolate(const std::vector<CycleResult>& cycles, int degree);

struct ProbeField {
  const char* name;
  double ProbeResult::*member;
};

constexpr std::array<ProbeField, 7> probe_fields{{{"ux", &ProbeResult::ux},
                                                  {"uy", &ProbeResult::uy},
                                                  {"sxx", &ProbeResult::sxx},
                                                  {"syy", &ProbeResult::syy},
                                                  {"szz", &ProbeResult::szz},
                                                  {"sxy", &ProbeResult::sxy},
                                                  {"mises", &ProbeResult::mises}}};

}  // namespace mortise

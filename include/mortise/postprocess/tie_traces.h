#pragma once

#include <vector>

#include "mortise/postprocess/solved.h"

namespace mortise {

/// The values at a slave node.
struct TraceSample {
  int node = 0;
  double arc_length = 0;
  Vec2 position, displacement, lambda;
  double normal_traction = 0;  ///< tension positive
  double shear_traction = 0;   ///< on the slave, along its outline anticlockwise
  bool starts_run = false;     ///< no line leads here from the sample before
  bool repeated = false;       ///< the second value of a node, as at a corner or where a loop closes
};

/// One tie's slave side, in order along it.
struct TieTrace {
  std::vector<TraceSample> samples;
  std::vector<EdgeNodes> edges;  ///< over the samples
};

/// By tie. With no solution, as for --check, only positions are filled in.
std::vector<TieTrace> trace_ties(const mortar::Interface& interface, const Skeleton& skeleton, int tie_count,
                                 const Solved* solved);

}  // namespace mortise

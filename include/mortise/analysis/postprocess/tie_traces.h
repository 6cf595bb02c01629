#pragma once

// The trace of a tie is the solution sampled at its slave nodes.
#include <vector>

#include "mortise/analysis/solution.h"

namespace mortise {

/// The values at a slave node.
struct TraceSample {
  int node = 0;
  double arc_length = 0;
  Vec2 position, displacement, lambda;
  double normal_traction = 0;    ///< tension positive
  double shear_traction = 0;     ///< on the slave, anticlockwise along its boundary
  double slip = 0, opening = 0;  ///< the tangential and normal jump of the slave against the master
  bool starts_run = false;       ///< whether no edge joins it to the previous sample
  bool repeated = false;  ///< whether it is a node's second value, as at a corner or where a loop closes
};

/// The values are those of `kind` in the VTU files.
enum class JointKind { glued = 0, sliding = 1, compliant = 2, periodic = 3, coupling = 4 };

/// One tie's slave side, in order along it.
struct TieTrace {
  JointKind kind = JointKind::glued;
  std::vector<TraceSample> samples;
  std::vector<EdgeNodes> edges;  ///< as indices of samples
};

/// Collective: returns the trace of each tie, which has samples and edges only on rank 0. If `solution` is
/// null, as for --check, only the geometry is filled in.
std::vector<TieTrace> trace_ties(const Model& model, const Solution* solution);

/// Returns, for pictures, a few lines from the reference point of each coupling to its nodes. Not collective.
std::vector<TieTrace> trace_couplings(const Model& model, const Solution* solution);

}  // namespace mortise

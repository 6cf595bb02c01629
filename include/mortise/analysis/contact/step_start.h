#pragma once

// A step that follows another starts from that one's displacements and forces. The two may prescribe
// different DoFs, and so have different models on copies of one mesh. All calls here are collective.
#include <map>

#include "mortise/analysis/recovery.h"

namespace mortise {

/// The end of a step, in terms that do not depend on its model.
struct StepEnd {
  /// Call this before free motions are removed from the solution.
  StepEnd(const Solution& solution, const Loading& loading);

  const LoadStep& step;
  std::vector<BodyLoad> body_loads;  ///< as in Solution
  std::vector<Vec2> displacements;   ///< by local node of the mesh
  /// The loads on the mesh and the reactions of the supports. With those, a support that the next step
  /// removes lets go gradually.
  Forces forces;
  /// The values of ModelConstraints::named_dofs(), and the forces on them.
  std::vector<double> named_values, named_forces;
};

/// By index, the ends of the steps of a cycle that other steps follow.
using StepEnds = std::map<int, StepEnd>;

/// The start of a step, in terms of its own model.
struct StepStart {
  /// Collective. `before` is null for a step that starts unloaded.
  StepStart(const StepEnd* before, const LoadStep& step, const ModelConstraints& constraints,
            const ConstraintMap<2>& map);

  Loading loading;
  std::vector<Vec2> unknowns;  ///< x, for this rank's rows
  std::vector<Vec2> on_set;    ///< the displacements by set node
};

/// Returns (1 - share) start + share end.
Loading interpolate(const Loading& start, Loading end, double share);

}  // namespace mortise

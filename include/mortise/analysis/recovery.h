#pragma once

#include "mortise/analysis/solution.h"
#include "mortise/condensation/boundary_rows.h"
#include "mortise/condensation/condenser.h"

namespace mortise {

/// The loads and prescribed values of one step, assembled.
struct Loading {
  /// This is the rank's contribution to f, by local node and then by auxiliary node. `applied` is summed over
  /// the ranks.
  Forces forces;
  std::vector<Vec2> offsets;  ///< g of d = T x + g, by set node; see Solution
};

/// What recover() needs of a Loading. With it, the forces on all other nodes can be freed before the solve.
struct BoundaryLoading {
  BoundaryLoading(const Loading& loading, const BoundaryRows<2>& stiffness)
      : forces(stiffness.forces(loading.forces.nodal)),
        offsets(loading.offsets),
        applied(loading.forces.applied) {}

  std::vector<Vec2> forces, offsets;  ///< this rank's part of f, and g, by set node
  std::vector<ForceSum> applied;
};

/// Collective: assembles f and g for one load case.
Loading assemble_loading(const Problem& problem, const LoadCase& load_case,
                         const ElasticConstraints& constraints, const ConstraintMap<2>& map);

/// Collective: fills in a solution's displacements d = T x + g from the unknowns, and its multipliers and
/// forces from G^T lambda = f - K d. These are the paper's expressions for d_S and lambda.
void recover(const std::vector<Vec2>& unknowns, const BoundaryLoading& loading, const Condenser<2>& condenser,
             const BoundaryRows<2>& stiffness, Solution& solution);

}  // namespace mortise

#pragma once

#include <optional>
#include <vector>

#include "mortise/base/stage_clock.h"
#include "mortise/condensation/constraint_map.h"
#include "mortise/linear_algebra/linear_system.h"
#include "mortise/model/choices.h"

namespace mortise {

/// Removes the constraints of a ConstraintSet from any matrix and right side on its mesh, and restores the
/// whole field and the Lagrange multipliers from a solution. These are all steps of the paper's Algorithm 2
/// except the linear solve. One condenser serves any number of matrices (stiffness, mass, conductance) and of
/// load steps.
///
/// ConstraintMap defines local nodes, set nodes, unknowns and d = T x + g. The constructor, matrix(),
/// vector(), expand(), multipliers() and reactions() are collective.
template <int n>
class Condenser {
 public:
  /// The mesh and the constraints must outlive the condenser. With System::saddle_point the equations of
  /// glued ties (ConstraintEquation::glue) are not eliminated, and become the rows G of the linear system.
  Condenser(const Mesh& mesh, const ConstraintSet& constraints, double drop_tolerance = 1e-14,
            System form = System::condensed);
  Condenser(const Condenser&) = delete;
  Condenser& operator=(const Condenser&) = delete;

  /// Returns the elimination of all equations, whatever the form of the system.
  [[nodiscard]] const Elimination& elimination() const { return elimination_; }
  [[nodiscard]] const ConstraintMap<n>& map() const { return map_; }
  /// Returns the number of block rows of the condensed system, whatever the form of the system.
  [[nodiscard]] int condensed_nodes() const { return condensed_nodes_; }

  /// Appends the rows of the auxiliary nodes to a stiffness matrix, with the set's springs.
  void add_springs(LocalMatrix<n>& k) const;

  /// Returns T^T K T, which it builds in the memory of `k`. `translations` are as in LinearSystem.
  ///
  /// Only the strip of rows next to a constrained node or to another rank is multiplied. All other rows are
  /// merely renumbered, as any assembly must do, and so `clock` books that part as assembly.
  [[nodiscard]] LinearSystem<n> matrix(LocalMatrix<n> k, const std::array<double, n>& translations = {},
                                       StageClock* clock = nullptr) const;

  /// Returns T^T f. `f` is by local node, is summed over the ranks, and must already include -K g, which
  /// BoundaryRows gives. `g` is from ConstraintMap::offsets(), and is empty if all Dirichlet values are zero.
  [[nodiscard]] RightSide<n> vector(NodeVector<n> f, const NodeVector<n>& g = {}) const;

  /// Returns d = T x + g by local node.
  [[nodiscard]] NodeVector<n> expand(const NodeVector<n>& x, const NodeVector<n>& g = {}) const {
    return map_.expand(x, g.empty() ? NodeVector<n>(map_.set_unknowns.size()) : g);
  }

  /// Returns the Lagrange multiplier of each equation of this rank's set, from f - K d by set node.
  [[nodiscard]] std::vector<double> multipliers(const NodeVector<n>& residual) const {
    MORTISE_ASSERT(residual.size() == map_.set_unknowns.size(), "there is a residual for each set node");
    return elimination_.multipliers(map_.constraints, by_dof(residual));
  }

  /// Returns K d + G^T lambda - f by set node, which is the reaction at a Dirichlet DoF.
  [[nodiscard]] NodeVector<n> reactions(const NodeVector<n>& residual,
                                        const std::vector<double>& multipliers) const;

 private:
  Elimination elimination_;
  std::vector<GatheredEquation> kept_equations_;  // the rows of G
  std::optional<Elimination> without_glue_;
  ConstraintMap<n> map_;
  int condensed_nodes_;
};

}  // namespace mortise

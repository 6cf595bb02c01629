#pragma once

#include "mortise/condensation/constraint_map.h"
#include "mortise/linear_algebra/block_matrix.h"

namespace mortise {

/// A copy of the rows of a symmetric matrix K at the boundary and auxiliary nodes, which ConstraintMap calls
/// set nodes. These rows are all that Dirichlet values and constraint forces need, so condensation may
/// consume K itself. A hanging node's row is added to its masters'.
template <int n>
class BoundaryRows {
 public:
  /// `k` is this rank's part of K, by local node, and `translations` are as in LinearSystem. The map must
  /// outlive the rows.
  BoundaryRows(const LocalMatrix<n>& k, const ConstraintMap<n>& map,
               const std::array<double, n>& translations = {});

  /// Returns f - K g by local node, as this rank's part of a sum over all ranks. `g` is by set node.
  [[nodiscard]] NodeVector<n> lift(NodeVector<n> f, const NodeVector<n>& g) const;

  /// Returns this rank's part of f by set node, from `f` by local node.
  [[nodiscard]] NodeVector<n> forces(const NodeVector<n>& f) const;

  /// Collective: returns f - K d by set node, summed over the ranks. `f` is from forces(), and `d` is by
  /// local node.
  [[nodiscard]] NodeVector<n> residual(NodeVector<n> f, const NodeVector<n>& d) const;

  /// Collective: returns how much the rounding of d can add to the sum of the magnitudes of the boundary
  /// nodes' residuals.
  [[nodiscard]] double round_off(const NodeVector<n>& d) const;

 private:
  const ConstraintMap<n>& map_;
  SparseBlocks<double> shares_;  // by set node: the local nodes whose forces act on it, with their weights
  SparseBlocks<NodeBlock<n>> rows_;  // by set node: those nodes' rows of K, times their weights
  std::array<double, n> translations_;
};

}  // namespace mortise

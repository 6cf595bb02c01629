#pragma once

#include <vector>

#include "mortise/constraints/constraint_set.h"
#include "mortise/linear_algebra/triple_product.h"

namespace mortise {

/// An equation that has been solved for one DoF, its pivot, which equals `row` times the other DoFs.
struct SolvedEquation {
  int pivot = 0;
  Source source;
  SparseRow row;
};

/// An equation into which the equations that were solved before it have been substituted.
struct ReducedEquation {
  SparseRow row;
  std::vector<Source> sources;  ///< Has the sources of the equation itself and of those substituted.
};

/// The second pass of the elimination: Gaussian elimination of the equations that no band has solved. Every
/// rank makes it alike, and nothing here is collective.
class GaussianElimination {
 public:
  /// While equations are combined, entries below this are taken as zero.
  static constexpr double negligible = 1e-17;

  /// Solves `equations`. `of_bands` must have the pivots of the first pass that occur in them. The arguments
  /// must outlive the object.
  GaussianElimination(const ConstraintSet& constraints,
                      const std::vector<const ConstraintEquation*>& equations,
                      std::vector<SolvedEquation> of_bands);

  /// Returns the DoF that one of `equations` is solved for, or -1 if it is redundant.
  [[nodiscard]] int pivot(int equation) const { return pivots_[equation]; }
  /// Returns the row of a pivot of either pass, or null for any other DoF. That of the second pass has no
  /// eliminated DoFs, and that of the first is as it was given.
  [[nodiscard]] const SparseRow* row(int dof) const {
    return turns_[dof] < 0 ? nullptr : &solved_[turns_[dof]].row;
  }
  /// Replaces the pivots of the second pass in a row that has none of the first.
  [[nodiscard]] SparseRow without_eliminated(SparseRow row);

  /// The redundant equations, of which only terms in Dirichlet DoFs are left.
  std::vector<ReducedEquation> redundancies;

 private:
  void solve_in_order(const std::vector<int>& equations);
  void solve_by_complete_pivoting(const std::vector<int>& equations);
  void solve(int equation, ReducedEquation reduced);
  ReducedEquation reduce(int index);
  [[nodiscard]] SparseEntry choose_pivot(int index, const SparseRow& row) const;
  SparseRow take_sum();

  const ConstraintSet& constraints_;
  const std::vector<const ConstraintEquation*>& equations_;
  std::vector<SolvedEquation> solved_;  // in the order of elimination
  std::vector<int> pivots_;             // by equation
  std::vector<int> turns_;              // by DoF: its position in solved_, or -1
  std::vector<bool> is_controlled_;     // by DoF
  RowAccumulator<double> sum_;
};

}  // namespace mortise

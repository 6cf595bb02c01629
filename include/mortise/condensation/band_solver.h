#pragma once

#include <vector>

#include "mortise/condensation/thomas.h"
#include "mortise/constraints/constraint_set.h"
#include "mortise/linear_algebra/triple_product.h"

namespace mortise {

/// The first pass of the elimination, which solves this rank's bands for their preferred DoFs. For a tie that
/// gives P = D^-1 M. Nothing here is collective.
///
/// Row i of P is y^T M with D^T y = e_i. Since y decays away from i, a row takes a time that is proportional
/// to its own length, and only the rows that are needed must be formed.
class BandSolver {
 public:
  /// Factors the bands that can be solved. Those need no pivoting, depend on no other band, and have no
  /// equation that `skipped` marks.
  BandSolver(const ConstraintSet& constraints, const std::vector<bool>& skipped);

  [[nodiscard]] bool solves(int equation) const { return bands_[equation] >= 0; }
  /// Returns the equation that is solved for a DoF, or -1.
  [[nodiscard]] int equation_of(int dof) const {
    return preferred_by_[dof] >= 0 && solves(preferred_by_[dof]) ? preferred_by_[dof] : -1;
  }
  /// Returns the preferred DoF of a solved equation as a combination of DoFs that no band prefers, sorted by
  /// DoF. The row ends where it has decayed to `cutoff`. `sum` is empty scratch space over the DoFs.
  [[nodiscard]] SparseRow row(const ConstraintSet& constraints, int equation, double cutoff,
                              RowAccumulator<double>& sum);
  /// Solves D^T lambda = r. `values` is by equation. It has r at each solved equation's DoF, and gets lambda.
  void solve_transposed(std::vector<double>& values) const;

 private:
  /// The factors of a band's transpose, after each equation has been divided by its entry of `sizes`.
  struct Factors {
    int first_equation;
    ThomasSolver solver;
    std::vector<double> sizes;
  };
  void add_if_solvable(const ConstraintSet& constraints, const EquationBand& band);

  std::vector<int> preferred_by_;  // by DoF: the equation of any band that prefers it, or -1
  std::vector<int> bands_;         // by equation: its index in factors_, or -1
  std::vector<Factors> factors_;
};

}  // namespace mortise

#pragma once

#include <vector>

#include "mortise/condensation/band_solver.h"
#include "mortise/condensation/gaussian_elimination.h"

namespace mortise {

/// Solves G^T lambda = r at the pivots of an elimination. With the indices 1 and 2 for the equations and
/// pivots of its two passes, G11 is the bands' matrix D, and the Schur complement is S = G22 - G21 G11^-1
/// G12. Then
///
///     S^T lambda2 = r2 - G12^T G11^-T r1   and   G11^T lambda1 = r1 - G21^T lambda2.
///
/// Each rank solves with its own part of G11 by the Thomas algorithm, and with all of S by sparse LU.
class MultiplierSolver {
 public:
  MultiplierSolver() = default;
  /// `equations` are those that `second_pass` has solved, and `indices` has the index of each in this rank's
  /// set, or -1. Not collective.
  MultiplierSolver(const BandSolver& bands, const GaussianElimination& second_pass,
                   const std::vector<const ConstraintEquation*>& equations, const std::vector<int>& indices);

  /// Collective: returns the multiplier of each equation of this rank's set, from r by DoF.
  [[nodiscard]] std::vector<double> solve(const ConstraintSet& constraints, const BandSolver& bands,
                                          const double* residual, const Communicator& communicator) const;

 private:
  /// Returns the position of a DoF in `pivots_`, or -1.
  [[nodiscard]] int position_of(int dof) const { return dof < count(positions_) ? positions_[dof] : -1; }

  // These are indexed by the equations of the second pass that are not redundant.
  std::vector<int> pivots_, indices_;
  SparseRows schur_;     // the rows of S
  SparseRows coupling_;  // the rows of G21, with this rank's equations of the first pass as columns

  std::vector<int> positions_;  // by DoF, up to the last of pivots_
};

}  // namespace mortise

#pragma once

#include <vector>

#include "mortise/condensation/lagrange_multipliers.h"

namespace mortise {

/// Solves each equation of a ConstraintSet for one DoF, its pivot, in terms of free and Dirichlet DoFs.
///
/// The first pass applies the Thomas algorithm to each band; see BandSolver. For a tie this gives d_S = P d_M
/// with P = D^-1 M (the paper's Algorithm 2, lines 1 to 5). The second pass is the GaussianElimination of all
/// other equations. The entries of a row decay along a tie and are cut off at round-off, so the work is
/// proportional to the number of equations.
///
/// Each rank makes the first pass for its own equations, and sends the rows to the ranks that ask for them.
/// The second pass is made on every rank, and takes along the few own equations that no band solves. Neither
/// the pivots nor the rows depend on the number of ranks, to the last bit.
class Elimination {
 public:
  /// Collective. If all equations are ConstraintEquation::glue, entries below `drop_tolerance` are added to
  /// their row's largest, so that translations stay exact. Otherwise only round-off is dropped. This rank
  /// gets the rows of the nodes that `wanted_nodes` marks, or all if it is empty. Equations that `skipped`
  /// marks are left out.
  Elimination(const ConstraintSet& constraints, double drop_tolerance, const Communicator& communicator = {},
              std::vector<bool> wanted_nodes = {}, const std::vector<bool>& skipped = {});

  /// Returns the DoF that an equation of this rank's set is solved for, or -1 if it is redundant or skipped.
  [[nodiscard]] int pivot(int equation) const { return pivots_[equation]; }
  [[nodiscard]] bool is_eliminated(int dof) const { return is_eliminated_[dof]; }
  /// Returns whether this rank has the rows of a node's eliminated DoFs.
  [[nodiscard]] bool has_rows_of(int node) const { return wanted_nodes_.empty() || wanted_nodes_[node]; }
  /// Returns whether a DoF is eliminated, and this rank has its row.
  [[nodiscard]] bool has_row(int dof) const { return row_indices_[dof] >= 0; }
  /// Returns such a DoF as a combination of DoFs that are not eliminated, sorted by DoF.
  [[nodiscard]] SparseSlice row(int dof) const {
    MORTISE_ASSERT(has_row(dof), "this rank has the row");
    return rows_[row_indices_[dof]];
  }
  /// Returns the redundant equations of all ranks, of which only terms in Dirichlet DoFs are left. Prescribed
  /// values that do not satisfy one of them contradict each other.
  [[nodiscard]] const std::vector<ReducedEquation>& redundancies() const { return redundancies_; }
  /// Returns whether all equations of all ranks are ConstraintEquation::glue.
  [[nodiscard]] bool has_only_glue() const { return has_only_glue_; }
  /// Returns how many of all ranks' own equations have a pivot.
  [[nodiscard]] long long tie_multiplier_count() const { return tie_multiplier_count_; }

  /// Collective: returns the Lagrange multiplier of each equation of this rank's set, from G^T lambda = f - K
  /// d at the pivots. `residual` is f - K d by DoF. A redundant equation carries no force.
  [[nodiscard]] std::vector<double> multipliers(const ConstraintSet& constraints,
                                                const double* residual) const {
    MORTISE_ASSERT(constraints.equations.size() == pivots_.size(),
                   "the constraints are those that were eliminated");
    return multiplier_solver_.solve(constraints, bands_, residual, communicator_);
  }

 private:
  /// Returns the row of a DoF that this rank's first pass eliminates.
  using RowOf = std::function<SparseRow(int dof)>;

  [[nodiscard]] std::vector<SolvedEquation> gather_band_rows(
      const ConstraintSet& constraints, const std::vector<const ConstraintEquation*>& equations,
      const RowOf& row_of) const;
  void share_band_rows(int components, const RowOf& row_of);
  void store_row(int dof, SparseSlice row);

  Communicator communicator_;
  std::vector<bool> wanted_nodes_;
  bool has_only_glue_;
  BandSolver bands_;
  MultiplierSolver multiplier_solver_;
  std::vector<int> pivots_;          // by equation
  std::vector<bool> is_eliminated_;  // by DoF
  std::vector<int> row_indices_;     // by DoF: its index in rows_, or -1
  std::vector<SparseRow> rows_;
  std::vector<ReducedEquation> redundancies_;
  long long tie_multiplier_count_ = 0;
};

}  // namespace mortise

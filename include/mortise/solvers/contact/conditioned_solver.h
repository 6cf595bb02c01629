#pragma once

#include <map>

#include <Eigen/LU>

#include "mortise/linear_algebra/factorisation.h"
#include "mortise/solvers/contact/conditions.h"

namespace mortise {

/// A direct solver for A dx + F = r, with a RowCondition on each controlled DoF. It solves multigrid's
/// coarsest level, again and again as the conditions change. All calls are collective.
///
/// It factors the matrix of one set of conditions: by Cholesky, or by LU if a node slips with friction. While
/// only a few rows differ from those, it corrects for them by the formula of Sherman, Morrison and Woodbury.
class ConditionedSolver {
 public:
  /// `rows` has the global row of each controlled DoF. The matrix has one range of rows on each rank, and
  /// only its lower triangle is read.
  ConditionedSolver(const tpetra::Matrix& matrix, const std::vector<long long>& rows);

  /// Sets r to `scale` times a vector, of which it takes this rank's rows, plus `forces` on the controlled
  /// DoFs.
  void set_residual(const double* residual, double scale, const Eigen::VectorXd& forces);
  /// Solves for the correction dx, and returns the values of the controlled DoFs after it, and their forces.
  /// `w` has the values before it. Throws a Breakdown if the matrix is singular.
  ControlledValues solve(const std::vector<RowCondition>& conditions, const Eigen::VectorXd& w);
  /// Writes this rank's rows of the last dx, divided by `scale`.
  void get_correction(double* correction, double scale) const;

 private:
  using Conditions = std::vector<RowCondition>;

  // Of a vector or matrix with the rows of A, each rank stores only its own rows. The "trace" of a vector v
  // consists of v at all controlled DoFs, followed by A v at those, and is the same on every rank.
  [[nodiscard]] Eigen::MatrixXd controlled(const Eigen::MatrixXd& vectors) const;
  [[nodiscard]] Eigen::MatrixXd traces(const Eigen::MatrixXd& vectors) const;
  [[nodiscard]] double left_side(int dof, const RowCondition& condition, const Eigen::VectorXd& traced) const;
  [[nodiscard]] double right_side(int dof, const RowCondition& condition, const Eigen::VectorXd& w) const;
  [[nodiscard]] Eigen::MatrixXd solve_factored(Eigen::MatrixXd right_sides) const;
  void find_couplings();
  void factor(const Conditions& conditions);
  void prepare(const Conditions& conditions);
  Eigen::VectorXd solve_trace(const Conditions& conditions, const Eigen::VectorXd& w);

  OwnershipRanges ranges_;
  std::unique_ptr<Factorisation> factors_;
  std::vector<Factorisation::Entry> lower_;  // this rank's part of the lower triangle
  std::vector<int> rows_;                    // by controlled DoF: its global row
  std::vector<std::pair<int, int>>
      own_dofs_;                           // the controlled DoFs in this rank's rows, each with its local row
  Eigen::SparseMatrix<double> couplings_;  // this rank's rows of A, in the columns of the controlled DoFs
  Eigen::VectorXd diagonal_;               // by controlled DoF
  Eigen::VectorXd residual_, controlled_residual_;

  Conditions factored_;
  std::map<int, Eigen::VectorXd>
      columns_;  // by DoF: the trace of that column of the factored matrix's inverse
  Conditions prepared_;
  std::vector<int> changed_;  // the DoFs whose rows differ between `prepared_` and `factored_`
  Eigen::PartialPivLU<Eigen::MatrixXd> capacitance_;

  Eigen::VectorXd last_right_side_, last_solution_, last_trace_;  // of the factored matrix
  Eigen::VectorXd amplitudes_;                                    // of the columns of `changed_` in dx
};

}  // namespace mortise

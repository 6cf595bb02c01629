#pragma once

// What the direct solvers are made of: SuiteSparse's factors on one rank, and the reports of failures.
#include <optional>

#include <Eigen/CholmodSupport>
#include <Eigen/UmfPackSupport>

#include "mortise/linear_algebra/direct_solver.h"

namespace mortise {

/// The cause of a failure, or nothing after a success.
using Failure = std::optional<Breakdown>;

/// Collective: throws rank 0's failure, if it has one.
void throw_on_all_ranks(const Communicator& communicator, const Failure& failure);

Breakdown factors_out_of_memory();

/// If round-off has left a matrix just short of definite, its diagonal is raised by these fractions in turn.
/// Such factors are good enough, since they only ever correct a residual.
constexpr std::array diagonal_raises{0.0, 1e-14, 1e-12, 1e-10};

/// The Cholesky or LU factors of `matrix`. Nothing here is collective.
struct SparseFactors {
  using Matrix = Eigen::SparseMatrix<double, Eigen::ColMajor, SuiteSparse_long>;
  using Triplet = Eigen::Triplet<double, SuiteSparse_long>;

  Failure factor_indefinite();
  /// Computes the Cholesky factors from the lower triangle, and frees the matrix. A second call must have the
  /// same sparsity pattern. `sharers` ranks do this at once on the machine.
  Failure factor_definite(int sharers = 1);
  [[nodiscard]] Eigen::MatrixXd solve(const Eigen::MatrixXd& right_sides) const;

  Matrix matrix;
  bool indefinite = false, is_analysed = false;
  Eigen::CholmodDecomposition<Matrix> cholesky;
  Eigen::UmfPackLU<Matrix> lu;
};

/// Returns a failure if `bytes` do not fit in the memory of one of `sharers` ranks. This is checked in
/// advance, because the kernel grants more memory than it has, and kills the process that then uses it.
Failure memory_shortage(const char* what, double bytes, int sharers = 1);

}  // namespace mortise

#include "mortise/solver/direct.h"

#include <Eigen/CholmodSupport>
#include <Eigen/UmfPackSupport>

#include "mortise/common/parallel.h"

namespace mortise {
namespace {

using Matrix = Eigen::SparseMatrix<double, Eigen::ColMajor, SuiteSparse_long>;
using Triplet = Eigen::Triplet<double, SuiteSparse_long>;

Matrix gather(const CsrView& view, DirectSolver::Kind kind, Eigen::Index size) {
  std::vector<Triplet> entries;
  for (int i = 0; i < view.rows(); ++i) {
    double diagonal = 0;
    for (std::size_t k = view.starts[i]; k < view.starts[i + 1]; ++k) {
      const long long column = view.column_ids[view.columns[k]];
      if (column == view.row_ids[i]) diagonal = view.values[k];
      if (kind == DirectSolver::Kind::indefinite || column <= view.row_ids[i])
        entries.emplace_back(view.row_ids[i], column, view.values[k]);
    }
    if (kind == DirectSolver::Kind::coarse_level)
      entries.emplace_back(view.row_ids[i], view.row_ids[i], diagonal > 0 ? 1e-14 * diagonal : 1);
  }
  if (parallel::size() > 1) entries = parallel::gather_on_root(entries);
  Matrix matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

}  // namespace

struct DirectSolver::Factors {
  Matrix matrix;
  bool indefinite = false;
  Eigen::CholmodDecomposition<Matrix> cholesky;
  Eigen::UmfPackLU<Matrix> lu;
};

DirectSolver::DirectSolver(const CsrView& matrix, Kind kind)
    : factors_(std::make_unique<Factors>()),
      rows_(matrix.rows()),
      counts_(parallel::gather_on_root(std::vector{rows_})),
      ids_(parallel::gather_on_root(matrix.row_ids)) {
  // Ids are consecutive, but for MueLu's levels after repartitioning.
  factors_->matrix = gather(matrix, kind, ids_.empty() ? 0 : *std::max_element(ids_.begin(), ids_.end()) + 1);
  factors_->indefinite = kind == Kind::indefinite;
  factors_->cholesky.cholmod().print = 0;
  bool failed = false;
  if (!ids_.empty() && factors_->indefinite) {
    factors_->lu.compute(factors_->matrix);
    failed = factors_->lu.info() != Eigen::Success;
  }
  if (!ids_.empty() && !factors_->indefinite) {
    factors_->cholesky.analyzePattern(factors_->matrix);
    failed = factors_->cholesky.cholmod().status < 0;
    if (!failed) factors_->cholesky.factorize(factors_->matrix);
    failed = failed || factors_->cholesky.info() != Eigen::Success || factors_->cholesky.cholmod().status < 0;
    factors_->matrix = {};
  }
  if (parallel::max(failed ? 1 : 0) > 0)
    throw Breakdown("the matrix is singular, or its factors do not fit in memory");
}

DirectSolver::~DirectSolver() = default;

void DirectSolver::solve(const double* right_side, double* solution) const {
  const std::vector<int> starts = parallel::offsets(counts_);
  std::vector<double> values(ids_.size());
  MPI_Gatherv(right_side, rows_, MPI_DOUBLE, values.data(), counts_.data(), starts.data(), MPI_DOUBLE, 0,
              MPI_COMM_WORLD);
  if (!ids_.empty()) {
    Eigen::VectorXd vector(count(ids_));
    for (int i = 0; i < count(ids_); ++i) vector[ids_[i]] = values[i];
    vector =
        factors_->indefinite ? factors_->lu.solve(vector).eval() : factors_->cholesky.solve(vector).eval();
    for (int i = 0; i < count(ids_); ++i) values[i] = vector[ids_[i]];
  }
  MPI_Scatterv(values.data(), counts_.data(), starts.data(), MPI_DOUBLE, solution, rows_, MPI_DOUBLE, 0,
               MPI_COMM_WORLD);
}

}  // namespace mortise

#include "mortise/linear_algebra/sparse_factors.h"

#include <fmt/format.h>

#include "mortise/base/memory.h"

namespace mortise {

Breakdown factors_out_of_memory() {
  return Breakdown("the factors do not fit in memory", Breakdown::Kind::too_large);
}

Failure memory_shortage(const char* what, double bytes, int sharers) {
  const double available = memory_available(sharers);
  if (bytes <= available) return {};
  return Breakdown(fmt::format("{} not fit in memory: rank 0 needs about {}, but only {} is available", what,
                               bytes_text(bytes), bytes_text(available)),
                   Breakdown::Kind::too_large);
}

void throw_on_all_ranks(const Communicator& communicator, const Failure& failure) {
  std::string cause = failure ? failure->what() : "";
  communicator.broadcast(cause);
  if (cause.empty()) return;
  const bool is_too_large =
      communicator.any(communicator.is_root() && failure->kind() == Breakdown::Kind::too_large);
  throw Breakdown(cause, is_too_large ? Breakdown::Kind::too_large : Breakdown::Kind::numerical);
}

Failure SparseFactors::factor_indefinite() {
  indefinite = true;
  lu.analyzePattern(matrix);
  if (lu.info() != Eigen::Success) return factors_out_of_memory();
  lu.factorize(matrix);
  if (lu.info() == Eigen::Success) return {};
  return lu.umfpackFactorizeReturncode() == UMFPACK_ERROR_out_of_memory ? factors_out_of_memory()
                                                                        : Breakdown("the matrix is singular");
}

Failure SparseFactors::factor_definite(int sharers) {
  constexpr double bytes_per_factor_entry = 12;
  cholesky.cholmod().print = 0;
  cholesky.cholmod().final_asis = 0;
  cholesky.cholmod().final_ll = 1;  // L D L^T would silently accept a negative pivot.
  indefinite = false;
  if (!std::exchange(is_analysed, true)) cholesky.analyzePattern(matrix);
  if (cholesky.cholmod().status < 0) return factors_out_of_memory();
  if (Failure failure =
          memory_shortage("the factors do", bytes_per_factor_entry * cholesky.cholmod().lnz, sharers))
    return failure;
  for (const double raise : diagonal_raises) {
    matrix.diagonal() *= 1 + raise;
    cholesky.factorize(matrix);
    if (cholesky.cholmod().status < 0) return factors_out_of_memory();
    if (cholesky.info() != Eigen::Success) continue;
    matrix = {};
    return {};
  }
  return Breakdown("the matrix is not positive definite");
}

Eigen::MatrixXd SparseFactors::solve(const Eigen::MatrixXd& right_sides) const {
  return indefinite ? lu.solve(right_sides).eval() : cholesky.solve(right_sides).eval();
}

}  // namespace mortise

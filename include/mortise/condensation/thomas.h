#pragma once

#include <vector>

#include "mortise/base/sparse_row.h"

namespace mortise {

/// The Thomas algorithm, which is the LU factorisation of a band matrix without pivoting. The paper's
/// Algorithm 2 uses it in line 3 to solve D P = M.
///
/// The half bandwidth of D is 0 for dual multipliers, 1 for linear edges and 2 for quadratic ones. A cyclic
/// matrix is reordered as 0, n-1, 1, n-2, ..., which makes it a band of twice the width.
class ThomasSolver {
 public:
  /// Factors the square matrix with these rows.
  ThomasSolver(const std::vector<SparseRow>& rows, bool cyclic);

  /// Returns the magnitude of a row's pivot. If it is small, the factors are useless.
  [[nodiscard]] double pivot(int row) const {
    return std::abs(band_[index(positions_[row], positions_[row])]);
  }

  /// Solves for a right side with few entries. The solution decays away from them, and both sweeps end where
  /// it has fallen to `cutoff`, so the cost is proportional to the number of entries returned.
  SparseRow solve(const SparseRow& right_side, double cutoff);
  /// Overwrites a full right side with the solution.
  void solve_in_place(double* values) const;

 private:
  [[nodiscard]] std::size_t index(int row, int column) const {
    return static_cast<std::size_t>(row) * (2 * width_ + 1) + column - row + width_;
  }
  double& at(int row, int column) { return band_[index(row, column)]; }

  int size_, width_ = 0;
  std::vector<int> positions_, originals_;  // the reordering and its inverse
  std::vector<double> band_, work_;
};

}  // namespace mortise

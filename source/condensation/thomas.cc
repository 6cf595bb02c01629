#include "mortise/condensation/thomas.h"

#include "mortise/base/assertion.h"
#include "mortise/base/containers.h"

namespace mortise {

ThomasSolver::ThomasSolver(const std::vector<SparseRow>& rows, bool cyclic)
    : size_(count(rows)), positions_(size_), originals_(size_), work_(size_) {
  for (int i = 0; i < size_; ++i) {
    positions_[i] = !cyclic ? i : 2 * i < size_ ? 2 * i : 2 * (size_ - 1 - i) + 1;
    originals_[positions_[i]] = i;
  }
  for (int i = 0; i < size_; ++i)
    for (const SparseEntry& entry : rows[i])
      width_ = std::max(width_, std::abs(positions_[i] - positions_[entry.column]));
  band_.resize(static_cast<std::size_t>(size_) * (2 * width_ + 1));
  for (int i = 0; i < size_; ++i)
    for (const SparseEntry& entry : rows[i]) at(positions_[i], positions_[entry.column]) += entry.value;

  for (int k = 0; k < size_; ++k) {
    const int last = std::min(size_ - 1, k + width_);
    for (int i = k + 1; i <= last; ++i) {
      at(i, k) /= at(k, k);
      for (int j = k + 1; j <= last; ++j) at(i, j) -= at(i, k) * at(k, j);
    }
  }
}

SparseRow ThomasSolver::solve(const SparseRow& right_side, double cutoff) {
  MORTISE_ASSERT(!right_side.empty(), "the right side has an entry");
  int first = size_;
  int last = -1;
  for (const SparseEntry& entry : right_side) {
    const int i = positions_[entry.column];
    work_[i] += entry.value;
    first = std::min(first, i);
    last = std::max(last, i);
  }
  // These are the paper's forward and backward sweeps. Each ends once a bandwidth of consecutive entries is
  // negligible.
  int end = first;
  for (int negligible = 0; end < size_ && (end <= last || negligible < width_); ++end) {
    for (int j = std::max(first, end - width_); j < end; ++j) work_[end] -= at(end, j) * work_[j];
    negligible = std::abs(work_[end]) <= cutoff * std::abs(at(end, end)) ? negligible + 1 : 0;
  }
  int i = end - 1;
  for (int negligible = 0; i >= 0 && (i >= first || negligible < width_); --i) {
    for (int j = i + 1; j <= std::min(end - 1, i + width_); ++j) work_[i] -= at(i, j) * work_[j];
    work_[i] /= at(i, i);
    negligible = std::abs(work_[i]) <= cutoff ? negligible + 1 : 0;
  }
  SparseRow solution;
  solution.reserve(std::max(end - i - 1, 0));
  for (++i; i < end; ++i) {
    if (work_[i] != 0) solution.push_back({originals_[i], work_[i]});
    work_[i] = 0;
  }
  return solution;
}

void ThomasSolver::solve_in_place(double* values) const {
  const auto value = [&](int position) -> double& { return values[originals_[position]]; };
  for (int i = 0; i < size_; ++i)
    for (int j = std::max(0, i - width_); j < i; ++j) value(i) -= band_[index(i, j)] * value(j);
  for (int i = size_ - 1; i >= 0; --i) {
    for (int j = i + 1; j <= std::min(size_ - 1, i + width_); ++j) value(i) -= band_[index(i, j)] * value(j);
    value(i) /= band_[index(i, i)];
  }
}

}  // namespace mortise

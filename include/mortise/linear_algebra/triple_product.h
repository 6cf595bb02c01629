#pragma once

// The sparse product P^T A P, formed one row at a time. Condensation and the coarse matrices of multigrid
// both use it.
#include <type_traits>

#include "mortise/linear_algebra/block_matrix.h"

namespace mortise {

/// Sorts the column indices of a row, which must all differ.
void sort_row(int* columns, int size);

/// Sums blocks into one sparse row at a time.
template <class Value>
class RowAccumulator {
 public:
  explicit RowAccumulator(int columns) : slots_(columns, -1) {}

  [[nodiscard]] int size() const { return size_; }

  Value& operator[](int column) {
    int& slot = slots_[column];
    if (slot < 0) {
      if (size_ == capacity_) grow();
      slot = size_++;
      columns_[slot] = column;
    }
    return sums_[slot];
  }

  /// Calls add(sum, block) for each block in a row of `matrix`, with the sum of that block's column. It is
  /// faster than operator[], since it takes no branch that could be mispredicted.
  template <class Entry, class Add>
  void add_row(const SparseBlocks<Entry>& matrix, int row, const Add& add) {
    const int begin = matrix.starts[row];
    const int end = matrix.starts[row + 1];
    while (size_ + end - begin > capacity_) grow();
    // The compiler must assume that a SIMD store aliases any member, so the loop uses local pointers.
    const int* given = matrix.columns.data();
    const Entry* blocks = matrix.blocks.data();
    int* slots = slots_.data();
    int* columns = columns_.data();
    Value* sums = sums_.data();
    int size = size_;
    for (int k = begin; k < end; ++k) {
      const int column = given[k];
      const int is_new = slots[column] < 0 ? 1 : 0;
      const int slot = slots[column] + is_new * (size + 1);
      slots[column] = slot;
      columns[size] = column;
      size += is_new;
      add(sums[slot], blocks[k]);
    }
    size_ = size;
  }

  /// Calls take(column, sum) for each entry, in no order, and starts a new row.
  template <class Take>
  void flush(const Take& take) {
    for (int k = 0; k < size_; ++k) take(columns_[k], sums_[std::exchange(slots_[columns_[k]], -1)]);
    std::fill_n(sums_.begin(), std::exchange(size_, 0), Value{});
  }

  /// Does the same in the order of the columns.
  template <class Take>
  void flush_sorted(const Take& take) {
    sort_row(columns_.data(), size_);
    flush(take);
  }

  /// Makes the entries the next row of `matrix`, and starts a new row.
  void move_to(SparseBlocks<Value>& matrix) {
    flush_sorted([&](int column, const Value& sum) { matrix.add(column, sum); });
    matrix.end_row();
  }

 private:
  [[gnu::noinline]] void grow() {
    capacity_ = 2 * capacity_ + 32;
    columns_.resize(capacity_);
    sums_.resize(capacity_);
  }

  std::vector<int> slots_, columns_;
  std::vector<Value> sums_;
  int size_ = 0, capacity_ = 0;
};

/// Forms the rows of P^T A P. `Weight` is the type of P's blocks: an array of their entries, or a Vec2 for
/// diagonal blocks. Neither A P nor P^T A is stored, since next to a tie they are as large as the result.
template <class Weight>
class TripleProduct {
 public:
  static constexpr std::size_t entries = std::is_same_v<Weight, Vec2> ? 4 : sizeof(Weight) / sizeof(double);
  static constexpr std::size_t height = block_height(entries), width = entries / height;
  using Source = std::array<double, height * height>;
  using Result = std::array<double, width * width>;

  /// Collective. `a` is this rank's part of a sum over all ranks, and must outlive the product. `p` has a row
  /// for each of its columns, and the columns of `p` are ids in `ranges`.
  TripleProduct(const SparseBlocks<Source>& a, SparseBlocks<Weight> p, const OwnershipRanges& ranges);

  [[nodiscard]] const IndexMap& columns() const { return columns_; }
  /// Returns P, with its columns as indices of columns().
  [[nodiscard]] const SparseBlocks<Weight>& weights() const { return p_; }
  /// Gives P up, as weights() has it.
  [[nodiscard]] SparseBlocks<Weight> release_weights() && { return std::move(p_); }
  [[nodiscard]] bool is_empty(int row) const { return starts_[row] == starts_[row + 1] && !receives_[row]; }
  /// Returns how many blocks other ranks have added to this rank's rows.
  [[nodiscard]] std::size_t received() const { return received_.size(); }
  /// Adds one of this rank's rows of the product to `sum`, whose columns are indices of columns().
  void add_row(int row, RowAccumulator<Result>& sum);

 private:
  struct Entry {
    int row, column;
    Result block;
  };
  struct TransposedEntry {
    int row, position;
  };

  void transpose();
  void add_own_part(int row, RowAccumulator<Result>& sum);
  void exchange_foreign_rows();

  const SparseBlocks<Source>& a_;
  SparseBlocks<Weight> p_;
  IndexMap columns_;
  std::vector<int> starts_;  // with transposed_, the rows of P^T
  std::vector<TransposedEntry> transposed_;
  RowAccumulator<std::array<double, height * width>> left_;  // a row of P^T A
  std::vector<Entry> received_;                              // sorted by row
  std::vector<bool> receives_;
};

/// Collective: returns the rows of `p` for the owned ids of `rows` and then for its ghosts, with ids as
/// columns.
template <class Weight>
SparseBlocks<Weight> with_ghost_rows(Distributed<Weight> p, const IndexMap& rows);

/// Collective: returns P^T A P, for a P that has the rows of A. It works in the memory of P, since a copy
/// would set the peak of a run's memory, and leaves P as it was.
template <class Weight>
Distributed<typename TripleProduct<Weight>::Result> galerkin_product(
    const Distributed<typename TripleProduct<Weight>::Source>& a, Distributed<Weight>& p);

}  // namespace mortise

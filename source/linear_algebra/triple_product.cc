#include "mortise/linear_algebra/triple_product.h"

#include "mortise/linear_algebra/simd_blocks.h"
#include "mortise/linear_algebra/simd_dispatch.h"

namespace mortise {
namespace {

void simd_add(Block& sum, const SimdVector<double>& term) {
  simd_store(sum.data(), simd_load(sum.data()) + term);
}

/// Adds w^T b to `sum`, for a diagonal block w.
void add_left_product(Block& sum, Vec2 w, const Block& b) {
  simd_add(sum, simd_load(b.data()) * SimdVector<double>{w.x, w.x, w.y, w.y});
}

/// Adds b w to `sum`, for a diagonal block w.
void add_right_product(Block& sum, const Block& b, Vec2 w) {
  simd_add(sum, simd_load(b.data()) * SimdVector<double>{w.x, w.y, w.x, w.y});
}

/// Adds w^T b to `sum`, for a full block w and a square block b.
template <std::size_t entries, std::size_t square>
void add_left_product(std::array<double, entries>& sum, const std::array<double, entries>& w,
                      const std::array<double, square>& b) {
  constexpr std::size_t height = block_height(entries);
  constexpr std::size_t width = entries / height;
  for (std::size_t i = 0; i < width; ++i) {
    for (std::size_t j = 0; j < height; ++j) {
      double term = w[i] * b[j];
      for (std::size_t k = 1; k < height; ++k) term += w[width * k + i] * b[height * k + j];
      sum[height * i + j] += term;
    }
  }
}

/// Adds b w to `sum`, for a full block w and a block b of the shape of w^T.
template <std::size_t entries, std::size_t square>
void add_right_product(std::array<double, square>& sum, const std::array<double, entries>& b,
                       const std::array<double, entries>& w) {
  constexpr std::size_t height = block_height(entries);
  constexpr std::size_t width = entries / height;
  for (std::size_t i = 0; i < width; ++i) {
    for (std::size_t j = 0; j < width; ++j) {
      double term = b[height * i] * w[j];
      for (std::size_t k = 1; k < height; ++k) term += b[height * i + k] * w[width * k + j];
      sum[width * i + j] += term;
    }
  }
}

}  // namespace

void sort_row(int* columns, int size) {
  constexpr int most_to_count = 256;
  if (size > most_to_count) return std::sort(columns, columns + size);
  // A column's position is the number of smaller ones, and counting those takes no branch that could be
  // mispredicted.
  vectorised([=] {
    using Eight = Register<int, 8>::Type;
    int given[most_to_count];
    std::copy_n(columns, size, given);
    for (int first = 0; first < size; first += 8) {
      Eight own{};
      for (int k = 0; k < 8; ++k) own[k] = given[std::min(first + k, size - 1)];
      Eight positions{};
      for (int k = 0; k < size; ++k) positions -= given[k] < own;
      for (int k = 0; k < 8; ++k) columns[positions[k]] = own[k];
    }
  });
}

template <class Weight>
SparseBlocks<Weight> with_ghost_rows(Distributed<Weight> p, const IndexMap& rows) {
  std::vector<int> asked;
  std::vector<int> askers(rows.communicator().size());
  for (int ghost = rows.owned(); ghost < rows.size(); ++ghost) {
    asked.push_back(rows.id(ghost));
    ++askers[rows.ranges().owner(asked.back())];
  }
  asked = rows.communicator().exchange(asked, askers);

  struct Entry {
    int row, column;
    Weight weight;
  };
  std::vector<Entry> entries;
  std::vector<int> counts(rows.communicator().size());
  for (int rank = 0, next = 0; rank < rows.communicator().size(); ++rank) {
    for (const int end = next + askers[rank]; next < end; ++next) {
      const int row = rows.index(asked[next]);
      for (int k = p.local.starts[row]; k < p.local.starts[row + 1]; ++k, ++counts[rank])
        entries.push_back({asked[next], p.columns.id(p.local.columns[k]), p.local.blocks[k]});
    }
  }
  entries = rows.communicator().exchange(entries, counts);

  SparseBlocks<Weight> all = std::move(p.local);
  all.reserve(rows.size(), all.columns.size() + entries.size());
  for (int& column : all.columns) column = p.columns.id(column);
  for (int ghost = rows.owned(), e = 0; ghost < rows.size(); ++ghost) {
    for (; e < count(entries) && entries[e].row == rows.id(ghost); ++e)
      all.add(entries[e].column, entries[e].weight);
    all.end_row();
  }
  return all;
}

template <class Weight>
TripleProduct<Weight>::TripleProduct(const SparseBlocks<Source>& a, SparseBlocks<Weight> p,
                                     const OwnershipRanges& ranges)
    : a_(a), p_(std::move(p)), left_(p_.rows()), receives_(ranges.owned()) {
  MORTISE_ASSERT(p_.rows() >= a.rows(), "P has a row for each row and column of A");
  const int first = ranges.first();
  const int end = first + ranges.owned();
  std::vector<int> remote;
  for (const int id : p_.columns)
    if (id < first || id >= end) remote.push_back(id);
  columns_ = IndexMap(ranges, std::move(remote));
  for (int& column : p_.columns) column = columns_.index(column);
  transpose();
  if (columns_.communicator().size() > 1) exchange_foreign_rows();
}

template <class Weight>
void TripleProduct<Weight>::transpose() {
  starts_.assign(columns_.size() + 1, 0);
  for (int k = 0; k < p_.starts[a_.rows()]; ++k) ++starts_[p_.columns[k]];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  transposed_.resize(starts_.back());
  for (int row = a_.rows() - 1; row >= 0; --row)
    for (int k = p_.starts[row]; k < p_.starts[row + 1]; ++k)
      transposed_[--starts_[p_.columns[k]]] = {row, k};
}

template <class Weight>
void TripleProduct<Weight>::add_own_part(int row, RowAccumulator<Result>& sum) {
  vectorised([&] {
    for (int t = starts_[row]; t < starts_[row + 1]; ++t) {
      const Weight weight = p_.blocks[transposed_[t].position];
      left_.add_row(a_, transposed_[t].row,
                    [&](auto& left, const Source& block) { add_left_product(left, weight, block); });
    }
    left_.flush([&](int middle, auto left) {
      sum.add_row(p_, middle,
                  [&](Result& result, const Weight& weight) { add_right_product(result, left, weight); });
    });
  });
}

/// Sends this rank's contributions to other ranks' rows. Those that arrive may have columns that P has not,
/// so the ghosts are renumbered.
template <class Weight>
void TripleProduct<Weight>::exchange_foreign_rows() {
  std::vector<int> remote;
  std::vector<int> counts(columns_.communicator().size());
  RowAccumulator<Result> sum(columns_.size());
  for (int ghost = columns_.owned(); ghost < columns_.size(); ++ghost) {
    remote.push_back(columns_.id(ghost));
    int& sent = counts[columns_.ranges().owner(remote.back())];
    add_own_part(ghost, sum);
    sum.flush([&](int column, const Result& block) {
      received_.push_back({remote.back(), columns_.id(column), block});
      ++sent;
    });
  }
  received_ = columns_.communicator().exchange(received_, counts);
  for (const Entry& entry : received_)
    if (columns_.index(entry.column) < 0) remote.push_back(entry.column);
  const IndexMap before = std::exchange(columns_, IndexMap(columns_.ranges(), std::move(remote)));
  for (int& column : p_.columns) column = columns_.index(before.id(column));
  for (Entry& entry : received_) {
    entry.row = columns_.index(entry.row);
    entry.column = columns_.index(entry.column);
    receives_[entry.row] = true;
  }
  std::stable_sort(received_.begin(), received_.end(),
                   [](const Entry& a, const Entry& b) { return a.row < b.row; });
}

template <class Weight>
void TripleProduct<Weight>::add_row(int row, RowAccumulator<Result>& sum) {
  add_own_part(row, sum);
  if (!receives_[row]) return;
  auto entry =
      std::partition_point(received_.begin(), received_.end(), [&](const Entry& e) { return e.row < row; });
  for (; entry != received_.end() && entry->row == row; ++entry) add_to(sum[entry->column], entry->block);
}

template <class Weight>
Distributed<typename TripleProduct<Weight>::Result> galerkin_product(
    const Distributed<typename TripleProduct<Weight>::Source>& a, Distributed<Weight>& p) {
  MORTISE_ASSERT(p.local.rows() == a.local.rows(), "P and A have the same rows");
  using Result = typename TripleProduct<Weight>::Result;
  TripleProduct<Weight> product(a.local, with_ghost_rows<Weight>({p.columns, std::move(p.local)}, a.columns),
                                p.columns.ranges());
  Distributed<Result> result{product.columns(), {}};
  result.local.reserve(result.columns.owned(), a.local.columns.size() / 2);
  RowAccumulator<Result> sum(result.columns.size());
  for (int row = 0; row < result.columns.owned(); ++row) {
    product.add_row(row, sum);
    sum.move_to(result.local);
  }
  // P loses the rows of the ghosts again, and gets its own numbering of the columns back.
  p.local = std::move(product).release_weights();
  p.local.starts.resize(a.local.rows() + 1);
  p.local.columns.resize(p.local.starts.back());
  p.local.blocks.resize(p.local.starts.back());
  for (int& column : p.local.columns)
    if (column >= result.columns.owned()) column = p.columns.index(result.columns.id(column));
  return result;
}

template BlockRows with_ghost_rows(BlockMatrix, const IndexMap&);
template class TripleProduct<Vec2>;
template class TripleProduct<Block>;
template class TripleProduct<std::array<double, 1>>;
template Distributed<std::array<double, 1>> galerkin_product(const Distributed<std::array<double, 1>>&,
                                                             Distributed<std::array<double, 1>>&);
template BlockMatrix galerkin_product(const BlockMatrix&, Distributed<Vec2>&);
template BlockMatrix galerkin_product(const BlockMatrix&, BlockMatrix&);
template Distributed<AggregateBlock> galerkin_product(const BlockMatrix&, Distributed<WideBlock>&);
template Distributed<AggregateBlock> galerkin_product(const Distributed<AggregateBlock>&,
                                                      Distributed<AggregateBlock>&);

}  // namespace mortise

#pragma once

// Parallel loops with replicated results, for code that does not depend on MPI.
#include <functional>
#include <type_traits>
#include <vector>

#include "mortise/base/assertion.h"
#include "mortise/base/rows.h"

namespace mortise {

/// Divides work among ranks that all need the whole result. Communicator::work_split() makes one for MPI. The
/// default one does all work on this rank.
struct WorkSplit {
  using Allocator = std::function<void*(std::size_t bytes)>;

  struct Range {
    int first = 0, end = 0;

    [[nodiscard]] bool holds(int i) const { return i >= first && i < end; }
  };

  int part = 0, parts = 1;  ///< This rank, and the number of ranks.
  /// Gathers the bytes of all ranks, in their order, into the buffer that `allocate` returns.
  std::function<void(const void* own, std::size_t bytes, const Allocator& allocate)> gather;

  /// Returns this rank's contiguous share of the integers below `size`.
  [[nodiscard]] Range own(int size) const {
    MORTISE_ASSERT(size >= 0 && part >= 0 && part < parts,
                   "the size is not negative, and this rank is one of the parts");
    const auto start = [&](long long p) { return static_cast<int>(size * p / parts); };
    return {start(part), start(part + 1)};
  }

  /// Collective: returns the items of all ranks, in the order of the ranks.
  template <class Item>
  [[nodiscard]] std::vector<Item> join(std::vector<Item> items) const {
    static_assert(std::is_trivially_copyable_v<Item> && alignof(Item) >= alignof(int));
    if (parts == 1) return items;
    MORTISE_ASSERT(gather != nullptr, "a split among several ranks has a gather function");
    std::vector<Item> all;
    gather(items.data(), items.size() * sizeof(Item), [&](std::size_t bytes) {
      all.resize(bytes / sizeof(Item));
      return all.data();
    });
    return all;
  }

  /// Collective: returns the rows of all ranks, in the order of the ranks.
  template <class Item>
  [[nodiscard]] Rows<Item> join(Rows<Item> rows) const {
    std::vector<int>& lengths = rows.starts;
    std::adjacent_difference(lengths.begin(), lengths.end(), lengths.begin());
    if (part > 0) lengths.erase(lengths.begin());
    std::vector<int> starts = join(std::move(lengths));
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    return {std::move(starts), join(std::move(rows.items))};
  }

  /// Collective: returns the position of this rank's first item in the result of join(), if it has so many.
  [[nodiscard]] int first_in_join(int own_items) const {
    const std::vector<int> counts = join(std::vector{own_items});
    return std::accumulate(counts.begin(), counts.begin() + part, 0);
  }

  /// Collective: returns the vector or Rows of everything that add(i, result) appends, for each i below
  /// `size` in ascending order. `add` should not throw, since the other ranks would not learn of it.
  template <class Result, class Add>
  [[nodiscard]] Result collect(int size, const Add& add) const {
    Result result;
    for (auto [i, end] = own(size); i < end; ++i) add(i, result);
    return join(std::move(result));
  }
};

}  // namespace mortise

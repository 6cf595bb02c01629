#pragma once

#include <cstdint>
#include <vector>

#include "mortise/base/assertion.h"
#include "mortise/base/containers.h"

namespace mortise {

/// The indices of those entries of a large array that this rank stores. The entries keep their order, and
/// position() finds one in constant time. That takes a bit and a half for each entry of the whole array.
class IndexSubset {
 public:
  /// Makes the subset that has every index, so that a position is the index itself.
  IndexSubset() = default;
  /// `members` are below `whole_size`. They may be in any order, and may repeat.
  IndexSubset(int whole_size, const std::vector<int>& members)
      : whole_size_(whole_size), words_(whole_size / word_size + 1) {
    for (const int index : members) words_[index / word_size] |= bit(index);
    members_before_.reserve(words_.size());
    int before = 0;
    for (const std::uint64_t word : words_)
      members_before_.push_back(std::exchange(before, before + __builtin_popcountll(word)));
  }

  [[nodiscard]] bool has(int index) const {
    return words_.empty() || (words_[index / word_size] & bit(index)) != 0;
  }
  /// Returns the position of a member among the stored entries.
  [[nodiscard]] int position(int index) const {
    if (words_.empty()) return index;
    MORTISE_ASSERT(has(index), "this rank stores the entry");
    return members_before_[index / word_size] +
           __builtin_popcountll(words_[index / word_size] & (bit(index) - 1));
  }
  /// Returns the size of the whole array. `stored` is the number of stored entries, here and in members().
  [[nodiscard]] int whole_size(int stored) const { return words_.empty() ? stored : whole_size_; }
  /// Returns the members in ascending order.
  [[nodiscard]] std::vector<int> members(int stored) const {
    return words_.empty() ? first_integers(stored) : listed();
  }

  /// Returns the members' entries of a whole array.
  template <class T>
  [[nodiscard]] std::vector<T> pick(const std::vector<T>& whole) const {
    if (words_.empty()) return whole;
    MORTISE_ASSERT(count(whole) == whole_size_, "the array is whole");
    std::vector<T> entries;
    const std::vector<int> indices = listed();
    entries.reserve(indices.size());
    for (const int index : indices) entries.push_back(whole[index]);
    return entries;
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(whole_size_, words_, members_before_);
  }

 private:
  static constexpr int word_size = 64;
  static std::uint64_t bit(int index) { return std::uint64_t{1} << static_cast<unsigned>(index % word_size); }

  [[nodiscard]] std::vector<int> listed() const {
    std::vector<int> indices;
    for (int w = 0; w < count(words_); ++w)
      for (std::uint64_t word = words_[w]; word != 0; word &= word - 1)
        indices.push_back(w * word_size + __builtin_ctzll(word));
    return indices;
  }

  int whole_size_ = 0;
  std::vector<std::uint64_t> words_;  // one bit for each index; empty if all are members
  std::vector<int> members_before_;   // by word
};

}  // namespace mortise

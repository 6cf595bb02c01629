#pragma once

#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include <mpi.h>

#include "mortise/base/assertion.h"
#include "mortise/base/containers.h"
#include "mortise/base/mpi/work_split.h"

namespace mortise {

/// Returns the MPI type of a record that can be copied as bytes.
template <class T>
MPI_Datatype mpi_datatype() {
  static_assert(std::is_trivially_copyable_v<T>);
  if constexpr (std::is_same_v<T, double>) return MPI_DOUBLE;
  if constexpr (std::is_same_v<T, int>) return MPI_INT;
  if constexpr (std::is_same_v<T, long long>) return MPI_LONG_LONG;
  static MPI_Datatype type = [] {
    MPI_Datatype bytes{};
    MPI_Type_contiguous(sizeof(T), MPI_BYTE, &bytes);
    MPI_Type_commit(&bytes);
    return bytes;
  }();
  return type;
}

/// Returns the running totals of `counts`, starting from 0, so the result is one entry longer.
std::vector<int> running_totals(const std::vector<int>& counts);

/// An MPI communicator with collective operations on plain vectors. It does not own its handle, and is cheap
/// to copy. Every function but handle(), rank(), size() and is_root() is collective.
class Communicator {
 public:
  /// Makes the communicator of this rank alone. Its reductions, gather_all() and exchange() work without MPI.
  Communicator() = default;
  explicit Communicator(MPI_Comm handle);
  /// Returns the communicator of all ranks. Only the program's entry points ask for it, and pass it down.
  static Communicator world();

  [[nodiscard]] MPI_Comm handle() const { return handle_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }

  void barrier() const { MPI_Barrier(handle_); }

  template <class T>
  [[nodiscard]] T sum(T value) const {
    return reduce(value, MPI_SUM);
  }
  template <class T>
  [[nodiscard]] T max(T value) const {
    return reduce(value, MPI_MAX);
  }
  template <class T>
  [[nodiscard]] T min(T value) const {
    return reduce(value, MPI_MIN);
  }
  /// Returns whether `condition` is true on at least one rank.
  [[nodiscard]] bool any(bool condition) const { return max(condition ? 1 : 0) > 0; }
  /// Returns the flags that at least one rank has set.
  [[nodiscard]] std::vector<bool> on_any_rank(const std::vector<bool>& flags) const;
  /// Returns the lowest of the ranks that have the least value.
  [[nodiscard]] int rank_of_least(double value) const { return min(min(value) == value ? rank_ : size_); }

  /// Reduces an array entry by entry, in place. Each item must consist of Numbers alone.
  template <class Number, class Array>
  void reduce_each(Array& items, MPI_Op operation) const {
    if (size_ == 1) return;
    const std::size_t bytes = items.size() * sizeof(*items.data());
    MPI_Allreduce(MPI_IN_PLACE, items.data(), static_cast<int>(bytes / sizeof(Number)),
                  mpi_datatype<Number>(), operation, handle_);
  }

  void broadcast(std::string& bytes, int root = 0) const;
  /// Gives each rank the bytes that `part_for` makes for it on rank 0. That rank holds one part at a time,
  /// and makes none for itself, so its result is empty.
  [[nodiscard]] std::string hand_out(const std::function<std::string(int rank)>& part_for) const;

  /// Returns every rank's number, in the order of the ranks.
  [[nodiscard]] std::vector<int> gather_counts(int own) const;

  /// Returns every rank's items, in the order of the ranks.
  template <class T>
  [[nodiscard]] std::vector<T> gather_all(const std::vector<T>& items) const {
    if (size_ == 1) return items;
    const std::vector<int> counts = gather_counts(count(items));
    const std::vector<int> starts = running_totals(counts);
    std::vector<T> all(starts.back());
    MPI_Allgatherv(items.data(), count(items), mpi_datatype<T>(), all.data(), counts.data(), starts.data(),
                   mpi_datatype<T>(), handle_);
    return all;
  }

  /// Returns every rank's items on rank 0, and nothing on the other ranks.
  template <class T>
  [[nodiscard]] std::vector<T> gather_on_root(const std::vector<T>& items) const {
    std::vector<int> counts(size_);
    counts[0] = count(items);
    return exchange(items, counts);
  }

  /// Sends the first counts[0] items to rank 0, the next counts[1] to rank 1, and so on. Returns the items
  /// that arrive, and overwrites `counts` with the number that came from each rank. Messages pass only
  /// between the ranks that have items for each other.
  template <class T>
  [[nodiscard]] std::vector<T> exchange(const std::vector<T>& items, std::vector<int>& counts) const {
    MORTISE_ASSERT(count(counts) == size_, "there is one count for each rank");
    MORTISE_ASSERT(running_totals(counts).back() == count(items), "the counts add up to the number of items");
    if (size_ == 1) return items;
    std::vector<T> received;
    exchange_items(items.data(), mpi_datatype<T>(), sizeof(T), counts, [&](int size) {
      received.resize(size);
      return received.data();
    });
    return received;
  }

  /// Sends questions as exchange() does, and returns the answers in the same order. The rank that gets a
  /// question answers it with the vector of Items that answer(question) returns.
  template <class Item, class Question, class Answer>
  [[nodiscard]] Rows<Item> ask(const std::vector<Question>& questions, std::vector<int> counts,
                               const Answer& answer) const {
    const std::vector<Question> asked = exchange(questions, counts);
    std::vector<int> lengths;
    std::vector<Item> items;
    std::vector<int> item_counts(size_);
    for (int rank = 0; rank < size_; ++rank) {
      for (int k = 0; k < counts[rank]; ++k) {
        const std::vector<Item> reply = answer(asked[lengths.size()]);
        lengths.push_back(count(reply));
        append(items, reply);
        item_counts[rank] += count(reply);
      }
    }
    return {running_totals(exchange(lengths, counts)), exchange(items, item_counts)};
  }

  /// Returns a split of work among these ranks, for the modules that do not depend on MPI.
  [[nodiscard]] WorkSplit work_split() const;

  /// The ranks that run on the same machine as this one, and so share its memory.
  struct Machine {
    int ranks = 1;
    bool has_root = true;
  };
  [[nodiscard]] Machine this_machine() const;

  /// Runs `work`, which must not communicate. If it throws an InputError or an OutputError on any rank, the
  /// error of the lowest such rank is thrown on all of them.
  void together(const std::function<void()>& work) const;
  /// Does the same as together(), for work that only rank 0 does.
  void on_root(const std::function<void()>& work) const;

  struct Failure {
    std::string message;
    bool known_to_all = true;
  };
  /// Runs a call into a library that communicates, and that may throw a logic or runtime error on any rank.
  /// Returns the error of the lowest such rank on all of them. If the other ranks do not leave the call
  /// within `patience` seconds, they are taken to be waiting inside it for this rank, which then returns
  /// alone and must end the program.
  [[nodiscard]] std::optional<Failure> failure_of(const std::function<void()>& call,
                                                  double patience = 10) const;

 private:
  template <class T>
  [[nodiscard]] T reduce(T value, MPI_Op operation) const {
    if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, mpi_datatype<T>(), operation, handle_);
    return value;
  }

  /// Does the work of exchange(). allocate(size) returns the memory for the items that arrive.
  void exchange_items(const void* items, MPI_Datatype type, std::size_t item_bytes, std::vector<int>& counts,
                      const std::function<void*(int)>& allocate) const;

  MPI_Comm handle_ = MPI_COMM_SELF;
  int rank_ = 0, size_ = 1;
};

/// Bad input that one rank has found while the others wait inside a library, so that they cannot be told.
class LoneInputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace mortise

#include "mortise/base/mpi/communicator.h"

#include <cstdint>

#include "mortise/base/memory.h"
#include "mortise/mortise.h"

namespace mortise {
namespace {

/// Calls transfer(start, size) for consecutive pieces of `bytes`, since MPI's counts are ints.
void in_pieces(std::string& bytes, const std::function<void(char*, int)>& transfer) {
  constexpr std::size_t most_at_once = 1U << 30U;
  for (std::size_t done = 0; done < bytes.size(); done += most_at_once)
    transfer(&bytes[done], static_cast<int>(std::min(most_at_once, bytes.size() - done)));
}

}  // namespace

std::vector<int> running_totals(const std::vector<int>& counts) {
  std::vector<int> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  return starts;
}

Communicator::Communicator(MPI_Comm handle) : handle_(handle) {
  MPI_Comm_rank(handle, &rank_);
  MPI_Comm_size(handle, &size_);
}

Communicator Communicator::world() { return Communicator(MPI_COMM_WORLD); }

void Communicator::broadcast(std::string& bytes, int root) const {
  MORTISE_ASSERT(root >= 0 && root < size_, "the root is a rank of the communicator");
  std::uint64_t length = bytes.size();
  MPI_Bcast(&length, 1, MPI_UINT64_T, root, handle_);
  bytes.resize(length);
  in_pieces(bytes, [&](char* piece, int size) { MPI_Bcast(piece, size, MPI_CHAR, root, handle_); });
}

std::string Communicator::hand_out(const std::function<std::string(int)>& part_for) const {
  constexpr int tag = 7303;
  std::string bytes;
  std::uint64_t length = 0;
  if (!is_root()) {
    MPI_Recv(&length, 1, MPI_UINT64_T, 0, tag, handle_, MPI_STATUS_IGNORE);
    bytes.resize(length);
    in_pieces(bytes, [&](char* piece, int size) {
      MPI_Recv(piece, size, MPI_CHAR, 0, tag, handle_, MPI_STATUS_IGNORE);
    });
    return bytes;
  }
  for (int rank = 1; rank < size_; ++rank) {
    bytes = part_for(rank);
    length = bytes.size();
    MPI_Send(&length, 1, MPI_UINT64_T, rank, tag, handle_);
    in_pieces(bytes, [&](char* piece, int size) { MPI_Send(piece, size, MPI_CHAR, rank, tag, handle_); });
  }
  return {};
}

std::vector<bool> Communicator::on_any_rank(const std::vector<bool>& flags) const {
  if (size_ == 1) return flags;
  std::vector<unsigned char> bytes(flags.begin(), flags.end());
  MPI_Allreduce(MPI_IN_PLACE, bytes.data(), count(bytes), MPI_UNSIGNED_CHAR, MPI_BOR, handle_);
  return {bytes.begin(), bytes.end()};
}

std::vector<int> Communicator::gather_counts(int own) const {
  std::vector<int> counts(size_, own);
  if (size_ > 1) MPI_Allgather(&own, 1, MPI_INT, counts.data(), 1, MPI_INT, handle_);
  return counts;
}

void Communicator::exchange_items(const void* items, MPI_Datatype type, std::size_t item_bytes,
                                  std::vector<int>& counts, const std::function<void*(int)>& allocate) const {
  constexpr int tag = 7302;
  // This tells each rank how many will send to it. No rank gets its answer until all have finished the
  // previous exchange, so the messages of two exchanges cannot mix.
  std::vector<int> sends_to(size_);
  for (int r = 0; r < size_; ++r) sends_to[r] = counts[r] > 0 ? 1 : 0;
  int senders = 0;
  MPI_Reduce_scatter_block(sends_to.data(), &senders, 1, MPI_INT, MPI_SUM, handle_);

  std::vector<MPI_Request> requests;
  std::vector<int> starts = running_totals(counts);
  for (int r = 0; r < size_; ++r)
    if (const int size = std::exchange(counts[r], 0); size > 0)
      MPI_Isend(static_cast<const char*>(items) + starts[r] * item_bytes, size, type, r, tag, handle_,
                &requests.emplace_back());
  std::vector<MPI_Message> messages(size_);
  for (int k = 0; k < senders; ++k) {
    MPI_Message message{};
    MPI_Status status;
    MPI_Mprobe(MPI_ANY_SOURCE, tag, handle_, &message, &status);
    MPI_Get_count(&status, type, &counts[status.MPI_SOURCE]);
    messages[status.MPI_SOURCE] = message;
  }
  starts = running_totals(counts);
  char* const received = static_cast<char*>(allocate(starts.back()));
  for (int r = 0; r < size_; ++r)
    if (counts[r] > 0)
      MPI_Imrecv(received + starts[r] * item_bytes, counts[r], type, &messages[r], &requests.emplace_back());
  MPI_Waitall(count(requests), requests.data(), MPI_STATUSES_IGNORE);
}

WorkSplit Communicator::work_split() const {
  return {rank_, size_, [*this](const void* own, std::size_t bytes, const WorkSplit::Allocator& allocate) {
            // MPI's counts are ints, so counting in ints and not in bytes allows four times as much data.
            const std::vector<int> counts = gather_counts(static_cast<int>(bytes / sizeof(int)));
            const std::vector<int> starts = running_totals(counts);
            MPI_Allgatherv(own, counts[rank_], MPI_INT, allocate(sizeof(int) * starts.back()), counts.data(),
                           starts.data(), MPI_INT, handle_);
          }};
}

Communicator::Machine Communicator::this_machine() const {
  MPI_Comm shared{};
  MPI_Comm_split_type(handle_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &shared);
  const Communicator neighbours(shared);
  const Machine machine{neighbours.size(), neighbours.any(is_root())};
  MPI_Comm_free(&shared);
  return machine;
}

void Communicator::together(const std::function<void()>& work) const {
  std::string report;  // A letter for the kind of error is followed by its message.
  try {
    work();
  } catch (const InputError& error) {
    report = std::string("i") + error.what();
  } catch (const OutputError& error) {
    report = std::string("o") + error.what();
  }
  const int first = min(report.empty() ? size_ : rank_);
  if (first == size_) return;
  broadcast(report, first);
  if (report[0] == 'i') throw InputError(report.substr(1));
  throw OutputError(report.substr(1));
}

void Communicator::on_root(const std::function<void()>& work) const {
  together([&] {
    if (is_root()) work();
  });
}

std::optional<Communicator::Failure> Communicator::failure_of(const std::function<void()>& call,
                                                              double patience) const {
  // The ranks compare notes on a duplicate, where that cannot be mistaken for one of the library's messages.
  MPI_Comm duplicate{};
  MPI_Comm_dup(handle_, &duplicate);
  static int first = 0;  // The buffer must outlive a request that is never answered.
  std::optional<std::string> message;
  try {
    call();
  } catch (const std::logic_error& error) {
    message = error.what();
  } catch (const std::runtime_error& error) {
    message = error.what();
  }
  if (message && is_out_of_memory_message(*message)) throw std::bad_alloc();
  first = message ? rank_ : size_;
  MPI_Request request{};
  MPI_Iallreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, duplicate, &request);
  const double deadline = MPI_Wtime() + patience;
  for (int done = 0; message && done == 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE))
    if (MPI_Wtime() > deadline) return Failure{*message, false};
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  MPI_Comm_free(&duplicate);
  if (first == size_) return std::nullopt;
  Failure failure{message.value_or("")};
  broadcast(failure.message, first);
  return failure;
}

}  // namespace mortise

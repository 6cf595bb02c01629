// The Factorisation whose entries, factors and work are divided among the ranks.
#include <dmumps_c.h>
#include <fmt/format.h>

#include "mortise/base/memory.h"
#include "mortise/linear_algebra/factorisation.h"
#include "mortise/linear_algebra/sparse_factors.h"

namespace mortise {
namespace {

/// One instance of MUMPS. Its manual defines the numbers of the jobs, controls and results, which count
/// from 1.
class Mumps {
 public:
  enum class Job { end = -2, start = -1, analyse = 1, factor = 2, solve = 3 };

  Mumps(const Communicator& communicator, bool is_definite) {
    data.comm_fortran = MPI_Comm_c2f(communicator.handle());
    data.par = 1;
    data.sym = is_definite ? 1 : 0;
    run(Job::start);
    for (const int stream : {1, 2, 3, 4}) control(stream) = 0;
    control(18) = 3;   // Each rank gives its own entries.
    control(20) = 10;  // It gives its own rows of the right side too.
    control(21) = 1;   // The solution stays on the ranks that have computed it.
  }
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;
  ~Mumps() { run(Job::end); }

  /// Collective: returns the status of all ranks, which is negative after an error.
  int run(Job job) {
    data.job = static_cast<int>(job);
    dmumps_c(&data);
    return data.infog[0];
  }
  int& control(int number) { return data.icntl[number - 1]; }
  [[nodiscard]] int own_result(int number) const { return data.info[number - 1]; }
  [[nodiscard]] int global_result(int number) const { return data.infog[number - 1]; }

  DMUMPS_STRUC_C data{};
};

bool is_out_of_memory(int status) { return status == -5 || status == -7 || status == -13; }
bool is_singular(int status) { return status == -6 || status == -10 || status == -40; }
bool needs_more_workspace(int status) {
  return status == -8 || status == -9 || status == -17 || status == -20;
}

void throw_if_failed(int status) {
  if (status >= 0) return;
  if (is_out_of_memory(status) || needs_more_workspace(status)) throw factors_out_of_memory();
  throw Breakdown(is_singular(status) ? "the matrix is singular"
                                      : fmt::format("MUMPS reports the error {}", status));
}

/// Collective: throws a Breakdown unless each rank has the memory for its own `bytes`.
void check_memory(const Communicator& communicator, double bytes) {
  // The ranks of a machine share its memory, and their parts of the factors are about even.
  const double mean = communicator.sum(bytes) / communicator.size();
  const double largest = communicator.max(bytes);
  const int sharers = communicator.this_machine().ranks;
  if (communicator.any(mean > memory_available(sharers) || bytes > memory_available(1)))
    throw Breakdown(
        fmt::format("the factors do not fit in memory: a rank needs up to {}", bytes_text(largest)),
        Breakdown::Kind::too_large);
}

/// Collective: factors the matrix that has been analysed, and returns the status. The workspace is only an
/// estimate, since pivoting and the scheduling of the ranks are decided on the way, so it grows if need be.
int factor_analysed(Mumps& mumps) {
  constexpr int most_spare_percent = 1000;
  int status = mumps.run(Mumps::Job::factor);
  while (needs_more_workspace(status) && mumps.control(14) < most_spare_percent) {
    mumps.control(14) = 2 * mumps.control(14) + 20;
    status = mumps.run(Mumps::Job::factor);
  }
  return status;
}

void factor_analysed_definite(Mumps& mumps) {
  const DMUMPS_STRUC_C& data = mumps.data;
  for (const double raise : diagonal_raises) {
    for (MUMPS_INT8 k = 0; k < data.nnz_loc; ++k)
      if (data.irn_loc[k] == data.jcn_loc[k]) data.a_loc[k] *= 1 + raise;
    const int status = factor_analysed(mumps);
    if (is_singular(status)) continue;
    throw_if_failed(status);
    const int negative_pivots = mumps.global_result(12);
    if (negative_pivots == 0) return;
  }
  throw Breakdown("the matrix is not positive definite");
}

class MumpsFactorisation : public Factorisation {
 public:
  explicit MumpsFactorisation(tpetra::RCP<const tpetra::Map> rows)
      : map_(std::move(rows)),
        communicator_(tpetra::communicator_of(*map_)),
        own_rows_(tpetra::global_ids(*map_)) {
    for (int& row : own_rows_) ++row;
    own_rows_.reserve(1);  // MUMPS rejects a null pointer.
  }

  void factor(std::vector<Entry> entries, bool is_definite) override {
    std::vector<int> rows(entries.size());
    std::vector<int> columns(entries.size());
    std::vector<double> values(entries.size());
    for (std::size_t k = 0; k < entries.size(); ++k) {
      rows[k] = entries[k].row() + 1;
      columns[k] = entries[k].col() + 1;
      values[k] = entries[k].value();
    }
    entries = std::vector<Entry>();
    to_owners_.reset();
    Mumps& mumps = mumps_.emplace(communicator_, is_definite);
    mumps.data.n = static_cast<int>(map_->getGlobalNumElements());
    mumps.data.nnz_loc = static_cast<MUMPS_INT8>(values.size());
    mumps.data.irn_loc = rows.data();
    mumps.data.jcn_loc = columns.data();
    mumps.data.a_loc = values.data();
    throw_if_failed(mumps.run(Mumps::Job::analyse));
    check_memory(communicator_, 1e6 * mumps.own_result(15));
    if (is_definite)
      factor_analysed_definite(mumps);
    else
      throw_if_failed(factor_analysed(mumps));
    // The solves do not read the entries again.
    mumps.data.irn_loc = mumps.data.jcn_loc = nullptr;
    mumps.data.a_loc = nullptr;
  }

  Eigen::MatrixXd solve(const Eigen::MatrixXd& right_sides) override {
    MORTISE_ASSERT(mumps_ && right_sides.rows() == count(own_rows_), "there are factors for these rows");
    // MUMPS wants arrays that are not null even on a rank without rows, so each has a spare row.
    Eigen::MatrixXd given(right_sides.rows() + 1, right_sides.cols());
    given.topRows(right_sides.rows()) = right_sides;
    const int solved = mumps_->own_result(23);
    std::vector<int> solved_rows(solved + 1);
    Eigen::MatrixXd values(solved + 1, given.cols());
    DMUMPS_STRUC_C& data = mumps_->data;
    data.nrhs = static_cast<int>(given.cols());
    data.nloc_rhs = count(own_rows_);
    data.lrhs_loc = count(own_rows_) + 1;
    data.irhs_loc = own_rows_.data();
    data.rhs_loc = given.data();
    data.lsol_loc = solved + 1;
    data.isol_loc = solved_rows.data();
    data.sol_loc = values.data();
    throw_if_failed(mumps_->run(Mumps::Job::solve));

    // The factors decide which rank computes a row, so that is the same in each of their solves.
    if (!to_owners_) {
      std::vector<long long> ids(solved);
      for (int i = 0; i < solved; ++i) ids[i] = solved_rows[i] - 1;
      to_owners_.emplace(tpetra::make_map(communicator_, ids), map_);
    }
    tpetra::Vector computed(to_owners_->getSourceMap(), false);
    tpetra::Vector owned(map_, false);
    Eigen::MatrixXd solutions(right_sides.rows(), right_sides.cols());
    for (int k = 0; k < solutions.cols(); ++k) {
      tpetra::copy_in(values.col(k).data(), computed);
      owned.doExport(computed, *to_owners_, Tpetra::INSERT);
      tpetra::copy_out(owned, solutions.col(k).data());
    }
    return solutions;
  }

 private:
  tpetra::RCP<const tpetra::Map> map_;
  Communicator communicator_;
  std::vector<int> own_rows_;  // They count from 1.
  std::optional<Mumps> mumps_;
  std::optional<Tpetra::Export<int, long long>> to_owners_;
};

}  // namespace

std::unique_ptr<Factorisation> make_mumps_factorisation(const tpetra::RCP<const tpetra::Map>& rows) {
  return std::make_unique<MumpsFactorisation>(rows);
}

}  // namespace mortise

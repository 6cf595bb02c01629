// The Factorisation that gathers a matrix and its right sides on rank 0.
#include "mortise/linear_algebra/factorisation.h"
#include "mortise/linear_algebra/sparse_factors.h"

namespace mortise {
namespace {

class RootFactorisation : public Factorisation {
 public:
  RootFactorisation(const tpetra::Map& rows, bool refines)
      : communicator_(tpetra::communicator_of(rows)),
        own_rows_(static_cast<int>(tpetra::local_size(rows))),
        counts_(communicator_.gather_on_root(std::vector{own_rows_})),
        starts_(running_totals(counts_)),
        ids_(communicator_.gather_on_root(tpetra::global_ids(rows))) {
    if (!refines) factors_.lu.umfpackControl()(UMFPACK_IRSTEP) = 0;
  }

  void factor(std::vector<Entry> entries, bool is_definite) override {
    if (communicator_.size() > 1) entries = communicator_.gather_on_root(entries);
    factors_.matrix.resize(count(ids_), count(ids_));
    factors_.matrix.setFromTriplets(entries.begin(), entries.end());
    entries = std::vector<Entry>();
    throw_on_all_ranks(communicator_, ids_.empty()  ? Failure()
                                      : is_definite ? factors_.factor_definite()
                                                    : factors_.factor_indefinite());
  }

  Eigen::MatrixXd solve(const Eigen::MatrixXd& right_sides) override {
    Eigen::MatrixXd whole(count(ids_), right_sides.cols());
    std::vector<double> in_transit(ids_.size());
    for (int k = 0; k < whole.cols(); ++k) {
      MPI_Gatherv(right_sides.col(k).data(), own_rows_, MPI_DOUBLE, in_transit.data(), counts_.data(),
                  starts_.data(), MPI_DOUBLE, 0, communicator_.handle());
      for (int i = 0; i < count(ids_); ++i) whole(ids_[i], k) = in_transit[i];
    }
    if (!ids_.empty()) whole = factors_.solve(whole);
    Eigen::MatrixXd solutions(own_rows_, whole.cols());
    for (int k = 0; k < whole.cols(); ++k) {
      for (int i = 0; i < count(ids_); ++i) in_transit[i] = whole(ids_[i], k);
      MPI_Scatterv(in_transit.data(), counts_.data(), starts_.data(), MPI_DOUBLE, solutions.col(k).data(),
                   own_rows_, MPI_DOUBLE, 0, communicator_.handle());
    }
    return solutions;
  }

 private:
  Communicator communicator_;
  int own_rows_;
  std::vector<int> counts_, starts_;  // On rank 0: the number of rows of each rank, and their running totals.
  // On rank 0: the global rows, in the order in which they arrive. That is ascending, except from a saddle
  // point system or a level that MueLu has repartitioned.
  std::vector<int> ids_;
  SparseFactors factors_;
};

}  // namespace

std::unique_ptr<Factorisation> make_root_factorisation(const tpetra::Map& rows, bool refines) {
  return std::make_unique<RootFactorisation>(rows, refines);
}

}  // namespace mortise

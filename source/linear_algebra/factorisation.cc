#include "mortise/linear_algebra/factorisation.h"

#include "mortise/linear_algebra/sparse_factors.h"

namespace mortise {
namespace {

using Kind = DirectSolver::Kind;

/// Collective: estimates the entries that are factored, from this rank's in both triangles.
double total_entries(const Communicator& communicator, std::size_t own_entries, Kind kind) {
  return communicator.sum(static_cast<double>(own_entries)) * (kind == Kind::indefinite ? 1 : 0.55);
}

/// MUMPS divides the work among the ranks, and factors a large matrix faster than SuiteSparse even on one. On
/// a small matrix, its slower solves would outweigh that.
bool suits_mumps(double entries) { return entries > 1e6; }

}  // namespace

std::unique_ptr<Factorisation> make_factorisation(const tpetra::Matrix& matrix, Kind kind) {
  MORTISE_ASSERT(matrix.isFillComplete(), "the matrix is complete");
  const Communicator communicator = tpetra::communicator_of(*matrix.getRowMap());
  const std::size_t own_entries = matrix.getLocalMatrixHost().nnz();
  check_memory_to_factor(communicator, own_entries, kind);
  return suits_mumps(total_entries(communicator, own_entries, kind))
             ? make_mumps_factorisation(matrix.getRowMap())
             : make_root_factorisation(*matrix.getRowMap(), kind == Kind::indefinite);
}

void check_memory_to_factor(const Communicator& communicator, std::size_t own_entries, Kind kind) {
  const double entries = total_entries(communicator, own_entries, kind);
  // Rank 0 makes about 64 bytes of copies of each entry that it gets. For MUMPS it gets only its own, and
  // makes a graph of the indices of all.
  const double bytes_per_entry = suits_mumps(entries) ? 20 + 64.0 / communicator.size() : 64;
  throw_on_all_ranks(communicator, entries > std::numeric_limits<int>::max()
                                       ? Breakdown("the matrix has too many entries for the direct solver",
                                                   Breakdown::Kind::too_large)
                                       : memory_shortage("the matrix does", bytes_per_entry * entries));
}

std::vector<Factorisation::Entry> entries_to_factor(const tpetra::Matrix& matrix, Kind kind) {
  const auto local = matrix.getLocalMatrixHost();
  const std::vector<int> row_ids = tpetra::global_ids(*matrix.getRowMap());
  const std::vector<int> column_ids = tpetra::global_ids(*matrix.getColMap());
  std::vector<Factorisation::Entry> entries;
  for (int i = 0; i < count(row_ids); ++i) {
    const int row = row_ids[i];
    double diagonal = 0;
    for (std::size_t k = local.graph.row_map[i]; k < local.graph.row_map[i + 1]; ++k) {
      const int column = column_ids[local.graph.entries[k]];
      const double value = local.values[k];
      if (column == row) diagonal = value;
      if (kind == Kind::coarse_level && value == 0) continue;
      if (kind == Kind::indefinite || column <= row) entries.emplace_back(row, column, value);
    }
    if (kind == Kind::coarse_level && !(diagonal > 0)) entries.emplace_back(row, row, 1);
  }
  return entries;
}

}  // namespace mortise

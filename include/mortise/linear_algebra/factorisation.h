#pragma once

// The factors of a sparse matrix whose rows are distributed. SuiteSparse factors a small matrix on rank 0,
// and MUMPS a large one on all ranks.
#include <memory>
#include <vector>

#include <Eigen/SparseCore>

#include "mortise/linear_algebra/direct_solver.h"

namespace mortise {

/// A direct solver that can factor one matrix after another, all with the same rows. All calls are
/// collective.
class Factorisation {
 public:
  /// An entry of the matrix, with global ids as its row and column.
  using Entry = Eigen::Triplet<double, int>;

  virtual ~Factorisation() = default;

  /// Factors the sum of all ranks' entries, which may lie in any rows. Throws a Breakdown on all ranks if it
  /// fails. Of a positive definite matrix it takes the lower triangle, whose pattern must be the same each
  /// time.
  virtual void factor(std::vector<Entry> entries, bool is_definite) = 0;
  /// Solves for each column. The right sides and the solutions have this rank's rows.
  [[nodiscard]] virtual Eigen::MatrixXd solve(const Eigen::MatrixXd& right_sides) = 0;
};

/// Collective: returns the kind of factorisation that suits the size of a matrix, with nothing factored yet.
/// Throws a Breakdown if rank 0 has too little memory for its part.
std::unique_ptr<Factorisation> make_factorisation(const tpetra::Matrix& matrix, DirectSolver::Kind kind);

/// Collective: throws the same Breakdown before the matrix is copied into Tpetra's format. `own_entries`
/// counts this rank's entries in both triangles.
void check_memory_to_factor(const Communicator& communicator, std::size_t own_entries,
                            DirectSolver::Kind kind);

/// Returns those of this rank's entries that a factorisation of this kind takes.
std::vector<Factorisation::Entry> entries_to_factor(const tpetra::Matrix& matrix, DirectSolver::Kind kind);

/// Collective: returns SuiteSparse's factorisation on rank 0, for a matrix with these rows. With `refines`,
/// the solves with UMFPACK's factors include iterative refinement.
std::unique_ptr<Factorisation> make_root_factorisation(const tpetra::Map& rows, bool refines);
/// Collective: returns MUMPS's factorisation on all ranks. Rank 0 gathers the sparsity pattern to order it.
std::unique_ptr<Factorisation> make_mumps_factorisation(const tpetra::RCP<const tpetra::Map>& rows);

}  // namespace mortise

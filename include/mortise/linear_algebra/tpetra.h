#pragma once

// Tpetra's types, in the one combination that Debian instantiates, and conversions between them and the block
// matrices. These headers are slow to compile, so only the solvers include this one.
#include <functional>

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>

#include "mortise/base/library_versions.h"
#include "mortise/linear_algebra/block_matrix.h"

namespace mortise::tpetra {

using Teuchos::RCP;
using Map = Tpetra::Map<int, long long>;
using Matrix = Tpetra::CrsMatrix<double, int, long long>;
using Operator = Tpetra::Operator<double, int, long long>;
using MultiVector = Tpetra::MultiVector<double, int, long long>;
using Vector = Tpetra::Vector<double, int, long long>;

/// Collective: returns the map in which each rank has the next `owned` ids.
RCP<const Map> make_map(const Communicator& communicator, std::size_t owned);
/// Collective: returns the map in which this rank has these ids.
RCP<const Map> make_map(const Communicator& communicator, const std::vector<long long>& ids);

Communicator communicator_of(const Map& map);
/// Returns the global id of each of this rank's entries of a map. The ids must fit into an int.
std::vector<int> global_ids(const Map& map);

/// Collective: copies a matrix whose blocks are 1 x 1, 2 x 2, 2 x 3 or 3 x 3.
template <std::size_t size>
RCP<Matrix> make_matrix(const Distributed<std::array<double, size>>& matrix);
/// Collective: copies a matrix of diagonal blocks, for the first n components.
RCP<Matrix> make_matrix(const Distributed<Vec2>& matrix, int n = 2);

/// Collective: copies a matrix with contiguous maps into square blocks. The rows of the copy are not sorted.
template <int size>
Distributed<std::array<double, std::size_t{size} * size>> to_blocks(const Matrix& matrix);

using VectorFunction = std::function<void(const MultiVector& x, MultiVector& y)>;
/// Returns the operator y = f(x), with `map` as its domain and its range.
RCP<Operator> make_vector_operator(const RCP<const Map>& map, VectorFunction function);

using ArrayFunction = std::function<void(const double* x, double* y)>;
/// Does the same for a `function` that gets this rank's entries of both vectors.
RCP<Operator> make_operator(const RCP<const Map>& map, ArrayFunction function);
/// Collective: does the same for vectors with n entries at each of the owned `nodes`.
RCP<Operator> make_operator(const IndexMap& nodes, std::size_t n, ArrayFunction function);

/// Returns an error message of Trilinos on one line, without its source location and failed condition.
std::string plain_message(std::string message);

/// These copy this rank's entries of a vector from and to a plain array.
void copy_in(const double* values, Vector& vector);
void copy_out(const Vector& vector, double* values);

}  // namespace mortise::tpetra

#include "mortise/linear_algebra/tpetra.h"

#include <Tpetra_Core.hpp>

#include "mortise/base/text.h"

namespace mortise::tpetra {
namespace {

constexpr auto size_unknown = static_cast<Tpetra::global_size_t>(-1);

RCP<const Teuchos::Comm<int>> wrap(const Communicator& communicator) {
  return Teuchos::rcp(new Teuchos::MpiComm<int>(communicator.handle()));
}

/// Collective: fills Tpetra's local arrays directly, from blocks of `height` x `width` entries. Of a Vec2,
/// which stands for a diagonal block, only the diagonal is stored.
template <class Entry>
RCP<Matrix> from_blocks(const Distributed<Entry>& matrix, int height, int width) {
  constexpr bool diagonal = std::is_same_v<Entry, Vec2>;
  const int stored = diagonal ? 1 : width;  // The entries in each row of a block.
  const SparseBlocks<Entry>& local = matrix.local;
  const Communicator& communicator = matrix.columns.communicator();
  MORTISE_ASSERT(local.starts.back() == count(local.columns), "the last row has been ended");
  const RCP<const Map> rows = make_map(communicator, static_cast<std::size_t>(height) * local.rows());
  RCP<const Map> domain = make_map(communicator, static_cast<std::size_t>(width) * matrix.columns.owned());
  if (domain->isSameAs(*rows)) domain = rows;
  const std::size_t entries = local.columns.size() * height * stored;
  using Local = Matrix::local_matrix_device_type;
  const Local::row_map_type::non_const_type starts("starts", height * local.rows() + 1);
  const Local::index_type::non_const_type columns(
      Kokkos::view_alloc(std::string("columns"), Kokkos::WithoutInitializing), entries);
  const Local::values_type values(Kokkos::view_alloc(std::string("values"), Kokkos::WithoutInitializing),
                                  entries);
  std::size_t next = 0;
  for (int row = 0; row < local.rows(); ++row) {
    for (int c = 0; c < height; ++c) {
      for (int k = local.starts[row]; k < local.starts[row + 1]; ++k) {
        for (int d = 0; d < stored; ++d, ++next) {
          columns[next] = width * local.columns[k] + (diagonal ? c : d);
          values[next] = local.blocks[k][stored * c + d];
        }
      }
      starts[height * row + c + 1] = next;
    }
  }
  RCP<const Map> column_map = domain;
  if (communicator.size() > 1) {
    std::vector<long long> ids(static_cast<std::size_t>(width) * matrix.columns.size());
    for (int i = 0; i < count(ids); ++i)
      ids[i] = static_cast<long long>(width) * matrix.columns.id(i / width) + i % width;
    column_map = make_map(communicator, ids);
  }
  auto result = Teuchos::rcp(new Matrix(rows, column_map, starts, columns, values));
  result->expertStaticFillComplete(domain, rows);
  return result;
}

class FunctionOperator : public Operator {
 public:
  FunctionOperator(RCP<const Map> map, VectorFunction function)
      : map_(std::move(map)), function_(std::move(function)) {}

  [[nodiscard]] RCP<const Map> getDomainMap() const override { return map_; }
  [[nodiscard]] RCP<const Map> getRangeMap() const override { return map_; }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    MORTISE_ASSERT(mode == Teuchos::NO_TRANS && alpha == 1 && beta == 0, "it is applied as y = f(x)");
    function_(x, y);
  }

 private:
  RCP<const Map> map_;
  VectorFunction function_;
};

}  // namespace

RCP<const Map> make_map(const Communicator& communicator, std::size_t owned) {
  return Teuchos::rcp(new Map(size_unknown, owned, 0, wrap(communicator)));
}

RCP<const Map> make_map(const Communicator& communicator, const std::vector<long long>& ids) {
  return Teuchos::rcp(new Map(size_unknown, ids.data(), count(ids), 0, wrap(communicator)));
}

std::vector<int> global_ids(const Map& map) {
  std::vector<int> ids(local_size(map));
  for (int i = 0; i < count(ids); ++i) ids[i] = static_cast<int>(map.getGlobalElement(i));
  return ids;
}

Communicator communicator_of(const Map& map) { return Communicator(Teuchos::getRawMpiComm(*map.getComm())); }

template <std::size_t size>
RCP<Matrix> make_matrix(const Distributed<std::array<double, size>>& matrix) {
  constexpr int height = block_height(size);
  return from_blocks(matrix, height, size / height);
}

template RCP<Matrix> make_matrix(const Distributed<std::array<double, 1>>&);
template RCP<Matrix> make_matrix(const BlockMatrix&);
template RCP<Matrix> make_matrix(const Distributed<WideBlock>&);
template RCP<Matrix> make_matrix(const Distributed<AggregateBlock>&);

RCP<Matrix> make_matrix(const Distributed<Vec2>& matrix, int n) {
  MORTISE_ASSERT(n == 1 || n == 2, "a diagonal block has at most two components");
  return from_blocks(matrix, n, n);
}

template <int size>
Distributed<std::array<double, std::size_t{size} * size>> to_blocks(const Matrix& matrix) {
  const Map& columns = *matrix.getColMap();
  const auto local = matrix.getLocalMatrixHost();
  const auto owned = static_cast<int>(local_size(*matrix.getDomainMap()));
  MORTISE_ASSERT(local.numRows() % size == 0 && owned % size == 0, "each rank has whole nodes");
  const auto ranges = OwnershipRanges::from_local_count(communicator_of(columns), owned / size);
  std::vector<int> nodes(local_size(columns));  // By Tpetra's local column.
  std::vector<int> remote;
  for (int i = 0; i < count(nodes); ++i) {
    nodes[i] = static_cast<int>(columns.getGlobalElement(i) / size);
    if (!ranges.owns(nodes[i])) remote.push_back(nodes[i]);
  }
  Distributed<std::array<double, std::size_t{size} * size>> result{{ranges, remote}, {}};
  for (int& node : nodes) node = result.columns.index(node);

  auto& a = result.local;
  std::vector<int> positions(result.columns.size(), -1);
  for (int row = 0; row < local.numRows(); ++row) {
    for (std::size_t k = local.graph.row_map[row]; k < local.graph.row_map[row + 1]; ++k) {
      const int column = local.graph.entries[k];
      int& position = positions[nodes[column]];
      if (position < a.starts.back()) {
        position = count(a.columns);
        a.add(nodes[column], {});
      }
      a.blocks[position][row % size * size + columns.getGlobalElement(column) % size] += local.values[k];
    }
    if (row % size == size - 1) a.end_row();
  }
  return result;
}

template Distributed<std::array<double, 1>> to_blocks<1>(const Matrix&);
template BlockMatrix to_blocks<2>(const Matrix&);
template Distributed<AggregateBlock> to_blocks<3>(const Matrix&);

RCP<Operator> make_vector_operator(const RCP<const Map>& map, VectorFunction function) {
  return Teuchos::rcp(new FunctionOperator(map, std::move(function)));
}

RCP<Operator> make_operator(const RCP<const Map>& map, ArrayFunction function) {
  return make_vector_operator(map, [f = std::move(function)](const MultiVector& x, MultiVector& y) {
    for (std::size_t j = 0; j < x.getNumVectors(); ++j)
      f(x.getData(j).getRawPtr(), y.getDataNonConst(j).getRawPtr());
  });
}

RCP<Operator> make_operator(const IndexMap& nodes, std::size_t n, ArrayFunction function) {
  return make_operator(make_map(nodes.communicator(), n * nodes.owned()), std::move(function));
}

std::string plain_message(std::string message) {
  const std::size_t condition = message.rfind("Throw test that evaluated to true");
  if (condition != std::string::npos) message.erase(0, message.find('\n', condition));
  return squeeze(message);
}

void copy_in(const double* values, Vector& vector) {
  std::copy_n(values, vector.getLocalLength(), vector.getDataNonConst().getRawPtr());
}

void copy_out(const Vector& vector, double* values) {
  std::copy_n(vector.getData().getRawPtr(), vector.getLocalLength(), values);
}

}  // namespace mortise::tpetra

#include "mortise/solver/system_operator.h"

namespace mortise {
namespace {

/// Calls take(row, sum) with each row's sum of term(entry, value of x).
template <class Term, class Take>
void sum_rows(const BlockMatrix& matrix, const double* x, const Term& term, const Take& take) {
  const BlockRows& a = matrix.local;
  const int owned = a.rows();
  std::vector<double> ghosts(2UL * (matrix.columns.size() - owned));
  matrix.columns.fetch(x, ghosts.data(), 2);
  for (int row = 0; row < owned; ++row) {
    Block sum{};
    for (int k = a.starts[row]; k < a.starts[row + 1]; ++k) {
      const int column = a.columns[k];
      const double* value = column < owned ? x + 2L * column : &ghosts[2L * (column - owned)];
      for (int i = 0; i < 4; ++i) sum[i] += term(a.blocks[k][i], value[i % 2]);
    }
    take(row, Vec2{sum[0] + sum[1], sum[2] + sum[3]});
  }
}

double absolute_product(double a, double b) { return std::abs(a * b); }

}  // namespace

SystemOperator::SystemOperator(const BlockMatrix& matrix) {
  product = tpetra::make_operator(tpetra::make_map(2UL * matrix.local.rows()),
                                  [&matrix](const double* x, double* y) {
                                    sum_rows(matrix, x, std::multiplies<>(), [y](int row, Vec2 sum) {
                                      y[2L * row] = sum.x;
                                      y[2L * row + 1] = sum.y;
                                    });
                                  });
  magnitude = [&matrix](const tpetra::Vector& x) {
    double squares = 0;
    sum_rows(matrix, x.getData().getRawPtr(), absolute_product,
             [&](int, Vec2 sum) { squares += dot(sum, sum); });
    return std::sqrt(parallel::sum(squares));
  };
}

SystemOperator::SystemOperator(const tpetra::RCP<tpetra::Matrix>& matrix) : product(matrix) {
  magnitude = [matrix](const tpetra::Vector& solution) {
    tpetra::Vector spread(matrix->getColMap());
    spread.doImport(solution, Tpetra::Import<int, long long>(matrix->getDomainMap(), matrix->getColMap()),
                    Tpetra::INSERT);
    const auto x = spread.getData();
    const CsrView a = tpetra::view(*matrix);
    double squares = 0;
    for (int i = 0; i < a.rows(); ++i) {
      double sum = 0;
      for (std::size_t k = a.starts[i]; k < a.starts[i + 1]; ++k)
        sum += absolute_product(a.values[k], x[a.columns[k]]);
      squares += sum * sum;
    }
    return std::sqrt(parallel::sum(squares));
  };
}

}  // namespace mortise

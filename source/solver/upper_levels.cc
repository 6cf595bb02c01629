#include "mortise/solver/upper_levels.h"

#include "mortise/common/triple_product.h"

namespace mortise {
namespace {

constexpr int fewest_nodes_to_aggregate = 1000;
/// Below this, Tpetra's products take no time worth saving.
constexpr int fewest_nodes_in_blocks = 20000;

/// An aggregate that cannot make one of the three rigid motions has an empty row for it.
void fill_empty_diagonals(SparseBlocks<std::array<double, 9>>& matrix) {
  for (int row = 0; row < matrix.rows(); ++row) {
    std::array<double, 9>& diagonal = matrix.at(row, row);
    const double largest = std::max({diagonal[0], diagonal[4], diagonal[8]});
    for (const int k : {0, 4, 8})
      if (diagonal[k] == 0) diagonal[k] = largest;
  }
}

LowerProblem descend_to_aggregates(const std::shared_ptr<const BlockMatrix>& matrix, LevelNodes nodes,
                                   std::vector<BlockLevel>& upper) {
  Aggregation aggregation = aggregate(*matrix, std::move(nodes));
  auto coarse = galerkin_product(*matrix, aggregation.prolongator);
  fill_empty_diagonals(coarse.local);
  upper.push_back({matrix, std::move(aggregation.prolongator)});
  LowerProblem problem{tpetra::make_matrix(coarse), {}, 3, {}};
  LevelNodes& centers = problem.levels.nodes.emplace_back();
  for (const Aggregate& aggregate : aggregation.aggregates) {
    centers.points.push_back(aggregate.center);
    centers.free.push_back({1, 1});
    problem.radii.push_back(aggregate.radius);
  }
  return problem;
}

}  // namespace

LowerProblem form_upper_levels(const BlockMatrix& matrix, MeshLevels levels, std::vector<BlockLevel>& upper) {
  std::shared_ptr<const BlockMatrix> current(&matrix, [](const BlockMatrix* /*not_owned*/) {});
  const auto nodes = [&] { return current->columns.ranges().total(); };
  while (!levels.prolongators.empty() && (upper.empty() || nodes() >= fewest_nodes_in_blocks)) {
    auto coarse = std::make_shared<const BlockMatrix>(galerkin_product(*current, levels.prolongators[0]));
    upper.push_back({std::exchange(current, coarse), std::move(levels.prolongators[0])});
    levels.prolongators.erase(levels.prolongators.begin());
    levels.nodes.erase(levels.nodes.begin());
  }
  if (levels.prolongators.empty() && !levels.stretched && nodes() >= fewest_nodes_to_aggregate)
    return descend_to_aggregates(current, std::move(levels.nodes[0]), upper);
  return {tpetra::make_matrix(*current), std::move(levels), 2, {}};
}

}  // namespace mortise

#include "mortise/solvers/multigrid/upper_levels.h"

#include "mortise/linear_algebra/triple_product.h"
#include "mortise/solvers/multigrid/aggregation.h"
#include "mortise/solvers/multigrid/anisotropic/matrix_lines.h"

namespace mortise {
namespace {

/// Levels with fewer nodes or aggregates than these are left to MueLu, since Tpetra's products take little
/// time on them.
constexpr int fewest_nodes_in_blocks = 20000;
constexpr int fewest_aggregates_in_blocks = 3000;

/// The numbers of a level's nodes, over all ranks, that are kept on all levels and that are not.
struct NodeCounts {
  int kept = 0, others = 0;

  /// Collective.
  NodeCounts(const Communicator& communicator, const LevelNodes& nodes)
      : others(communicator.sum(
            static_cast<int>(std::count(nodes.always_kept.begin(), nodes.always_kept.end(), 0)))) {
    kept = communicator.sum(count(nodes.always_kept)) - others;
  }
  [[nodiscard]] bool is_worth_coarsening(int fewest) const { return others >= fewest && others > 3LL * kept; }
};

/// Collective: returns whether the average row is long, as it is with many long ties.
template <class Entry>
bool has_long_rows(const Distributed<Entry>& matrix) {
  constexpr long long most_blocks = 20;
  const Communicator& communicator = matrix.columns.communicator();
  return communicator.sum<long long>(count(matrix.local.columns)) >
         most_blocks * matrix.columns.ranges().total();
}

/// Collective: returns the sets of lines that a level is smoothed along. The `given` lines of the mesh come
/// first. If the material may be anisotropic, the other lines in the matrix follow.
template <class Entry>
std::vector<Lines> lines_for(const Distributed<Entry>& matrix, std::optional<Lines> given,
                             bool may_be_anisotropic) {
  std::optional<Lines> found;
  if (may_be_anisotropic) found = find_matrix_lines(matrix, given.value_or(Lines()));
  std::vector<Lines> families;
  if (given) families.push_back(std::move(*given));
  if (found) families.push_back(std::move(*found));
  return families;
}

/// Makes the cycle visit the level below the last of `upper` twice, if that level is so much smaller that
/// this costs little, as it is below a level of lines. The rough solve by aggregation on that level would
/// otherwise limit the convergence of the whole cycle.
void revisit_if_cheap(std::vector<BlockLevel>& upper) {
  constexpr long long least_ratio = 8;
  if (upper.empty()) return;
  std::visit(
      [](auto& level) {
        level.prefers_w_cycle =
            least_ratio * level.prolongator.columns.ranges().total() < level.matrix->columns.ranges().total();
      },
      upper.back());
}

/// Collective: appends levels of aggregates, and calls `level_added` after the first. MueLu makes the small
/// levels below them, except in three cases, in which all levels are made here:
/// - There are nodes to keep on all levels, which MueLu cannot do.
/// - The rows are long, which makes MueLu slow.
/// - A body is strongly orthotropic, for which MueLu's levels would not be definite in single precision.
template <int n>
LowerProblem descend_to_aggregates(const std::shared_ptr<const Distributed<NodeBlock<n>>>& matrix,
                                   MeshLevels levels, std::vector<BlockLevel>& upper,
                                   const std::function<void()>& level_added) {
  const Communicator& communicator = matrix->columns.communicator();
  constexpr int modes = Aggregation<n>::modes;
  using Entry = typename Aggregation<n>::Entry;
  revisit_if_cheap(upper);
  Aggregation<n> first = aggregate<n>(*matrix, std::move(levels.coarsest));
  upper.emplace_back(LevelPair<NodeBlock<n>, typename Aggregation<n>::Weight>{
      matrix, std::move(first.prolongator),
      lines_for(*matrix, std::move(levels.tie_lines), levels.may_be_anisotropic), true});
  level_added();
  auto current = std::make_shared<const Distributed<Entry>>(std::move(first.matrix));
  LevelNodes nodes = std::move(first.aggregates);
  const bool suits_muelu = NodeCounts(communicator, nodes).kept == 0 && !has_long_rows(*current) &&
                           !(n == 2 && levels.may_be_anisotropic);
  while (NodeCounts(communicator, nodes)
             .is_worth_coarsening(suits_muelu ? fewest_aggregates_in_blocks : fewest_nodes_to_coarsen / 2)) {
    Aggregation<modes> next = aggregate<modes>(*current, nodes);
    if (next.matrix.columns.ranges().total() > 0.8 * current->columns.ranges().total()) break;
    upper.emplace_back(LevelPair<Entry, Entry>{current, std::move(next.prolongator), {}, true});
    current = std::make_shared<const Distributed<Entry>>(std::move(next.matrix));
    nodes = std::move(next.aggregates);
  }
  return {
      tpetra::make_matrix(*current), modes, {}, suits_muelu ? std::optional(std::move(nodes)) : std::nullopt};
}

/// Returns a prolongator of the mesh with the weights of its first n components.
template <int n>
auto for_components(Distributed<Vec2> p) {
  if constexpr (n == 2) {
    return p;
  } else {
    Distributed<NodeBlock<1>> scalar{std::move(p.columns),
                                     {std::move(p.local.starts), std::move(p.local.columns), {}}};
    scalar.local.blocks.reserve(p.local.blocks.size());
    for (const Vec2 weight : p.local.blocks) scalar.local.blocks.push_back({weight.x});
    return scalar;
  }
}

BlockMatrix with_full_blocks(MeshProlongator p) {
  BlockMatrix full{std::move(p.columns), {std::move(p.local.starts), std::move(p.local.columns), {}}};
  full.local.blocks.reserve(p.local.blocks.size());
  for (const Vec2 weight : p.local.blocks) full.local.blocks.push_back({weight.x, 0, 0, weight.y});
  for (const auto& [row, column, value] : p.off_diagonals)
    add_to(full.local.at(row, column), {0, value.x, value.y, 0});
  return full;
}

/// Collective: marks the nodes that are coupled to the last `auxiliary` rows of any rank as kept. The
/// rigid-body modes of an aggregate have no meaning at those.
template <class Entry>
void keep_beside_auxiliary(const Distributed<Entry>& matrix, int auxiliary, LevelNodes& nodes) {
  const SparseBlocks<Entry>& a = matrix.local;
  MORTISE_ASSERT(count(nodes.always_kept) == a.rows(), "the nodes are those of this level");
  std::vector<char> is_auxiliary(matrix.columns.size());
  std::fill_n(is_auxiliary.begin() + a.rows() - auxiliary, auxiliary, 1);
  matrix.columns.update(is_auxiliary.data());
  for (int row = 0; row < a.rows(); ++row)
    for (int k = a.starts[row]; k < a.starts[row + 1]; ++k)
      if (is_auxiliary[a.columns[k]] != 0) nodes.always_kept[row] = 1;
}

/// Collective: appends the level `matrix` with the first prolongator of `levels`, which it removes. Returns
/// the matrix of the next coarser level.
template <int n, class Entry = NodeBlock<n>>
Distributed<Entry> add_mesh_level(const std::shared_ptr<const Distributed<Entry>>& matrix, MeshLevels& levels,
                                  std::vector<BlockLevel>& upper) {
  MeshProlongator given = std::move(levels.prolongators[0]);
  levels.prolongators.erase(levels.prolongators.begin());
  MORTISE_ASSERT(given.local.rows() == matrix->local.rows(), "a prolongator has the rows of its level");
  const bool is_last = levels.prolongators.empty();
  std::vector<Lines> lines =
      lines_for(*matrix, is_last ? levels.lines : std::nullopt, levels.may_be_anisotropic);
  if (is_last && levels.lengthwise_links) {
    for (std::array<int, 2>& links : *levels.lengthwise_links)
      for (int& link : links) link = matrix->columns.index(link);
    lines.push_back(trace_lines(*matrix, *levels.lengthwise_links));
  }
  const auto add = [&](auto prolongator) {
    using Weight = typename decltype(prolongator.local.blocks)::value_type;
    Distributed<Entry> coarse = galerkin_product(*matrix, prolongator);
    upper.emplace_back(LevelPair<Entry, Weight>{matrix, std::move(prolongator), std::move(lines)});
    return coarse;
  };
  if constexpr (n == 2)
    if (matrix->columns.communicator().any(!given.off_diagonals.empty()))
      return add(with_full_blocks(std::move(given)));
  return add(for_components<n>(std::move(given)));
}

}  // namespace

template <class Entry>
LowerProblem form_upper_levels(const Distributed<Entry>& matrix, MeshLevels levels, bool prefer_muelu,
                               std::vector<BlockLevel>& upper,
                               const std::function<void()>& upper_triangle_is_spare) {
  constexpr int n = block_height(std::tuple_size_v<Entry>);
  if constexpr (n == 1)
    levels.coarsest.always_kept.resize(
        levels.prolongators.empty() ? matrix.local.rows() : levels.prolongators.back().columns.owned());
  levels.may_be_anisotropic |= n == 1;
  // This pointer does not own the finest matrix.
  std::shared_ptr<const Distributed<Entry>> current(std::shared_ptr<void>(), &matrix);
  MORTISE_ASSERT(!levels.lines || !levels.prolongators.empty(), "lines belong to a prolongator");
  const Communicator& communicator = matrix.columns.communicator();
  const bool needs_all_levels =
      levels.may_be_anisotropic || levels.lines || levels.auxiliary_nodes ||
      NodeCounts(communicator, levels.coarsest).is_worth_coarsening(fewest_nodes_to_coarsen);
  // Once the second level is formed, only a line smoother reads the first one's upper triangle.
  const std::function<void()> level_added = [&] {
    const auto has_lines = [](const auto& level) { return !level.lines.empty(); };
    if (upper.size() == 1 && upper_triangle_is_spare && !std::visit(has_lines, upper[0]))
      upper_triangle_is_spare();
  };
  while (!levels.prolongators.empty() &&
         (needs_all_levels || upper.empty() || current->columns.ranges().total() >= fewest_nodes_in_blocks)) {
    current = std::make_shared<const Distributed<Entry>>(add_mesh_level<n>(current, levels, upper));
    level_added();
  }
  if (levels.auxiliary_nodes) keep_beside_auxiliary(*current, *levels.auxiliary_nodes, levels.coarsest);
  const NodeCounts counts(communicator, levels.coarsest);
  const bool aggregates = counts.is_worth_coarsening(fewest_nodes_to_coarsen);
  if (aggregates && prefer_muelu && counts.kept == 0 && !levels.tie_lines)
    return {tpetra::make_matrix(*current), n, {}, std::move(levels.coarsest)};
  if (aggregates) return descend_to_aggregates<n>(current, std::move(levels), upper, level_added);
  return {tpetra::make_matrix(*current), n, std::move(levels.prolongators), {}};
}

template LowerProblem form_upper_levels(const Distributed<NodeBlock<1>>&, MeshLevels, bool,
                                        std::vector<BlockLevel>&, const std::function<void()>&);
template LowerProblem form_upper_levels(const BlockMatrix&, MeshLevels, bool, std::vector<BlockLevel>&,
                                        const std::function<void()>&);

}  // namespace mortise

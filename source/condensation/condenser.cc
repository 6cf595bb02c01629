#include "mortise/condensation/condenser.h"

#include "mortise/condensation/condensed_matrix.h"

namespace mortise {
namespace {

/// Collective: returns the independent equations of glue for the saddle point system, and none for the
/// condensed one.
std::vector<GatheredEquation> equations_to_keep(const Mesh& mesh, const ConstraintSet& constraints,
                                                const Elimination& elimination, System form) {
  if (form == System::condensed) return {};
  return constraints.gather_own_equations(
      [&](int e) { return constraints.equations[e].glue && elimination.pivot(e) >= 0; },
      mesh.communicator().work_split());
}

/// Collective: returns the elimination of the independent equations that are not glue, or nothing if no
/// equations are `kept`. Every rank gets all its rows, since it forms all rows of G.
std::optional<Elimination> eliminate_all_but_glue(const Mesh& mesh, const ConstraintSet& constraints,
                                                  const Elimination& elimination,
                                                  const std::vector<GatheredEquation>& kept) {
  if (kept.empty()) return std::nullopt;
  std::vector<bool> skipped(constraints.equations.size());
  for (int e = 0; e < count(skipped); ++e)
    skipped[e] = constraints.equations[e].glue || elimination.pivot(e) < 0;
  return Elimination(constraints, 0, mesh.communicator(), {}, skipped);
}

/// Returns an equation's row times T, over the DoFs of all unknowns.
template <int n>
std::vector<GlobalEntry> over_unknowns(const SparseRow& row, const ConstraintMap<n>& map) {
  std::vector<GlobalEntry> result;
  for (const SparseEntry& entry : row) {
    map.for_each_block_of_set_node(entry.column / n, [&](int unknown, const NodeBlock<n>& block) {
      for (int c = 0; c < n; ++c)
        if (const double weight = block[n * (entry.column % n) + c]; weight != 0)
          result.push_back({static_cast<long long>(n) * unknown + c, entry.value * weight});
    });
  }
  compress(result);
  return result;
}

}  // namespace

template <int n>
Condenser<n>::Condenser(const Mesh& mesh, const ConstraintSet& constraints, double drop_tolerance,
                        System form)
    : elimination_(constraints, drop_tolerance, mesh.communicator(), nodes_near_this_rank(mesh, constraints)),
      kept_equations_(equations_to_keep(mesh, constraints, elimination_, form)),
      without_glue_(eliminate_all_but_glue(mesh, constraints, elimination_, kept_equations_)),
      map_(mesh, constraints, without_glue_ ? *without_glue_ : elimination_),
      condensed_nodes_(without_glue_ ? ConstraintMap<n>(mesh, constraints, elimination_).ranges.total()
                                     : map_.ranges.total()) {}

template <int n>
void Condenser<n>::add_springs(LocalMatrix<n>& k) const {
  const ConstraintSet& constraints = map_.constraints;
  MORTISE_ASSERT(k.rows() == count(map_.mesh.points),
                 "the matrix has a row for each mesh node and no others");
  const int first = constraints.boundary_node_count();
  std::vector<std::map<int, NodeBlock<n>>> rows(constraints.node_count() - first);
  for (const auto& [row, column, value] : constraints.springs)
    if (map_.owns(row / n))
      rows[row / n - first][map_.set_local_nodes[column / n]][n * (row % n) + column % n] += value;
  for (const auto& row : rows) {
    for (const auto& [column, block] : row) k.add(column, block);
    k.end_row();
  }
}

template <int n>
LinearSystem<n> Condenser<n>::matrix(LocalMatrix<n> k, const std::array<double, n>& translations,
                                     StageClock* clock) const {
  MORTISE_ASSERT(k.rows() == count(map_.mesh.points) || k.rows() == count(map_.row_of),
                 "the matrix has a row for each local node");
  while (k.rows() < count(map_.row_of)) k.end_row();
  StageClock unused;
  LinearSystem<n> system = condense_matrix<n>(std::move(k), map_, clock == nullptr ? unused : *clock);
  system.translations = translations;
  for (const ConstraintEquation& equation : kept_equations_)
    system.constraint_rows.push_back(over_unknowns(equation.row, map_));
  return system;
}

template <int n>
RightSide<n> Condenser<n>::vector(NodeVector<n> f, const NodeVector<n>& g) const {
  RightSide<n> right_side{map_.apply_transpose(std::move(f)), std::vector<double>(kept_equations_.size())};
  for (int i = 0; i < count(kept_equations_) && !g.empty(); ++i)
    for (const auto& [dof, value] : kept_equations_[i].row) right_side.gaps[i] -= value * by_dof(g)[dof];
  return right_side;
}

template <int n>
NodeVector<n> Condenser<n>::reactions(const NodeVector<n>& residual,
                                      const std::vector<double>& multipliers) const {
  const ConstraintSet& constraints = map_.constraints;
  NodeVector<n> sums(residual.size());
  const auto add_forces = [&](int first, int end) {
    for (int e = first; e < end; ++e)
      for (const auto& [dof, value] : constraints.equations[e].row)
        by_dof(sums)[dof] += value * multipliers[e];
  };
  add_forces(0, constraints.own_equation_count());
  map_.mesh.communicator().template reduce_each<double>(sums, MPI_SUM);
  add_forces(constraints.own_equation_count(), count(constraints.equations));
  for (int node = 0; node < count(sums); ++node) sums[node] -= residual[node];
  return sums;
}

template class Condenser<1>;
template class Condenser<2>;

}  // namespace mortise

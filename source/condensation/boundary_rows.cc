#include "mortise/condensation/boundary_rows.h"

namespace mortise {

template <int n>
BoundaryRows<n>::BoundaryRows(const LocalMatrix<n>& k, const ConstraintMap<n>& map,
                              const std::array<double, n>& translations)
    : map_(map), translations_(translations) {
  MORTISE_ASSERT(k.rows() >= count(map.mesh.points), "the matrix has a row for each mesh node");
  std::multimap<int, SparseEntry> followers;  // By master node: its hanging nodes, with their weights.
  for (const HangingNode& hanging : map.constraints.hanging_nodes)
    for (const auto& [master, weight] : masters_of(hanging))
      followers.insert({master, {hanging.node, weight}});
  // Adds a node's row, and those of the hanging nodes that are constrained to it.
  const std::function<void(int, double)> add = [&](int node, double weight) {
    shares_.add(node, weight);
    if (node >= k.rows()) return;
    for (int e = k.starts[node]; e < k.starts[node + 1]; ++e) {
      rows_.add(k.columns[e], k.blocks[e]);
      for (double& entry : rows_.blocks.back()) entry *= weight;
    }
    for (auto [follower, end] = followers.equal_range(node); follower != end; ++follower)
      add(follower->second.column, weight * follower->second.value);
  };
  for (const int node : map.set_local_nodes) {
    if (node >= 0 && map.row_of[node] < map.constraints.node_count()) add(node, 1);
    shares_.end_row();
    rows_.end_row();
  }
}

template <int n>
NodeVector<n> BoundaryRows<n>::lift(NodeVector<n> f, const NodeVector<n>& g) const {
  MORTISE_ASSERT(count(g) == rows_.rows(), "there is an offset for each set node");
  f.resize(map_.row_of.size());
  for (int s = 0; s < rows_.rows(); ++s)
    for (int e = rows_.starts[s]; e < rows_.starts[s + 1]; ++e)
      for (int i = 0; i < n * n; ++i)
        by_dof(f)[static_cast<std::size_t>(n) * rows_.columns[e] + i % n] -=
            rows_.blocks[e][i] * by_dof(g)[n * s + i / n];
  return f;
}

template <int n>
NodeVector<n> BoundaryRows<n>::forces(const NodeVector<n>& f) const {
  NodeVector<n> on_set(shares_.rows());
  for (int s = 0; s < shares_.rows(); ++s)
    for (int i = shares_.starts[s]; i < shares_.starts[s + 1]; ++i)
      if (shares_.columns[i] < count(f)) on_set[s] += shares_.blocks[i] * f[shares_.columns[i]];
  return on_set;
}

template <int n>
NodeVector<n> BoundaryRows<n>::residual(NodeVector<n> f, const NodeVector<n>& d) const {
  MORTISE_ASSERT(count(f) == rows_.rows(), "there is a force for each set node");
  MORTISE_ASSERT(d.size() == map_.row_of.size(), "there is a value for each local node");
  for (int s = 0; s < rows_.rows(); ++s) {
    // Values at mesh nodes are taken relative to the row's first, or round-off in K would turn a large
    // translation into forces.
    const auto value = [&](int e, int c) {
      return by_dof(d)[static_cast<std::size_t>(n) * rows_.columns[e] + c];
    };
    for (int e = rows_.starts[s]; e < rows_.starts[s + 1]; ++e) {
      const double is_mesh_node = rows_.columns[e] < count(map_.mesh.points) ? 1 : 0;
      for (int i = 0; i < n * n; ++i)
        by_dof(f)[n * s + i / n] -=
            rows_.blocks[e][i] *
            (value(e, i % n) - is_mesh_node * translations_[i % n] * value(rows_.starts[s], i % n));
    }
  }
  map_.mesh.communicator().template reduce_each<double>(f, MPI_SUM);
  return f;
}

template <int n>
double BoundaryRows<n>::round_off(const NodeVector<n>& d) const {
  double sum = 0;
  for (int e = 0; e < rows_.starts[map_.constraints.boundary_node_count()]; ++e)
    for (int i = 0; i < n * n; ++i)
      sum += std::abs(rows_.blocks[e][i] * by_dof(d)[static_cast<std::size_t>(n) * rows_.columns[e] + i % n]);
  return epsilon * map_.mesh.communicator().sum(sum);
}

template class BoundaryRows<1>;
template class BoundaryRows<2>;

}  // namespace mortise

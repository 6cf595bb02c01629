#include "mortise/condensation/constraint_map.h"

namespace mortise {

std::vector<bool> nodes_near_this_rank(const Mesh& mesh, const ConstraintSet& constraints) {
  std::vector<bool> is_near(constraints.node_count(), true);
  if (mesh.communicator().size() == 1) return is_near;
  const std::vector<int> remote_parents = mesh.remote_parents();
  for (int s = 0; s < constraints.boundary_node_count(); ++s) {
    const int id = mesh.boundary_mesh.ids[s];
    is_near[s] =
        mesh.nodes.index(id) >= 0 || std::binary_search(remote_parents.begin(), remote_parents.end(), id);
  }
  return is_near;
}

template <int n>
ConstraintMap<n>::ConstraintMap(const Mesh& on_mesh, const ConstraintSet& constraint_set,
                                const Elimination& eliminated)
    : mesh(on_mesh), constraints(constraint_set), elimination(eliminated) {
  const int boundary_nodes = constraints.boundary_node_count();
  MORTISE_ASSERT(constraints.components() == n, "the constraints are for a field with n components");
  MORTISE_ASSERT(boundary_nodes == mesh.boundary_mesh.size(), "the constraints are for this mesh");
  row_of.assign(mesh.points.size() + constraints.node_count() - boundary_nodes, -1);
  for (int s = 0; s < constraints.node_count(); ++s) {
    const int node = s < boundary_nodes ? mesh.nodes.index(mesh.boundary_mesh.ids[s])
                                        : count(mesh.points) + s - boundary_nodes;
    set_local_nodes.push_back(node);
    if (node >= 0 && (s >= boundary_nodes || !is_free(n * s) || !is_free(n * s + n - 1))) row_of[node] = s;
  }
  for (int h = 0; h < count(constraints.hanging_nodes); ++h)
    row_of[constraints.hanging_nodes[h].node] = constraints.node_count() + h;
  number_unknowns();
}

template <int n>
bool ConstraintMap<n>::owns(int set_node) const {
  const int host = constraints.host(set_node);
  return host >= 0 && mesh.nodes.ranges().owns(mesh.boundary_mesh.ids[host]);
}

template <int n>
NodeValue<n> ConstraintMap<n>::free_components(int node) const {
  const auto flag = [&](int c) { return row_of[node] < 0 || is_free(n * row_of[node] + c) ? 1.0 : 0.0; };
  if constexpr (n == 1)
    return flag(0);
  else
    return {flag(0), flag(1)};
}

template <int n>
void ConstraintMap<n>::number_unknowns() {
  const auto has_free_component = [&](int s) {
    return s < constraints.node_count() && (is_free(n * s) || is_free(n * s + n - 1));
  };
  nodes.reserve(mesh.nodes.owned());
  for (int node = 0; node < mesh.nodes.owned(); ++node)
    if (row_of[node] < 0 || has_free_component(row_of[node])) nodes.push_back(node);
  for (int s = constraints.boundary_node_count(); s < constraints.node_count(); ++s)
    if (owns(s) && has_free_component(s)) nodes.push_back(set_local_nodes[s]);
  ranges = OwnershipRanges::from_local_count(mesh.communicator(), count(nodes));

  unknowns.assign(row_of.size(), -1);
  const int first = ranges.first();
  for (int i = 0; i < count(nodes); ++i) unknowns[nodes[i]] = first + i;
  mesh.nodes.update(unknowns.data());
  for (const int node : set_local_nodes) set_unknowns.push_back(node < 0 ? -1 : unknowns[node]);
  mesh.communicator().template reduce_each<int>(set_unknowns, MPI_MAX);
  for (int s = constraints.boundary_node_count(); s < constraints.node_count(); ++s)
    unknowns[set_local_nodes[s]] = set_unknowns[s];
}

template <int n>
void ConstraintMap<n>::fill_eliminated(NodeVector<n>& field) const {
  double* values = by_dof(field);
  for (int dof = 0; dof < constraints.dof_count(); ++dof) {
    if (!elimination.has_row(dof)) continue;
    values[dof] = 0;
    for (const auto& [other, weight] : elimination.row(dof)) values[dof] += weight * values[other];
  }
}

template <int n>
NodeVector<n> ConstraintMap<n>::offsets(NodeVector<n> prescribed) const {
  MORTISE_ASSERT(count(prescribed) == constraints.node_count(), "there is a value for each set node");
  for (int dof = 0; dof < constraints.dof_count(); ++dof)
    if (!constraints.is_dirichlet(dof)) by_dof(prescribed)[dof] = 0;
  fill_eliminated(prescribed);
  return prescribed;
}

template <int n>
NodeVector<n> ConstraintMap<n>::expand(const NodeVector<n>& x, const NodeVector<n>& g) const {
  MORTISE_ASSERT(x.size() == nodes.size(), "there is a value for each owned unknown");
  MORTISE_ASSERT(count(g) == constraints.node_count(), "there is an offset for each set node");

  NodeVector<n> on_set(g.size());
  for (int s = 0; s < count(on_set); ++s)
    if (ranges.owns(set_unknowns[s])) on_set[s] = x[set_unknowns[s] - ranges.first()];
  mesh.communicator().template reduce_each<double>(on_set, MPI_SUM);
  for (int dof = 0; dof < constraints.dof_count(); ++dof)
    if (constraints.is_dirichlet(dof)) by_dof(on_set)[dof] = by_dof(g)[dof];
  fill_eliminated(on_set);

  NodeVector<n> d(row_of.size());
  for (int i = 0; i < count(nodes); ++i) d[nodes[i]] = x[i];
  mesh.nodes.update(d.data());
  for (int s = 0; s < count(on_set); ++s)
    if (set_local_nodes[s] >= 0) d[set_local_nodes[s]] = on_set[s];
  for (const HangingNode& hanging : constraints.hanging_nodes) {
    d[hanging.node] = {};
    for (const auto& [master, weight] : masters_of(hanging)) d[hanging.node] += weight * d[master];
  }
  return d;
}

template <int n>
NodeVector<n> ConstraintMap<n>::apply_transpose(NodeVector<n> f) const {
  MORTISE_ASSERT(f.size() == mesh.points.size() || f.size() == row_of.size(),
                 "there is a value for each local node");
  f.resize(row_of.size());
  for (auto hanging = constraints.hanging_nodes.rbegin(); hanging != constraints.hanging_nodes.rend();
       ++hanging) {
    for (const auto& [master, weight] : masters_of(*hanging)) f[master] += weight * f[hanging->node];
    f[hanging->node] = {};
  }
  NodeVector<n> on_set(set_local_nodes.size());
  for (int s = 0; s < count(on_set); ++s)
    if (set_local_nodes[s] >= 0) on_set[s] = f[set_local_nodes[s]];
  double* values = by_dof(on_set);
  for (int dof = 0; dof < constraints.dof_count(); ++dof)
    if (elimination.has_row(dof))
      for (const auto& [other, weight] : elimination.row(dof)) values[other] += weight * values[dof];
  mesh.communicator().template reduce_each<double>(on_set, MPI_SUM);
  for (int dof = 0; dof < constraints.dof_count(); ++dof)
    if (!is_free(dof)) values[dof] = 0;

  mesh.nodes.accumulate(f.data());
  for (int s = 0; s < count(on_set); ++s)
    if (set_local_nodes[s] >= 0) f[set_local_nodes[s]] = on_set[s];
  for (int i = 0; i < count(nodes); ++i) f[i] = f[nodes[i]];
  f.resize(nodes.size());
  return f;
}

template class ConstraintMap<1>;
template class ConstraintMap<2>;

}  // namespace mortise

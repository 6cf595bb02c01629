#pragma once

#include <vector>

#include "mortise/condensation/elimination.h"
#include "mortise/linear_algebra/node_blocks.h"

namespace mortise {

/// Returns, by node of the set, whether this rank needs its row of T. It needs those of its own cells' nodes,
/// of the auxiliary nodes, and of the parents that multigrid interpolates its nodes from.
std::vector<bool> nodes_near_this_rank(const Mesh& mesh, const ConstraintSet& constraints);

/// The map d = T x + g from the solution x of the condensed system to the field d on the mesh. This T is not
/// the paper's T but its F^T, without the multiplier rows, and extended by supports, hanging nodes and
/// joints.
///
/// Three numberings of nodes meet here:
/// - Local nodes are this rank's mesh nodes, followed by all auxiliary nodes. The field d is indexed by them.
/// - Set nodes are those of the ConstraintSet: the boundary mesh, followed by the auxiliary nodes.
/// - An "unknown" is a block row of the condensed system, that is, a node with at least one free component.
///   It keeps all n components, and those that are not free get identity rows. Unknowns are numbered rank by
///   rank. Each rank has its mesh nodes first, in their order, and then the auxiliary nodes whose hosts it
///   owns.
template <int n>
class ConstraintMap {
 public:
  /// Collective. The arguments must outlive the map, and the elimination must have the rows of
  /// nodes_near_this_rank().
  ConstraintMap(const Mesh& on_mesh, const ConstraintSet& constraint_set, const Elimination& eliminated);

  [[nodiscard]] bool is_free(int dof) const {
    return !constraints.is_dirichlet(dof) && !elimination.is_eliminated(dof);
  }
  /// Returns 1 for each free component of a local node that is an unknown, and 0 for the others.
  [[nodiscard]] NodeValue<n> free_components(int node) const;
  /// Returns the number of owned unknowns that are mesh nodes.
  [[nodiscard]] int mesh_unknowns() const { return sorted_position(nodes, count(mesh.points)); }
  /// Returns the position of a local node that is an unknown. An auxiliary node has its host's.
  [[nodiscard]] Vec2 position(int node) const {
    return node < count(mesh.points) ? mesh.points[node]
                                     : mesh.boundary_mesh.points[constraints.host(row_of[node])];
  }
  /// Returns whether this rank owns a set node, or for an auxiliary node its host.
  [[nodiscard]] bool owns(int set_node) const;

  /// Calls visit(unknown, block) for the blocks in `factor` times a local node's row of T. A hanging node may
  /// repeat an unknown.
  template <class Visit>
  void for_each_block(int node, const Visit& visit, double factor = 1) const;
  /// Does the same for a set node whose rows this rank has.
  template <class Visit>
  void for_each_block_of_set_node(int set_node, const Visit& visit) const;

  /// Returns g by set node, from the values of the Dirichlet DoFs by set node. It is zero at the eliminated
  /// DoFs whose rows this rank does not have.
  [[nodiscard]] NodeVector<n> offsets(NodeVector<n> prescribed) const;
  /// Collective: returns d = T x + g by local node, from this rank's unknowns.
  [[nodiscard]] NodeVector<n> expand(const NodeVector<n>& x, const NodeVector<n>& g) const;
  /// Collective: returns T^T f for this rank's unknowns. `f` is by local node, and is summed over the ranks.
  [[nodiscard]] NodeVector<n> apply_transpose(NodeVector<n> f) const;

  const Mesh& mesh;
  const ConstraintSet& constraints;
  const Elimination& elimination;

  OwnershipRanges ranges;     ///< Partitions the unknowns.
  std::vector<int> nodes;     ///< Has the local node of each owned unknown, in rising order.
  std::vector<int> unknowns;  ///< Has the unknown of each local node, or -1.
  /// Has, by local node: -1 for a mesh node that is wholly free, and so equals its unknown; the set node of
  /// any other boundary or auxiliary node; or the number of set nodes plus the index of a hanging node.
  std::vector<int> row_of;
  std::vector<int> set_unknowns;     ///< Has the unknown of each set node, or -1.
  std::vector<int> set_local_nodes;  ///< Has the local node of each set node, or -1.

 private:
  void number_unknowns();
  /// Sets the DoFs whose rows this rank has from the other DoFs of a field by set node.
  void fill_eliminated(NodeVector<n>& field) const;
};

template <int n>
template <class Visit>
void ConstraintMap<n>::for_each_block_of_set_node(int set_node, const Visit& visit) const {
  // The rows of the node's components are sorted by DoF, so they are merged node by node.
  std::array<SparseEntry, n> itself;
  std::array<const SparseEntry*, n> next;
  std::array<const SparseEntry*, n> end;
  for (int c = 0; c < n; ++c) {
    const int dof = n * set_node + c;
    itself[c] = {dof, 1};
    const SparseSlice row =
        elimination.is_eliminated(dof) ? elimination.row(dof) : SparseSlice(&itself[c], &itself[c] + 1);
    next[c] = row.begin();
    end[c] = row.end();
  }
  while (next != end) {
    int other = constraints.node_count();
    for (int c = 0; c < n; ++c)
      if (next[c] != end[c]) other = std::min(other, next[c]->column / n);
    NodeBlock<n> block{};
    for (int c = 0; c < n; ++c)
      for (; next[c] != end[c] && next[c]->column / n == other; ++next[c])
        if (!constraints.is_dirichlet(next[c]->column)) block[n * c + next[c]->column % n] = next[c]->value;
    if (block != NodeBlock<n>{}) visit(set_unknowns[other], block);
  }
}

template <int n>
template <class Visit>
void ConstraintMap<n>::for_each_block(int node, const Visit& visit, double factor) const {
  if (row_of[node] < 0) {
    NodeBlock<n> block{};
    for (int c = 0; c < n; ++c) block[(n + 1) * c] = factor;
    visit(unknowns[node], block);
  } else if (row_of[node] < constraints.node_count()) {
    for_each_block_of_set_node(row_of[node], [&](int unknown, NodeBlock<n> block) {
      for (double& entry : block) entry *= factor;
      visit(unknown, block);
    });
  } else {
    for (const auto& [master, weight] :
         masters_of(constraints.hanging_nodes[row_of[node] - constraints.node_count()]))
      for_each_block(master, visit, factor * weight);
  }
}

}  // namespace mortise

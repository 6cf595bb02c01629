#pragma once

#include <unordered_map>
#include <vector>

#include "mortise/base/rows.h"
#include "mortise/condensation/constraint_map.h"
#include "mortise/linear_algebra/block_matrix.h"

namespace mortise {

/// An entry of a row of T or of a prolongator, whose blocks are diagonal.
struct Term {
  int column = 0;
  Vec2 value;
};

/// Appends a row to a prolongator, after sorting and merging its terms.
inline void add_row(std::vector<Term>& terms, SparseBlocks<Vec2>& prolongator) {
  compress(terms);
  for (const Term& term : terms) prolongator.add(term.column, term.value);
  prolongator.end_row();
}

/// What multigrid needs to know of d = T x + g to derive coarse levels from the mesh. ConstraintMap defines
/// the numberings.
///
/// A prolongator can follow the rows of supports, hanging nodes and glue, which take each component as a mean
/// of that component at mesh nodes nearby. It can also follow a row that adds the jumps of a tie (JumpDof) to
/// such a mean. Any other row belongs to a joint, and the unknowns in it are kept on all levels.
///
/// A rank has the rows of the nodes that nodes_near_this_rank() marks, and the other boundary nodes have no
/// terms here. The flags and lists among the members are those of the whole model.
///
/// A field with one unknown at each node is described as if it had two equal components.
class ConstrainedNodes {
 public:
  /// Collective. The map must outlive the object.
  template <int n>
  explicit ConstrainedNodes(const ConstraintMap<n>& map);

  /// Returns the diagonal blocks of a row of T, over the unknowns that are mesh nodes. `row` is a boundary
  /// node, or an entry of `row_of`.
  [[nodiscard]] Slice<Term> terms(int row) const { return terms_[row]; }
  /// Returns the rest of a boundary node's row, unless that belongs to a joint. The column of each term is
  /// the DoF of a jump, and its value is the node's motion when that DoF is 1.
  [[nodiscard]] Slice<Term> jump_terms(int boundary_node) const { return jump_terms_[boundary_node]; }
  /// Collective: returns whether each boundary node is in the row of a tied one, with more than this weight.
  [[nodiscard]] std::vector<bool> masters(double least_weight) const;
  /// Returns the set node of a DoF.
  [[nodiscard]] int node_of(int dof) const { return dof / constraints.components(); }
  /// Returns 1 for each free component of a local node that is an unknown, and 0 for the others.
  [[nodiscard]] Vec2 free_components(int node) const {
    return row_of[node] < 0 ? Vec2{1, 1} : is_hanging(node) ? Vec2{} : set_free_[row_of[node]];
  }
  /// Returns the position of a local node that is an unknown. An auxiliary node has its host's.
  [[nodiscard]] Vec2 position(int node) const {
    return node < count(mesh.points) ? mesh.points[node]
                                     : mesh.boundary_mesh.points[constraints.host(row_of[node])];
  }
  [[nodiscard]] bool is_hanging(int node) const { return row_of[node] >= constraints.node_count(); }
  /// Returns the boundary node of an unknown that is on the boundary mesh, as all in a boundary node's row
  /// are.
  [[nodiscard]] int boundary_node_of(int unknown) const { return boundary_nodes_.at(unknown); }
  /// Returns whether a local node is auxiliary. Such nodes come last among a rank's rows on every level.
  [[nodiscard]] bool is_auxiliary(int node) const { return node >= count(mesh.points); }

  /// Is set for a displacement. Coarse levels must then reproduce rigid rotations, and must not lock in
  /// bending.
  bool has_rotations;
  const Mesh& mesh;
  const ConstraintSet& constraints;
  const OwnershipRanges& ranges;
  const std::vector<int>&unknowns, &row_of, &boundary_unknowns;
  const std::vector<int>& all_nodes;  ///< Has the local node of each owned unknown.
  Slice<int> nodes;                   ///< Has those of them that are mesh nodes.

  /// These three are indexed by boundary node.
  std::vector<Vec2> boundary_free;     ///< Is 1 for a free component, and else 0.
  std::vector<bool> boundary_tied;     ///< Says that the node's row has other unknowns than its own.
  std::vector<bool> boundary_jointed;  ///< Says that the node's row belongs to a joint.

  /// Has the jumps that are free, and that share their auxiliary node with no other free DoF.
  std::vector<JumpDof> jumps;
  /// Has the unknowns in the rows of joints, and the auxiliary ones that are not among those jumps, sorted.
  std::vector<int> joint_unknowns;

 private:
  Rows<Term> terms_, jump_terms_;
  std::vector<Vec2> set_free_;  // By set node.
  std::unordered_map<int, int> boundary_nodes_;
};

}  // namespace mortise

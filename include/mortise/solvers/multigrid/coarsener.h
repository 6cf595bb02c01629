#pragma once

#include <optional>
#include <vector>

#include "mortise/linear_algebra/block_matrix.h"
#include "mortise/solvers/multigrid/anisotropic/line_plan.h"
#include "mortise/solvers/multigrid/coarse_constraints.h"
#include "mortise/solvers/multigrid/coarse_jumps.h"
#include "mortise/solvers/multigrid/mesh_levels.h"

namespace mortise {

/// Builds the prolongators that undo quadratic cells and uniform refinements, one at a time. The constructor
/// and descend() are collective. coarsening.h defines generations and contrasts.
///
/// A removed node is interpolated as the mean of its parents. A parent that is a slave node is replaced by
/// its row of the fine mesh's P = D^-1 M, in which the removed master nodes are interpolated in turn. So no
/// coarse level needs mortar matrices of its own. The jumps in that row are interpolated as CoarseJumps says.
class Coarsener {
 public:
  /// `roles` is indexed by owned unknown, and only nodes with Role::ordinary are removed. The mesh and the
  /// map must outlive the coarsener.
  Coarsener(const Mesh& mesh, const ConstrainedNodes& map, const std::vector<Role>& roles,
            const std::vector<double>& contrasts);

  /// Returns the owned local nodes that are unknowns on the current level, sorted.
  [[nodiscard]] const std::vector<int>& nodes() const { return nodes_; }
  /// Moves to the next coarser level, and returns the prolongator from it to the level just left. Returns
  /// nothing if the current level is small, or if the next would hardly be smaller. It must not be called
  /// again after that.
  std::optional<MeshProlongator> descend();

 private:
  /// The ids on the next coarser level, or -1. The first list is indexed like `needed_nodes_`, and the second
  /// by set node.
  struct CoarseIds {
    std::vector<int> of_mesh, of_set;
  };

  [[nodiscard]] bool is_removed(int node) const;
  [[nodiscard]] CoarseIds number(const std::vector<int>& kept, int first) const;
  void add_parents(int node, const CoarseIds& ids, std::vector<Term>& row, std::vector<Term>& jumps) const;
  void add_jump_parents(int node, std::vector<Term>& jumps) const;

  const Mesh& mesh_;
  const ConstrainedNodes& map_;
  // The local nodes, and the parents of the owned ones.
  const IndexMap needed_nodes_;
  // The boundary node of each of those, if it has one.
  const std::vector<std::optional<int>> boundary_nodes_;
  const std::vector<double> last_generations_;  // By body.
  std::vector<int> generations_;                // By owned node: the coarsening that removes it, or 0.
  const std::vector<NodeParents> boundary_parents_;
  CoarseConstraints constraints_;
  CoarseJumps jumps_;
  std::vector<int> nodes_;
  int generation_ = 0;  // The number of the latest coarsening.
};

}  // namespace mortise

#include "mortise/solvers/multigrid/incompressible/nesting.h"

#include "mortise/fe/element.h"
#include "mortise/solvers/multigrid/anisotropic/thin_cells.h"

namespace mortise {
namespace {

/// Cells with a larger aspect ratio are kept on all levels, as smoothing along their edges is too weak.
constexpr double most_stretch = 4;

/// Does the work of nest_cells(). To keep a node means to mark it in NestedCells::always_kept.
class NestedCellFinder {
 public:
  NestedCellFinder(const Mesh& mesh, const ConstrainedNodes& map)
      : mesh_(mesh), map_(map), first_(map.ranges.first()) {
    cells_.inside_from.assign(map.ranges.owned(), NestedCells::never);
    cells_.always_kept.resize(map.ranges.owned());
    for (const int node : map.all_nodes) cells_.free.push_back(map.free_components(node));
  }

  NestedCells run(const std::vector<bool>& hard, const std::vector<bool>& locking) {
    keep_tied_nodes();
    keep_hard_cells(locking);
    for (const CellBlock& block : mesh_.blocks)
      if (hard[block.body] && block.size() > 0 && block.nodes_per_cell() < most_cell_nodes) cells_.lag = 2;
    cells_.lag = mesh_.communicator().max(cells_.lag);
    cells_.edges.resize(mesh_.communicator().max(mesh_.node_parents.last_generation()) + 1);
    for (int i = 0; i < count(map_.nodes); ++i) {
      cells_.inside_from[i] = inside_from(map_.nodes[i]);
      // If a parent is on another rank, the node's edge cannot be found. Unless it is kept, the node would be
      // left inside a cell whose interior is taken to be eliminated.
      const NodeParents& node_parents = mesh_.node_parents[map_.nodes[i]];
      if (node_parents.parent_count() == 2 &&
          !(owned_node(node_parents.parents[0]) && owned_node(node_parents.parents[1])))
        cells_.always_kept[i] = true;
    }
    find_edges();
    return std::move(cells_);
  }

 private:
  /// Keeps an unknown on all levels if this rank owns it. An id of -1 is ignored.
  void keep(int id) {
    if (map_.ranges.owns(id)) cells_.always_kept[id - first_] = true;
  }

  /// Collective: keeps the unknowns of joints and the masters of ties.
  void keep_tied_nodes() {
    for (const int id : map_.joint_unknowns) keep(id);
    for (const JumpDof& jump : map_.jumps) keep(map_.boundary_unknowns[map_.node_of(jump.dof)]);
    const std::vector<bool> is_master = map_.masters(0);
    for (int s = 0; s < count(is_master); ++s)
      if (is_master[s]) keep(map_.boundary_unknowns[s]);
  }

  /// Keeps the nodes of the cells that lock, are thin, or are slivers.
  void keep_hard_cells(const std::vector<bool>& locking) {
    for (const CellBlock& block : mesh_.blocks) {
      const bool locks = locking[BlockKey{block.body, block.corners}.index()];
      for (int c = 0; c < block.size(); ++c) {
        const int* nodes = block.cell(c);
        const CellShape shape = measure_cell(mesh_, block, c);
        if (!locks && shape.stretch <= most_stretch && !shape.is_sliver()) continue;
        for (int k = 0; k < block.nodes_per_cell(); ++k) keep(map_.unknowns[nodes[k]]);
      }
    }
  }

  [[nodiscard]] std::optional<int> owned_node(int id) const {
    return mesh_.nodes.ranges().owns(id) ? std::optional(mesh_.nodes.index(id)) : std::nullopt;
  }

  /// If `node` is at a quarter of an edge of the next coarser level, returns that edge's middle node,
  /// provided that this rank owns it.
  [[nodiscard]] std::optional<int> middle_beside(int node) const {
    const NodeParents& node_parents = mesh_.node_parents[node];
    for (int k = 0; k < 2 && node_parents.parent_count() == 2; ++k) {
      const std::optional<int> parent = owned_node(node_parents.parents[k]);
      if (!parent) continue;
      const NodeParents& older = mesh_.node_parents[*parent];
      const int end = node_parents.parents[1 - k];
      if (older.generation == node_parents.generation + 1 && older.parent_count() == 2 &&
          (older.parents[0] == end || older.parents[1] == end))
        return parent;
    }
    return std::nullopt;
  }

  /// Returns NestedCells::inside_from for an owned node. A cell's centre has four parents, and a quarter node
  /// is inside a cell when its edge's middle is. Any other node halves an edge, which is inside the next
  /// coarser cell if one of its ends is of the next generation.
  [[nodiscard]] int inside_from(int node) const {
    const NodeParents& node_parents = mesh_.node_parents[node];
    if (node_parents.parent_count() == 0) return NestedCells::never;
    if (node_parents.parent_count() == 4) return std::max(1, node_parents.generation - 1);
    if (const std::optional<int> middle = middle_beside(node)) return inside_from(*middle);
    const std::optional<int> from = owned_node(node_parents.parents[0]);
    const std::optional<int> to = owned_node(node_parents.parents[1]);
    if (!from || !to) return NestedCells::never;
    const auto is_next = [&](int parent) {
      return mesh_.node_parents[parent].generation == node_parents.generation + 1;
    };
    return is_next(*from) || is_next(*to) ? node_parents.generation : NestedCells::never;
  }

  /// Pairs the two quarter nodes of each edge. Those without a partner or a usable edge are kept on all
  /// levels.
  void find_edges() {
    std::vector<std::optional<int>> first_quarters(mesh_.node_parents.size());  // By middle node.
    std::vector<bool> is_paired(mesh_.node_parents.size());
    for (const int node : map_.nodes) {
      const std::optional<int> middle = middle_beside(node);
      if (!middle) continue;
      if (first_quarters[*middle]) is_paired[*middle] = add_edge(*middle, {*first_quarters[*middle], node});
      if (!is_paired[*middle] && first_quarters[*middle]) keep(map_.unknowns[node]);
      if (!first_quarters[*middle]) first_quarters[*middle] = node;
    }
    for (int middle = 0; middle < count(is_paired); ++middle)
      if (first_quarters[middle] && !is_paired[middle]) keep(map_.unknowns[*first_quarters[middle]]);
  }

  /// Adds an edge, or returns false if its quarter nodes cannot be interpolated from its ends and its middle:
  /// the middle is no unknown, an end is on another rank, or the free components differ.
  bool add_edge(int middle, std::array<int, 2> quarters) {
    if (map_.unknowns[middle] < 0) return false;
    const Vec2 free = map_.free_components(middle);
    NestedEdge edge;
    edge.middle = map_.unknowns[middle] - first_;
    for (int k = 0; k < 2; ++k) {
      const NodeParents& node_parents = mesh_.node_parents[quarters[k]];
      const std::optional<int> end =
          owned_node(node_parents.parents[node_parents.parents[0] == mesh_.nodes.id(middle) ? 1 : 0]);
      if (!end || norm(map_.free_components(quarters[k]) - free) > 0) return false;
      edge.quarters[k] = map_.unknowns[quarters[k]] - first_;
      if (map_.unknowns[*end] >= 0) edge.ends[k] = map_.unknowns[*end] - first_;
    }
    cells_.edges[mesh_.node_parents[quarters[0]].generation].push_back(edge);
    return true;
  }

  const Mesh& mesh_;
  const ConstrainedNodes& map_;
  int first_;
  NestedCells cells_;
};

}  // namespace

NestedCells nest_cells(const Mesh& mesh, const ConstrainedNodes& map, const std::vector<bool>& hard,
                       const std::vector<bool>& locking) {
  MORTISE_ASSERT(count(mesh.blocks) == BlockKey::count_for(count(hard)), "there is a flag for each body");
  MORTISE_ASSERT(locking.size() == mesh.blocks.size(), "there is a flag for each cell block");
  return NestedCellFinder(mesh, map).run(hard, locking);
}

}  // namespace mortise

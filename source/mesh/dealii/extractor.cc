#include "mortise/mesh/dealii/extractor.h"

#include <deal.II/dofs/dof_accessor.h>

#include "mortise/base/assertion.h"
#include "mortise/mesh/dealii/macro_cell.h"
#include "mortise/mesh/dealii/refinement_hierarchy.h"

namespace mortise {
namespace {

using Cell = dealii::DoFHandler<2>::cell_iterator;
using CellNodes = std::array<int, 9>;

/// Returns deal.II's number of the face that is our edge k, from corner k to the next.
unsigned int dealii_face(int corners, int k) { return corners == 3 ? k : std::array{2, 1, 3, 0}[k]; }

/// A coarse cell, as the root of its refinement tree.
struct Tree {
  int coarse_cell;
  Chart chart;
};

/// Traverses the refinement trees depth first, and adds the locally owned cells to a BodyPart.
class Extractor {
 public:
  Extractor(const CoarseCells& coarse, const std::vector<CoarseEdge>& edges, const Marks& marks,
            Refinements levels, BodyPart& part)
      : coarse_(coarse),
        edges_(edges),
        part_(part),
        body_(part.blocks[0].body),
        degree_(part.blocks[0].degree),
        may_hang_(!levels.uniform),
        keeps_paths_(marks.paths),
        macro_levels_(levels.in_macro_cells),
        ends_marked_edge_(coarse.vertex_count()),
        is_marked_(coarse.vertex_count()),
        has_position_(part.owned_points.size()),
        hierarchy_(part, levels.uniform.value_or(0), degree_) {
    if (macro_levels_ > 0) macro_cell_.emplace(corner_count(coarse.cells[0]), macro_levels_, degree_);
    for (const int vertex : marks.vertices) is_marked_[vertex] = true;
    for (const int e : marks.edges) {
      marked_edges_[edge_key(edges[e].from, edges[e].to)] = e;
      ends_marked_edge_[edges[e].from] = ends_marked_edge_[edges[e].to] = true;
    }
  }

  void add_tree(const Cell& root, const Forest& forest) {
    const int coarse_cell = forest.coarse_cells[root->index()];
    Corners vertices = coarse_.cell(coarse_cell);  // deal.II may start from another corner.
    const int size = corner_count(vertices);
    for (int k = 0; k < size; ++k)
      vertices[k] = forest.coarse_vertices[root->vertex_index(dealii_corner(size, k))];
    TreePosition position = TreePosition::root(size);
    for (int k = 0; k < size; ++k) {
      const int next = vertices[(k + 1) % size];
      if (!ends_marked_edge_[vertices[k]] || !ends_marked_edge_[next]) continue;
      const auto found = marked_edges_.find(edge_key(vertices[k], next));
      if (found != marked_edges_.end()) position.marked_edges[k] = found->second;
    }
    const CellView view = walk(root, position, {coarse_cell, Chart(coarse_, coarse_cell, vertices)});
    for (int k = 0; k < size; ++k)
      if (is_marked_[vertices[k]] && view.corners[k] != unknown_node)
        part_.vertices.push_back(
            {{body_, vertices[k], coarse_cell, view.corners[k]}, coarse_.vertex(vertices[k])});
  }

  void share_node_parents(const SubCommunicator& sub_communicator) { hierarchy_.finish(sub_communicator); }

 private:
  CellView walk(const Cell& cell, const TreePosition& position, const Tree& tree) {
    if (cell->is_active()) {
      if (!cell->is_locally_owned()) return {};
      if (!macro_cell_) return add_cell(cell, position, tree, nodes_of(cell, position.corner_count));
      indices_.resize(macro_cell_->node_count());
      cell->get_dof_indices(indices_);
      macro_cell_->orient(indices_);
      return walk_macro_cell(cell, position, tree, 0, 0);
    }
    std::array<CellView, 4> children;
    for (int k = 0; k < 4; ++k)
      children[k] = walk(child_at(cell, position.corner_count, k), position.child(k), tree);
    return hierarchy_.add_parent(tree.coarse_cell, position, cell->level(), children);
  }

  /// Continues the traversal inside a macro cell. `number` is the index among its cells at this `depth`.
  CellView walk_macro_cell(const Cell& macro_cell, const TreePosition& position, const Tree& tree, int depth,
                           int number) {
    if (depth == macro_levels_) {
      CellNodes nodes = macro_cell_->cell(number);
      for (int& node : nodes) node = static_cast<int>(indices_[node]);
      return add_cell(macro_cell, position, tree, nodes);
    }
    std::array<CellView, 4> children;
    for (int k = 0; k < 4; ++k)
      children[k] = walk_macro_cell(macro_cell, position.child(k), tree, depth + 1, 4 * number + k);
    return hierarchy_.add_parent(tree.coarse_cell, position, macro_cell->level() + depth, children);
  }

  /// Adds an active cell. `cell` may be the macro cell around it, as it is only asked for its neighbours on
  /// adaptive meshes, which have no macro cells.
  CellView add_cell(const Cell& cell, const TreePosition& position, const Tree& tree,
                    const CellNodes& nodes) {
    const int size = position.corner_count;
    CellBlock& block = part_.block(size);
    for (int k = 0; k < block.nodes_per_cell(); ++k) {
      block.nodes.push_back(nodes[k]);
      if (!part_.owns(nodes[k])) {
        part_.ghosts.push_back(nodes[k]);
      } else if (const int index = nodes[k] - part_.first_owned; !has_position_[index]) {
        has_position_[index] = true;
        part_.owned_points[index] = tree.chart.at(position.node_position(k));
      }
    }
    CellView view;
    view.any_owned = view.all_owned = true;
    for (int k = 0; k < size; ++k) {
      view.corners[k] = nodes[k];
      if (position.marked_edges[k]) add_edge(cell, position, tree, edge_of(nodes, size, k), k);
      if (may_hang_) add_hanging_nodes(cell, dealii_face(size, k), edge_of(nodes, size, k));
    }
    if (degree_ == 2) hierarchy_.add_quadratic_cell(nodes.data(), size);
    block.coarse_cells.push_back(tree.coarse_cell);
    if (keeps_paths_) block.paths.push_back(position.path);
    return view;
  }

  CellNodes nodes_of(const Cell& cell, int corners) {
    constexpr CellNodes quadrilateral_order{0, 1, 3, 2, 6, 5, 7, 4, 8};
    indices_.resize(part_.block(corners).nodes_per_cell());
    cell->get_dof_indices(indices_);
    CellNodes nodes{};
    for (int k = 0; k < count(indices_); ++k)
      nodes[k] = static_cast<int>(indices_[corners == 3 ? k : quadrilateral_order[k]]);
    return nodes;
  }

  [[nodiscard]] EdgeNodes edge_of(const CellNodes& nodes, int corners, int k) const {
    return {nodes[k], nodes[(k + 1) % corners], degree_ == 2 ? nodes[corners + k] : -1};
  }

  /// Adds edge k of the cell that is being added, which lies on a marked coarse edge. Of the two cells at an
  /// interior edge, only one adds it.
  void add_edge(const Cell& cell, const TreePosition& position, const Tree& tree, const EdgeNodes& nodes,
                int k) {
    const int size = position.corner_count;
    const CoarseEdge& edge = edges_[*position.marked_edges[k]];
    const bool own_side = edge.cell == tree.coarse_cell;
    if (edge.interior && !may_hang_ && !own_side) return;
    if (edge.interior && may_hang_) {
      // The coarser side adds an interior edge, since its nodes do not hang.
      const unsigned int face = dealii_face(size, k);
      if (cell->neighbor(face)->level() < cell->level() || (!own_side && !cell->face(face)->has_children()))
        return;
    }
    const Vec2 from = position.corners[k];
    const Vec2 to = position.corners[(k + 1) % size];
    // This is the parameter of a point on the coarse edge, which runs as it does in its own cell.
    const auto along = [&](Vec2 point) {
      const Vec2 arm = point - unit_corner(size, own_side ? k : (k + 1) % size);
      return std::max(std::abs(arm.x), std::abs(arm.y));
    };
    const auto [start, end] = std::minmax({along(from), along(to)});
    const BoundaryEdge added{nodes, body_, *position.marked_edges[k], edge.interior, start, end};
    const std::array points{tree.chart.at(from), tree.chart.at(to), tree.chart.at(0.5 * (from + to))};
    part_.edges.push_back({added, size, part_.block(size).size(), points});
  }

  /// Adds the hanging nodes of an edge, if the neighbour behind it is coarser.
  void add_hanging_nodes(const Cell& cell, unsigned int face, const EdgeNodes& mine) {
    if (cell->at_boundary(face) || cell->neighbor(face)->level() == cell->level()) return;
    const Cell neighbour = cell->neighbor(face);
    const int corners = static_cast<int>(neighbour->n_vertices());
    for (int j = 0; j < corners; ++j) {
      const auto whole = neighbour->face(dealii_face(corners, j));
      if (!whole->has_children() || (whole->child_index(0) != static_cast<int>(cell->face_index(face)) &&
                                     whole->child_index(1) != static_cast<int>(cell->face_index(face))))
        continue;
      // The neighbour runs along the edge the other way.
      const EdgeNodes masters = edge_of(nodes_of(neighbour, corners), corners, j);
      const bool first_half = mine[1] == masters[0];
      add_hanging_node({first_half ? mine[0] : mine[1], masters, 0.5});
      if (degree_ == 2) add_hanging_node({mine[2], masters, first_half ? 0.25 : 0.75});
    }
  }

  void add_hanging_node(const HangingNode& hanging) {
    if (!hanging_nodes_.insert(hanging.node).second) return;
    part_.hanging.push_back(hanging);
    for (const int master : hanging.masters)
      if (master >= 0 && !part_.owns(master)) part_.ghosts.push_back(master);
  }

  const CoarseCells& coarse_;
  const std::vector<CoarseEdge>& edges_;
  BodyPart& part_;
  const int body_, degree_;
  const bool may_hang_, keeps_paths_;
  const int macro_levels_;
  std::optional<MacroCell> macro_cell_;
  std::unordered_map<std::uint64_t, int> marked_edges_;  // The coarse edge, by edge_key().
  std::vector<bool> ends_marked_edge_;  // Indexed by coarse vertex. It saves most cells the search.
  std::vector<bool> is_marked_;         // Indexed by coarse vertex.
  std::vector<bool> has_position_;      // Whether each owned node has its position.
  std::set<int> hanging_nodes_;
  std::vector<dealii::types::global_dof_index> indices_;  // The DoFs of the current cell or macro cell.
  RefinementHierarchy hierarchy_;
};

}  // namespace

void extract_cells(const dealii::DoFHandler<2>& dofs, const Forest& forest, const CoarseCells& coarse,
                   const std::vector<CoarseEdge>& edges, const Marks& marks, Refinements levels,
                   const SubCommunicator& sub_communicator, BodyPart& part) {
  const dealii::IndexSet& owned = dofs.locally_owned_dofs();
  MORTISE_ASSERT(part.owned_points.empty() && part.edges.empty(), "the part starts empty");
  MORTISE_ASSERT(owned.is_contiguous(), "each rank owns one range of DoFs");
  part.first_owned = owned.is_empty() ? 0 : static_cast<int>(owned.nth_index_in_set(0));
  part.owned_points.resize(owned.n_elements());
  part.node_parents.resize(owned.n_elements());
  for (CellBlock& block : part.blocks) {
    // The estimate is generous, since untouched pages cost no memory, whereas growing would copy the array.
    const std::size_t cells = (block.corners == 3 ? 2 : 1) * (owned.n_elements() + owned.n_elements() / 50) /
                              (block.degree * block.degree);
    if (block.corners != corner_count(coarse.cells[0])) continue;
    block.nodes.reserve(cells * block.nodes_per_cell());
    block.coarse_cells.reserve(cells);
  }
  Extractor extractor(coarse, edges, marks, levels, part);
  for (const Cell& root : dofs.cell_iterators_on_level(0))
    if (!root->is_active() || root->is_locally_owned()) extractor.add_tree(root, forest);
  extractor.share_node_parents(sub_communicator);
}

}  // namespace mortise

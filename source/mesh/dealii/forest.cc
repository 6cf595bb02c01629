#include "mortise/mesh/dealii/forest.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/distributed/tria.h>

#include "mortise/base/assertion.h"
#include "mortise/mesh/partition.h"

namespace mortise {
namespace {

using SerialTriangulation = dealii::Triangulation<2>;
using CellIterator = SerialTriangulation::cell_iterator;

/// Returns deal.II's points and cells, and fills forest.coarse_cells and forest.coarse_vertices.
auto describe_cells(const CoarseCells& coarse, Forest& forest) {
  forest.coarse_cells = coarse.stored_cells.members(count(coarse.cells));
  // deal.II directs an edge as its first cell does, and only triangles accept either direction. So the
  // quadrilaterals must come first.
  std::stable_partition(forest.coarse_cells.begin(), forest.coarse_cells.end(),
                        [&](int c) { return corner_count(coarse.cell(c)) == 4; });
  std::vector<int> indices(coarse.vertices.size(), -1);
  std::vector<dealii::Point<2>> points;
  std::vector<dealii::CellData<2>> cells;
  cells.reserve(forest.coarse_cells.size());
  for (const int c : forest.coarse_cells) {
    const int corners = corner_count(coarse.cell(c));
    cells.emplace_back(corners);
    for (int k = 0; k < corners; ++k) {
      const int vertex = coarse.cell(c)[k];
      const int stored = coarse.stored_vertices.position(vertex);
      if (indices[stored] < 0) {
        indices[stored] = count(points);
        points.emplace_back(coarse.vertices[stored].x, coarse.vertices[stored].y);
        forest.coarse_vertices.push_back(vertex);
      }
      cells.back().vertices[dealii_corner(corners, k)] = indices[stored];
    }
  }
  return std::pair(std::move(points), std::move(cells));
}

class SerialForest : public Forest, public SerialTriangulation {
 public:
  explicit SerialForest(const CoarseCells& coarse) {
    const auto [points, cells] = describe_cells(coarse, *this);
    create_triangulation(points, cells, {});
  }

  SerialTriangulation& triangulation() override { return *this; }
  void refine_flagged() override { throw std::logic_error("an adaptive body must be spread over the ranks"); }
  bool prepare_coarsening_and_refinement() override { return false; }
};

/// The forest on p4est.
class QuadrilateralForest : public Forest {
 public:
  QuadrilateralForest(const CoarseCells& coarse, const SubCommunicator& sub_communicator)
      : triangulation_(sub_communicator.handle(), SerialTriangulation::limit_level_difference_at_vertices) {
    const auto [points, cells] = describe_cells(coarse, *this);
    triangulation_.create_triangulation(points, cells, {});
  }

  SerialTriangulation& triangulation() override { return triangulation_; }

 private:
  dealii::parallel::distributed::Triangulation<2> triangulation_;
};

/// Calls visit(index) for a cell's vertices and, with `with_hanging`, for those that hang on its edges.
template <class Visit>
void for_touched_vertices(const CellIterator& cell, bool with_hanging, const Visit& visit) {
  for (const unsigned int k : cell->vertex_indices()) {
    visit(cell->vertex_index(k));
    if (with_hanging && cell->face(k)->has_children()) visit(cell->face(k)->child(0)->vertex_index(1));
  }
}

/// A fully distributed triangulation that can be refined. deal.II's own cannot be refined in place, and
/// building it from a description takes ten times as long as building a serial one. So this one is built and
/// refined by the serial base class.
///
/// While the mesh is small, or if it is adaptive, it is `shared_`: every rank refines every cell, and the
/// cells are partitioned anew each time. After that, a rank refines only its own cells and their neighbours.
///
/// It overrides only virtual functions that both deal.II 9.4 and 9.7 declare, and uses none of their data
/// members.
// NOLINTBEGIN(bugprone-parent-virtual-call): the direct base refuses these calls.
class InPlaceForest : public Forest, public dealii::parallel::fullydistributed::Triangulation<2> {
 public:
  InPlaceForest(const CoarsePart& part, bool adaptive, const SubCommunicator& sub_communicator)
      : dealii::parallel::fullydistributed::Triangulation<2>(sub_communicator.handle()),
        sub_communicator_(sub_communicator),
        adaptive_(adaptive),
        shared_(part.owners.empty()),
        stored_cells_(part.cells.stored_cells),
        cell_indices_(part.cells.cells.size()) {
    const auto [points, cells] = describe_cells(part.cells, *this);
    for (int i = 0; i < count(coarse_cells); ++i) cell_indices_[stored_cells_.position(coarse_cells[i])] = i;
    SerialTriangulation::create_triangulation(points, cells, {});
    for (const auto& cell : active_cell_iterators())
      cell->set_subdomain_id(shared_ ? 0 : part.owners[stored_cells_.position(coarse_cells[cell->index()])]);
    assign_subdomains();
    update_caches();
  }

  SerialTriangulation& triangulation() override { return *this; }

  void refine_flagged() override {
    MORTISE_ASSERT(shared_, "every rank has all cells of a mesh that is refined locally");
    std::vector<int> flagged;
    for (const auto& cell : active_cell_iterators())
      if (cell->refine_flag_set() != 0) flagged.push_back(static_cast<int>(cell->active_cell_index()));
    flagged = sub_communicator_.gather_all(flagged);
    sort_unique(flagged);
    for (const auto& cell : active_cell_iterators())
      if (std::binary_search(flagged.begin(), flagged.end(), cell->active_cell_index()))
        cell->set_refine_flag();
    while (balance_levels()) {
    }
    refine_and_partition();
    update_caches();
  }

  void refine_uniformly(int times) override {
    for (int level = 0; level < times; ++level) {
      shared_ = shared_ && needs_all_cells(n_active_cells(), adaptive_, sub_communicator_.size());
      for (const auto& cell : active_cell_iterators())
        if (shared_ || !cell->is_artificial()) cell->set_refine_flag();
      refine_and_partition();
    }
    if (times > 0) update_caches();
  }

  bool prepare_coarsening_and_refinement() override { return false; }

 private:
  /// Makes one pass of flagging cells so that levels differ by at most one at each vertex. Returns whether it
  /// has flagged any.
  bool balance_levels() {
    std::vector<int> finest(n_vertices());
    const auto next_level = [](const CellIterator& cell) {
      return cell->level() + (cell->refine_flag_set() != 0 ? 1 : 0);
    };
    for (const auto& cell : active_cell_iterators())
      for_touched_vertices(cell, false,
                           [&](unsigned int v) { finest[v] = std::max(finest[v], next_level(cell)); });
    bool changed = false;
    for (const auto& cell : active_cell_iterators()) {
      for_touched_vertices(cell, true, [&](unsigned int v) {
        if (finest[v] <= next_level(cell) + 1) return;
        cell->set_refine_flag();
        changed = true;
      });
    }
    return changed;
  }

  void refine_and_partition() {
    SerialTriangulation::execute_coarsening_and_refinement();
    assign_subdomains();
  }

  /// Repartitions a shared mesh, and marks the cells beyond the ghost layer as artificial.
  void assign_subdomains() {
    if (sub_communicator_.size() == 1) return;
    if (shared_) {
      // Siblings get one owner, since a middle triangle touches a hanging node but not the cell that it hangs
      // on.
      const auto sibling_group = [](const CellIterator& cell) {
        return cell->level() == 0 ? cell : cell->parent();
      };
      std::map<CellIterator, int> sibling_groups;
      std::vector<Vec2> positions;
      for (const auto& cell : active_cell_iterators())
        if (sibling_groups.insert({sibling_group(cell), count(positions)}).second)
          positions.push_back({cell->vertex(0)[0], cell->vertex(0)[1]});
      const std::vector<int> owners = bisect(positions, sub_communicator_.size());
      for (const auto& cell : active_cell_iterators())
        cell->set_subdomain_id(owners[sibling_groups[sibling_group(cell)]]);
    }
    const auto is_mine = [rank = static_cast<unsigned int>(sub_communicator_.rank())](
                             const CellIterator& cell) { return cell->subdomain_id() == rank; };
    std::vector<bool> touched(n_vertices());
    for (const auto& cell : active_cell_iterators())
      if (is_mine(cell)) for_touched_vertices(cell, adaptive_, [&](unsigned int v) { touched[v] = true; });
    for (const auto& cell : active_cell_iterators()) {
      if (is_mine(cell)) continue;
      bool near = false;
      for_touched_vertices(cell, adaptive_, [&](unsigned int v) { near = near || touched[v]; });
      if (!near) cell->set_subdomain_id(dealii::numbers::artificial_subdomain_id);
    }
  }

  void update_caches() { dealii::parallel::TriangulationBase<2>::update_number_cache(); }

  [[nodiscard]] unsigned int coarse_cell_id_to_coarse_cell_index(
      dealii::types::coarse_cell_id id) const override {
    return cell_indices_[stored_cells_.position(static_cast<int>(id))];
  }
  [[nodiscard]] dealii::types::coarse_cell_id coarse_cell_index_to_coarse_cell_id(
      unsigned int index) const override {
    return coarse_cells[index];
  }

  const SubCommunicator& sub_communicator_;
  bool adaptive_, shared_;
  IndexSubset stored_cells_;
  std::vector<unsigned int> cell_indices_;  // deal.II's index of each stored coarse cell
};
// NOLINTEND(bugprone-parent-virtual-call)

}  // namespace

std::unique_ptr<Forest> make_forest(const CoarseMesh& mesh, const CoarsePart& part, bool adaptive,
                                    const SubCommunicator& sub_communicator) {
  if (sub_communicator.size() == 1 && !adaptive) return std::make_unique<SerialForest>(part.cells);
  if (is_on_p4est(mesh, adaptive)) return std::make_unique<QuadrilateralForest>(part.cells, sub_communicator);
  return std::make_unique<InPlaceForest>(part, adaptive, sub_communicator);
}

}  // namespace mortise

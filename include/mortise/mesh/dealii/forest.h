#pragma once

// deal.II's three kinds of triangulation behind one interface. A forest, as in p4est, is the set of the
// refinement trees of the coarse cells. Only the mesh module includes this header.
#include <memory>
#include <vector>

#include <deal.II/grid/tria.h>

#include "mortise/base/mpi/sub_communicator.h"
#include "mortise/mesh/coarse_parts.h"

namespace mortise {

/// Converts our anticlockwise corner k to deal.II's number, which for a quadrilateral is lexicographic. The
/// same holds for the children.
inline unsigned int dealii_corner(int corners, int k) { return corners == 4 && k >= 2 ? 5 - k : k; }

/// Returns the child of a deal.II cell that TreePosition::child() calls k.
template <class Iterator>
Iterator child_at(const Iterator& cell, int corners, int k) {
  return cell->child(dealii_corner(corners, k));
}

/// A triangulation that can be refined in place. Refinement is collective over the body's owner ranks.
class Forest {
 public:
  virtual ~Forest() = default;

  virtual dealii::Triangulation<2>& triangulation() = 0;
  /// Refines the flagged cells that this rank owns, and any others that keep the mesh balanced.
  virtual void refine_flagged() { triangulation().execute_coarsening_and_refinement(); }
  virtual void refine_uniformly(int times) { triangulation().refine_global(times); }

  /// These map deal.II's indices on level 0 to those of the whole coarse mesh.
  std::vector<int> coarse_cells, coarse_vertices;
};

/// Collective: makes the triangulation that suits a mesh. Quadrilaterals use p4est. Triangles, mixed meshes,
/// and large coarse meshes that are not adaptive use a fully distributed triangulation. A body on one rank
/// uses a serial one, unless it is adaptive. `sub_communicator` must outlive the forest.
std::unique_ptr<Forest> make_forest(const CoarseMesh& mesh, const CoarsePart& part, bool adaptive,
                                    const SubCommunicator& sub_communicator);

}  // namespace mortise

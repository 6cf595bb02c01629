#pragma once

// The entry to the mesh module: from the bodies of a Problem to the distributed Mesh of each refinement
// cycle, and from a Selection to the edges and nodes of that mesh.
#include <map>
#include <vector>

#include "mortise/base/diagnostics.h"
#include "mortise/mesh/coarse_bodies.h"
#include "mortise/mesh/dealii/body_triangulation.h"
#include "mortise/mesh/shared_mesh_index.h"
#include "mortise/model/input_meshes.h"
#include "mortise/model/problem.h"

namespace mortise {

/// The edges and nodes of the BoundaryMesh that a Selection names.
struct Selected {
  std::vector<int> edges;  ///< sorted
  std::vector<int> nodes;  ///< the nodes of named points that are no ends of the named edges
  std::vector<AddressedNode> addressed_nodes;  ///< for the selected nodes and cells of a SharedMesh
};

/// Owns the coarse mesh and the triangulation of each body. The constructor, distribute(), make_mesh() and
/// the functions that refine are collective.
class Bodies {
 public:
  using Item = std::pair<int, int>;  ///< a body, and a coarse edge or vertex of it

  /// The most refinements of a coarse cell, since p4est has 29 levels.
  static constexpr int deepest_level = 28;
  /// Makes the coarse meshes, and finds the problem's selections in them. It records input errors in
  /// `diagnostics`, and refines nothing yet. `problem` must outlive this object. `meshes` is needed if a body
  /// has a MeshSource.
  Bodies(const Problem& problem, Diagnostics& diagnostics, const Communicator& communicator,
         InputMeshes meshes = {});

  /// Returns false if an input error has left a body without a mesh.
  [[nodiscard]] bool complete() const { return complete_; }
  /// Returns what every rank has of a body's coarse mesh, which is little more than its outline.
  [[nodiscard]] const CoarseMesh& coarse(int body) const { return coarse_.meshes[body]; }
  /// Returns all coarse cells of a body. Only rank 0 has them, and only until distribute() is called.
  [[nodiscard]] const CoarseCells& whole_cells(int body) const { return coarse_.cells.at(body); }
  /// Returns the map from the SharedMesh, which the problem must have, to the coarse meshes.
  [[nodiscard]] const SharedMeshIndex& shared_mesh_index() const {
    MORTISE_ASSERT(shared_mesh_index_, "the problem has a shared mesh");
    return *shared_mesh_index_;
  }
  /// Maps each coarse edge on a seam (see SharedMesh::seams) to the same edge in the other body.
  [[nodiscard]] const std::map<Item, Item>& seam_twins() const { return seam_twins_; }
  /// These return the mesh readers' remarks for the log, and the files that they have read.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  [[nodiscard]] const std::vector<std::string>& files() const { return files_; }

  /// Builds the distributed triangulations, and makes the initial refinements. Call it once, before the
  /// functions below.
  void distribute();
  void refine_uniformly();
  /// Refines the flagged cells. `flags` is indexed by block and local cell of the last mesh. Returns false
  /// and does nothing if a body has reached the deepest level.
  bool refine(const std::vector<std::vector<bool>>& flags);
  [[nodiscard]] Mesh make_mesh() const;
  /// Frees the triangulations, when no further mesh is needed.
  void release() { triangulations_.clear(); }
  [[nodiscard]] bool is_released() const { return triangulations_.empty(); }

  /// Returns false if an input error has kept the selection from being found in the coarse meshes.
  [[nodiscard]] bool is_resolved(const Selection& selection) const {
    return (selection.parts.empty() && !selection.items) || resolved_.count(selection) > 0;
  }
  /// Returns what a selection names, or nothing if it is not resolved. Throws InputError if its `where` keeps
  /// nothing.
  [[nodiscard]] Selected select(const Selection& selection, const BoundaryMesh& boundary_mesh) const;
  /// Returns the edges of the boundary mesh that a selection names, ignoring its `where`.
  [[nodiscard]] std::vector<int> all_edges(const Selection& selection,
                                           const BoundaryMesh& boundary_mesh) const;
  /// Returns the coarse edges of each name in a selection, ignoring its `where`, or nothing if it is not
  /// resolved.
  [[nodiscard]] std::vector<std::vector<Item>> edges_by_name(const Selection& selection) const;

 private:
  struct Resolved {
    std::vector<Item> edges, vertices;
    std::vector<std::vector<Item>> edges_by_name;
  };

  /// Orders selections by what they name, ignoring `where` and `location`. So a copy of a selection, such as
  /// that of another load step, finds the same entry.
  struct ByContent {
    bool operator()(const Selection& a, const Selection& b) const;
  };

  void resolve(const Selection& selection, Diagnostics& diagnostics);
  void resolve_items(const Selection& selection);
  /// Returns the named boundary of each body that has the body name, keyed by body. Throws InputError if none
  /// of them has such a boundary.
  [[nodiscard]] std::map<int, Boundary> find_boundaries(const BoundaryName& name,
                                                        const std::string& location) const;

  const Problem& problem_;
  Communicator communicator_;
  std::vector<std::string> notes_, files_;
  CoarseBodies coarse_;
  bool complete_;
  std::vector<Marks> marks_;
  std::optional<SharedMeshIndex> shared_mesh_index_;
  std::map<Item, Item> seam_twins_;
  std::map<Selection, Resolved, ByContent> resolved_;
  std::vector<BodyTriangulation> triangulations_;
  std::shared_ptr<const InputCells> input_cells_;
};

}  // namespace mortise

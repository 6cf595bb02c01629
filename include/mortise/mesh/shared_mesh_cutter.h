#pragma once

#include <map>
#include <unordered_map>

#include "mortise/mesh/coarse_parts.h"
#include "mortise/mesh/input_cells.h"
#include "mortise/model/problem.h"
#include "mortise/model/shared_mesh.h"

namespace mortise {

/// Where those sides and cells of a SharedMesh lie that a problem addresses. Each value is a body, and a
/// coarse edge or cell of it.
struct SharedMeshPlaces {
  std::map<CellSide, std::pair<int, int>> edges;
  std::map<int, std::pair<int, int>> cells;
};

/// Cuts the bodies out of a whole SharedMesh, which only rank 0 has. Nothing here is collective.
class SharedMeshCutter {
 public:
  /// The problem must have a shared mesh, and must outlive this object.
  explicit SharedMeshCutter(const Problem& problem);

  /// Returns the coarse mesh of a body. All bodies must be extracted before any function below is called.
  CoarseMesh extract(int body);
  /// Finds the problem's sides and cells. A side inside a body is added to the edges of its entry of
  /// `meshes`.
  SharedMeshPlaces find_places(std::vector<CoarseMesh>& meshes);
  /// Returns the input cells of all coarse cells.
  InputCells input_cells() &&;

 private:
  /// Returns the body of a side, and its coarse edge there.
  std::pair<int, int> add_edge(CellSide side, std::vector<CoarseMesh>& meshes);

  const Problem& problem_;
  const InputMesh& mesh_;
  std::vector<std::pair<int, int>> coarse_cells_;              // the body and the coarse cell, by input cell
  std::vector<std::vector<int>> nodes_;                        // the input node, by body and vertex; sorted
  std::vector<InputCells::OfBody> cells_;                      // by body
  std::vector<std::unordered_map<std::uint64_t, int>> edges_;  // the coarse edge, by body and edge_key()
};

/// Returns the input cells of one rank, from all of them and from that rank's part of each body.
InputCells input_cells_of(const InputCells& all, const std::vector<CoarsePart>& parts);

}  // namespace mortise

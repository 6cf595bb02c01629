#pragma once

// Makes the coarse meshes of all bodies on rank 0, and hands their parts out to the other ranks.
#include <optional>
#include <vector>

#include "mortise/base/diagnostics.h"
#include "mortise/base/mpi/sub_communicator.h"
#include "mortise/mesh/shared_mesh_cutter.h"
#include "mortise/model/input_meshes.h"

namespace mortise {

struct CoarseBodies {
  // Every rank has these two.
  std::vector<CoarseMesh> meshes;  ///< by body, with the cells split off; empty after an input error
  SharedMeshPlaces places;         ///< empty unless all bodies have a mesh

  // Only rank 0 has these two.
  std::vector<CoarseCells> cells;  ///< by body
  InputCells input_cells;

  /// Returns false if an input error has left a body without a mesh.
  [[nodiscard]] bool is_complete() const;
};

/// Collective. It records the input errors in every rank's `diagnostics`, and frees the input meshes.
CoarseBodies make_coarse_bodies(const Problem& problem, InputMeshes inputs, Diagnostics& diagnostics,
                                const Communicator& communicator);

/// What one rank has of the cells of all bodies.
struct RankCells {
  std::vector<CoarsePart> parts;  ///< by body; empty for a body that the rank does not own
  InputCells input_cells;
};

/// Collective: divides each body among its `owner_ranks`, and returns this rank's parts. `bodies` gives up
/// its cells.
RankCells hand_out_cells(CoarseBodies& bodies, const std::vector<RankSpan>& owner_ranks, bool adaptive,
                         const Communicator& communicator);

}  // namespace mortise

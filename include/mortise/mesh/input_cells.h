#pragma once

#include <memory>
#include <vector>

#include "mortise/model/input_mesh.h"

namespace mortise {

/// The cells of the SharedMesh that this rank's coarse cells come from. Rank 0 has all of them.
struct InputCells {
  /// The input cell of each stored coarse cell of one body.
  struct OfBody {
    IndexSubset coarse_cells;
    std::vector<int> input_cells;
  };

  std::shared_ptr<const InputMesh> mesh;
  std::vector<OfBody> bodies;  ///< for the bodies that are cut from the SharedMesh

  [[nodiscard]] bool has_body(int body) const { return body < count(bodies); }
  /// Returns the index in the SharedMesh of a coarse cell.
  [[nodiscard]] int index(int body, int coarse_cell) const {
    return bodies[body].input_cells[bodies[body].coarse_cells.position(coarse_cell)];
  }
  [[nodiscard]] const InputCell& cell(int body, int coarse_cell) const {
    return mesh->cell(index(body, coarse_cell));
  }
};

}  // namespace mortise

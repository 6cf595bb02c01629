#pragma once

// The input meshes of a problem's bodies, on their way from the readers to the mesh module.
#include <memory>
#include <string>
#include <vector>

#include "mortise/model/input_mesh.h"

namespace mortise {

/// The InputMesh of each body whose geometry is a MeshSource. These are large, and needed only until the
/// coarse meshes are made, whereas a Problem is constant and outlives the run. So they travel beside the
/// Problem, and should be moved into Bodies, which then frees them.
struct InputMeshes {
  struct Entry {
    std::shared_ptr<const InputMesh> mesh;  ///< shared by the bodies of one input; null if it is unreadable
    /// The complete message of a failed reading, for the first body of that input. It is kept here so that it
    /// is reported in the order of the bodies, among the errors of their cells.
    std::string error;
  };

  std::vector<Entry> by_body;      ///< only on rank 0
  std::vector<std::string> notes;  ///< for the log
  std::vector<std::string> warnings;
  std::vector<std::string> files;  ///< all that were read, which no output may overwrite
  double reading_seconds = 0;
};

}  // namespace mortise

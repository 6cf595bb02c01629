#pragma once

#include <string>

#include "mortise/mesh/mesh_file.h"

namespace mortise {

struct GmshJob {
  std::string opened;  ///< the file that Gmsh is given
  std::string named;   ///< the user's file, for messages
  bool script = false;
  bool version_2 = false;
};

/// Runs Gmsh in this process and copies its model out.
MeshFile load_gmsh_model(const GmshJob& job);

}  // namespace mortise

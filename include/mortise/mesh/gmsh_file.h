#pragma once

#include <filesystem>
#include <string>

#include "mortise/mesh/mesh_file.h"

namespace mortise {

/// Reads a .msh or .unv file, or meshes a .geo file, through Gmsh's API.
///
/// Gmsh runs whatever it does not recognise as a script, and a NAME.opt file beside what it opens. So it
/// only ever opens checked copies in an empty folder. It does so in a child process, since a damaged file
/// can crash it and a script can call Exit.
MeshFile read_gmsh_file(const std::filesystem::path& file, const std::string& place);

}  // namespace mortise

#pragma once

#include <string>

namespace mortise {

struct CleanMsh {
  std::string bytes;
  bool version_2 = false;
};

/// Makes sure that the bytes are a whole Gmsh mesh and no script, and respells a text mesh as Gmsh writes it.
/// Gmsh's own reader takes a bad number for the end of a list, and names no line.
CleanMsh clean_msh(std::string bytes, const std::string& file);

}  // namespace mortise

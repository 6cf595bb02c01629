#include <fmt/format.h>

#include "mortise/common/faults.h"
#include "mortise/mesh/mesh_file.h"

namespace mortise {

void MeshFile::check_flat(const std::string& file) {
  if (cells.empty())
    refuse(file,
           "there are no triangles or quadrilaterals; mesh the surfaces, and in Gmsh put them in a Physical "
           "Surface if there are other groups");
  Box box;
  for (const FileCell& cell : cells) {
    for (int k = 0; k < cell.size; ++k) {
      const Vec2 point = points[cell.nodes[k]];
      if (!(norm(point) + std::abs(heights[cell.nodes[k]]) < 1e30))
        refuse(file,
               fmt::format("element {} has a node whose position is not finite; mend the node", cell.number));
      box.add(point);
    }
  }
  const double height = heights[cells[0].nodes[0]];
  for (const FileCell& cell : cells)
    for (int k = 0; k < cell.size; ++k)
      if (std::abs(heights[cell.nodes[k]] - height) > 1e-7 * box.diameter() + 1e-13 * std::abs(height))
        refuse(file, fmt::format("element {} has a node at z = {:g}, and others lie at z = {:g}, so the mesh "
                                 "is 3D; lay it in a plane of constant z",
                                 cell.number, heights[cell.nodes[k]], height));
  heights.clear();
}

}  // namespace mortise

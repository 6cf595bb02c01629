#include "mortise/mesh/mesh_file.h"

#include <sstream>

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/library_version_type.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/unordered_map.hpp>
#include <boost/serialization/vector.hpp>
#include <fmt/format.h>

#include "mortise/common/faults.h"
#include "mortise/common/parallel.h"
#include "mortise/common/text.h"
#include "mortise/mesh/abaqus_file.h"
#include "mortise/mesh/gmsh_file.h"

namespace mortise {

template <class Archive>
void serialize(Archive& archive, Vec2& point, unsigned /*version*/) {
  archive& point.x& point.y;
}

template <class Archive>
void serialize(Archive& archive, FileCell& cell, unsigned /*version*/) {
  archive& cell.number& cell.size& cell.nodes;
}

template <class Archive>
void serialize(Archive& archive, Group& group, unsigned /*version*/) {
  archive& group.name& group.alias& group.cells& group.edges& group.nodes& group.spans_edges;
}

template <class Archive>
void serialize(Archive& archive, MeshFile& mesh, unsigned /*version*/) {
  archive& mesh.points& mesh.cells& mesh.groups& mesh.true_curves& mesh.notes& mesh.files;
}

std::string MeshFile::to_bytes() const {
  std::ostringstream stream;
  boost::archive::binary_oarchive(stream) << *this;
  return stream.str();
}

MeshFile MeshFile::from_bytes(const std::string& bytes) {
  std::istringstream stream(bytes);
  MeshFile mesh;
  boost::archive::binary_iarchive(stream) >> mesh;
  return mesh;
}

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

MeshFile read_mesh_file(const std::filesystem::path& file, const std::string& place) {
  MeshFile mesh;
  parallel::on_root([&] {
    const std::string extension = lower(file.extension().string());
    if (extension == ".inp")
      mesh = read_abaqus_file(file, place);
    else if (extension == ".msh" || extension == ".msh2" || extension == ".msh4" || extension == ".geo" ||
             extension == ".unv")
      mesh = read_gmsh_file(file, place);
    else if (extension == ".med")
      refuse(place,
             fmt::format("'{}' is a MED file, which Debian's Gmsh cannot read; export the mesh as .unv",
                         file.string()));
    else
      refuse(place, fmt::format("the format of '{}' is not known; name a .msh, .geo, .unv or .inp file",
                                file.string()));
  });
  if (parallel::size() == 1) return mesh;
  std::string bytes = parallel::rank() == 0 ? mesh.to_bytes() : "";
  parallel::broadcast(bytes);
  return MeshFile::from_bytes(bytes);
}

}  // namespace mortise

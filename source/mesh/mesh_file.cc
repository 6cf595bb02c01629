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

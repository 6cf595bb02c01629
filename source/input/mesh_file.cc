#include "mortise/input/mesh_file.h"

#include <chrono>
#include <map>

#include <fmt/format.h>

#include "mortise/base/diagnostics.h"
#include "mortise/base/mpi/communicator.h"
#include "mortise/base/serialization.h"
#include "mortise/base/text.h"
#include "mortise/base/text_file.h"
#include "mortise/input/abaqus/mesh_reader.h"
#include "mortise/input/gmsh/geo_file.h"
#include "mortise/input/gmsh/msh_file.h"
#include "mortise/input/unv/unv_file.h"
#include "mortise/model/mesh_checks.h"

namespace mortise {
namespace {

/// `location` is where the user named the file.
InputMesh read_mesh_file(const std::filesystem::path& file, const std::string& location,
                         const Constants& constants) {
  InputMesh mesh;
  const std::string extension = lower(file.extension().string());
  if (extension == ".inp")
    mesh = read_abaqus_file(file, location);
  else if (extension == ".msh" || extension == ".msh2" || extension == ".msh4")
    mesh = read_msh(read_file(file, most_mesh_bytes, location), file.string());
  else if (extension == ".unv")
    mesh = read_unv(read_file(file, most_mesh_bytes, location), file.string());
  else if (extension == ".geo")
    mesh = read_geo_file(file, location, constants);
  else if (extension == ".med")
    refuse(location,
           fmt::format("'{}' is a MED file, which is not supported; export the mesh as .unv", file.string()));
  else
    refuse(location, fmt::format("the format of '{}' is not known; name a .msh, .geo, .unv or .inp file",
                                 file.string()));
  warn_of_loose_edges(mesh, file.string());
  return mesh;
}

InputMeshes read_all(const Problem& problem) {
  InputMeshes result;
  std::map<std::filesystem::path, std::shared_ptr<const InputMesh>> known_files;
  std::vector<std::string> scripts;
  bool all_read = true;
  for (const Body& body : problem.bodies) {
    InputMeshes::Entry& entry = result.by_body.emplace_back();
    const auto* source = std::get_if<MeshSource>(&body.geometry);
    if (!body.usable || source == nullptr) continue;
    std::error_code failed;
    const auto canonical = std::filesystem::weakly_canonical(source->file, failed);
    const auto [file, is_new] = known_files.try_emplace(failed ? source->file : canonical);
    std::shared_ptr<const InputMesh>& mesh = file->second;
    if (is_new) {
      try {
        mesh = std::make_shared<InputMesh>(
            read_mesh_file(source->file, source->location, problem.geometry_constants));
        result.notes.push_back(fmt::format("Read {}: {} cells", source->file.string(), mesh->cells.size()));
        append(result.notes, mesh->notes);
        append(result.files, mesh->files);
        if (lower(source->file.extension().string()) == ".geo") append(scripts, mesh->files);
      } catch (const InputError& error) {
        entry.error = error.what();
        all_read = false;
      }
    }
    entry.mesh = mesh;
  }
  if (!all_read || problem.geometry_constants.empty()) return result;
  if (const std::string unused = list_names(unused_constants(scripts, problem.geometry_constants));
      !unused.empty())
    result.warnings.push_back(
        fmt::format("{}: no .geo file of this model uses {}; check the spelling and the letter case there, "
                    "or remove it here",
                    problem.geometry_constants_location, unused));
  return result;
}

}  // namespace

InputMeshes read_mesh_files(const Problem& problem, const Communicator& communicator) {
  const auto start = std::chrono::steady_clock::now();
  InputMeshes result;
  communicator.on_root([&] { result = read_all(problem); });
  std::string bytes = to_bytes(result.notes, result.warnings, result.files);
  communicator.broadcast(bytes);
  from_bytes(bytes, result.notes, result.warnings, result.files);
  result.reading_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

}  // namespace mortise

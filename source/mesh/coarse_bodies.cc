#include "mortise/mesh/coarse_bodies.h"

#include <fmt/format.h>

#include "mortise/base/serialization.h"
#include "mortise/mesh/region.h"
#include "mortise/mesh/shapes.h"

namespace mortise {

MORTISE_SERIALIZE(CoarseEdge, cell, from, to, interior)
MORTISE_SERIALIZE(Boundary, name, alias, edges, vertices, of_cells, diagnostic, warning)
MORTISE_SERIALIZE(Hinge, point, pieces)
MORTISE_SERIALIZE(CoarseCells, vertices, cells, stored_vertices, stored_cells, bulges, centers, pole)
MORTISE_SERIALIZE(CoarsePart, cells, owners)
MORTISE_SERIALIZE(SharedMeshPlaces, edges, cells)
MORTISE_SERIALIZE(InputCells::OfBody, coarse_cells, input_cells)
MORTISE_SERIALIZE(InputCells, mesh, bodies)
MORTISE_SERIALIZE(RankCells, parts, input_cells)

template <class Archive>
void serialize(Archive& archive, CoarseMesh& mesh) {
  archive(static_cast<CoarseCells&>(mesh), mesh.edges, mesh.boundaries, mesh.cell_counts, mesh.cell_pieces,
          mesh.piece_count, mesh.hinges, mesh.warnings);
}

namespace {

void check_radii(const Body& body, const CoarseMesh& mesh) {
  Box box;
  for (const Vec2 vertex : mesh.vertices) box.add(vertex);
  if (box.low.x < -1e-9 * box.diameter())
    refuse(body.location, fmt::format("the body reaches the negative radius x = {:g}; move it, since an "
                                      "axisymmetric model must lie in x >= 0",
                                      box.low.x));
}

/// Returns the whole mesh of a usable body. It is empty if another body has reported that its input cannot be
/// read.
CoarseMesh make_mesh(const Problem& problem, int b, const InputMeshes& inputs,
                     std::optional<SharedMeshCutter>& cutter) {
  const Body& body = problem.bodies[b];
  if (const auto* shape = std::get_if<Shape>(&body.geometry)) return make_shape(*shape);
  if (std::holds_alternative<SharedMeshPart>(body.geometry)) return cutter.value().extract(b);
  MORTISE_ASSERT(b < count(inputs.by_body), "the input meshes have been read");
  const InputMeshes::Entry& input = inputs.by_body[b];
  if (!input.error.empty()) throw InputError(input.error);
  if (!input.mesh) return {};
  return extract_region(*input.mesh, std::get<MeshSource>(body.geometry), body.name, problem.formulation);
}

/// Makes the coarse meshes of all bodies, and appends the messages of their input errors to `errors`.
CoarseBodies make_all(const Problem& problem, InputMeshes inputs, std::vector<std::string>& errors) {
  CoarseBodies bodies;
  std::vector<CoarseMesh>& meshes = bodies.meshes;
  meshes.resize(problem.bodies.size());
  std::optional<SharedMeshCutter> cutter;
  if (problem.shared_mesh) cutter.emplace(problem);
  for (int b = 0; b < count(meshes); ++b) {
    if (!problem.bodies[b].usable) continue;
    try {
      meshes[b] = make_mesh(problem, b, inputs, cutter);
      if (problem.depth.axisymmetric && !meshes[b].cells.empty()) check_radii(problem.bodies[b], meshes[b]);
    } catch (const InputError& error) {
      errors.emplace_back(error.what());
    }
  }
  inputs = {};
  const auto has_cells = [](const CoarseMesh& mesh) { return !mesh.cells.empty(); };
  if (cutter && std::all_of(meshes.begin(), meshes.end(), has_cells)) {
    bodies.places = cutter->find_places(meshes);
    bodies.input_cells = std::move(*cutter).input_cells();
  }
  for (CoarseMesh& mesh : meshes)
    bodies.cells.push_back(has_cells(mesh) ? mesh.split_off_cells() : CoarseCells());
  return bodies;
}

}  // namespace

bool CoarseBodies::is_complete() const {
  return !meshes.empty() && std::all_of(meshes.begin(), meshes.end(),
                                        [](const CoarseMesh& mesh) { return mesh.cell_count() > 0; });
}

CoarseBodies make_coarse_bodies(const Problem& problem, InputMeshes inputs, Diagnostics& diagnostics,
                                const Communicator& communicator) {
  CoarseBodies bodies;
  std::vector<std::string> errors;
  if (communicator.is_root()) bodies = make_all(problem, std::move(inputs), errors);
  if (communicator.size() > 1) {
    std::string bytes = communicator.is_root() ? to_bytes(bodies.meshes, bodies.places, errors) : "";
    communicator.broadcast(bytes);
    if (!communicator.is_root()) from_bytes(bytes, bodies.meshes, bodies.places, errors);
  }
  for (const std::string& error : errors) diagnostics.attempt([&] { throw InputError(error); });
  return bodies;
}

RankCells hand_out_cells(CoarseBodies& bodies, const std::vector<RankSpan>& owner_ranks, bool adaptive,
                         const Communicator& communicator) {
  std::vector<CoarseDivision> divisions;
  for (CoarseCells& cells : std::exchange(bodies.cells, {})) {
    const int b = count(divisions);
    divisions.emplace_back(bodies.meshes[b], std::move(cells), adaptive, owner_ranks[b].size);
  }
  const std::string bytes = communicator.hand_out([&](int rank) {
    RankCells cells{std::vector<CoarsePart>(divisions.size()), {}};
    for (int b = 0; b < count(divisions); ++b)
      if (owner_ranks[b].contains(rank)) cells.parts[b] = divisions[b].part(rank - owner_ranks[b].first);
    if (bodies.input_cells.mesh) cells.input_cells = input_cells_of(bodies.input_cells, cells.parts);
    return to_bytes(cells);
  });
  RankCells own{std::vector<CoarsePart>(divisions.size()), std::exchange(bodies.input_cells, {})};
  for (int b = 0; b < count(divisions); ++b)
    if (owner_ranks[b].contains(0)) own.parts[b] = std::move(divisions[b]).part(0);
  if (!communicator.is_root()) from_bytes(bytes, own);
  return own;
}

}  // namespace mortise

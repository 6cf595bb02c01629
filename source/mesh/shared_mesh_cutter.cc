#include "mortise/mesh/shared_mesh_cutter.h"

#include "mortise/mesh/region.h"
#include "mortise/model/cell_topology.h"
#include "mortise/model/for_each_selection.h"

namespace mortise {

SharedMeshCutter::SharedMeshCutter(const Problem& problem)
    : problem_(problem),
      mesh_(problem.shared_mesh->mesh),
      coarse_cells_(mesh_.cells.size()),
      nodes_(problem.shared_mesh->body_cells.size()),
      cells_(nodes_.size()),
      edges_(nodes_.size()) {}

CoarseMesh SharedMeshCutter::extract(int body) {
  ExtractedRegion region = extract_shared_region(*problem_.shared_mesh, body);
  for (int c = 0; c < count(region.cells); ++c) coarse_cells_[region.cells[c]] = {body, c};
  for (int e = 0; e < count(region.mesh.edges); ++e)
    edges_[body][edge_key(region.mesh.edges[e].from, region.mesh.edges[e].to)] = e;
  nodes_[body] = std::move(region.nodes);
  cells_[body].input_cells = std::move(region.cells);
  return std::move(region.mesh);
}

std::pair<int, int> SharedMeshCutter::add_edge(CellSide side, std::vector<CoarseMesh>& meshes) {
  const auto [body, cell] = coarse_cells_[side.cell];
  MORTISE_ASSERT(!nodes_[body].empty(), "the body of the side has been extracted");
  CoarseMesh& mesh = meshes[body];
  const EdgeNodes ends = side_nodes(mesh_, side);
  int from = sorted_position(nodes_[body], ends[0]);
  int to = sorted_position(nodes_[body], ends[1]);
  const auto [known, is_new] = edges_[body].try_emplace(edge_key(from, to), count(mesh.edges));
  if (is_new) {
    const Corners& corners = mesh.cells[cell];
    const auto k = std::find(corners.begin(), corners.end(), from) - corners.begin();
    if (corners[(k + 1) % corner_count(corners)] != to) std::swap(from, to);
    mesh.edges.push_back({cell, from, to, true});
  }
  return {body, known->second};
}

SharedMeshPlaces SharedMeshCutter::find_places(std::vector<CoarseMesh>& meshes) {
  SharedMeshPlaces places;
  const auto add_cell = [&](int cell) { places.cells[cell] = coarse_cells_[cell]; };
  const auto add_side = [&](CellSide side) {
    if (side.number == InterpolatedSide::whole_cell) return add_cell(side.cell);
    if (places.edges.count(side) == 0) places.edges[side] = add_edge(side, meshes);
  };
  const auto add_selection = [&](const Selection& selection) {
    if (!selection.items) return;
    std::for_each(selection.items->sides.begin(), selection.items->sides.end(), add_side);
    std::for_each(selection.items->cells.begin(), selection.items->cells.end(), add_cell);
  };
  for (const auto& sides : problem_.shared_mesh->seams) std::for_each(sides.begin(), sides.end(), add_side);
  for_each_selection(problem_, add_selection, add_side);
  return places;
}

InputCells SharedMeshCutter::input_cells() && { return {{problem_.shared_mesh, &mesh_}, std::move(cells_)}; }

InputCells input_cells_of(const InputCells& all, const std::vector<CoarsePart>& parts) {
  std::vector<InputCells::OfBody> bodies(all.bodies.size());
  std::vector<int> cells;
  for (int b = 0; b < count(bodies); ++b) {
    if (parts[b].cells.cells.empty()) continue;
    const IndexSubset& stored = parts[b].cells.stored_cells;
    bodies[b] = {stored, stored.pick(all.bodies[b].input_cells)};
    append(cells, bodies[b].input_cells);
  }
  return {std::make_shared<const InputMesh>(all.mesh->part(cells)), std::move(bodies)};
}

}  // namespace mortise

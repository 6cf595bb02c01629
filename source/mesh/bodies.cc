#include "mortise/mesh/bodies.h"

#include <optional>

#include "mortise/base/text.h"
#include "mortise/mesh/owner_ranks.h"
#include "mortise/model/for_each_selection.h"

namespace mortise {

bool Bodies::ByContent::operator()(const Selection& a, const Selection& b) const {
  if (a.items && b.items) return a.items != b.items && *a.items < *b.items;
  if (a.items || b.items) return !a.items;
  return a.parts < b.parts;
}

Bodies::Bodies(const Problem& problem, Diagnostics& diagnostics, const Communicator& communicator,
               InputMeshes meshes)
    : problem_(problem),
      communicator_(communicator),
      notes_(std::move(meshes.notes)),
      files_(std::move(meshes.files)),
      coarse_(make_coarse_bodies(problem, std::move(meshes), diagnostics, communicator)),
      complete_(coarse_.is_complete()),
      marks_(problem.bodies.size()) {
  if (problem.shared_mesh) {
    notes_.insert(notes_.begin(), problem.shared_mesh->origin.notes.begin(),
                  problem.shared_mesh->origin.notes.end());
    shared_mesh_index_.emplace(problem, std::move(coarse_.places));
  }
  if (problem.shared_mesh && complete_)
    for (const auto& sides : problem.shared_mesh->seams)
      for (int k = 0; k < 2; ++k)
        seam_twins_[shared_mesh_index_->edge(sides[k])] = shared_mesh_index_->edge(sides[1 - k]);
  const auto mark_side = [&](CellSide side) {
    if (!complete_ || side.number == InterpolatedSide::whole_cell) return;
    const auto [body, edge] = shared_mesh_index_->edge(side);
    marks_[body].edges.push_back(edge);
  };
  for_each_selection(
      problem, [&](const Selection& selection) { resolve(selection, diagnostics); }, mark_side);
  for (int b = 0; b < count(marks_); ++b) {
    for (int e = 0; e < count(coarse(b).edges); ++e)
      if (!coarse(b).edges[e].interior) marks_[b].edges.push_back(e);
    sort_unique(marks_[b].edges);
    marks_[b].paths = problem.settings.refinement.cycles > 1;
  }
}

std::map<int, Boundary> Bodies::find_boundaries(const BoundaryName& name, const std::string& location) const {
  std::map<int, Boundary> found;
  std::optional<InputError> diagnostic;
  for (int b = name.body, end = problem_.end_of_same_name(b); b < end; ++b) {
    const CoarseMesh& mesh = coarse(b);
    for (int e = 0; e < count(mesh.edges) && name.boundary.empty(); ++e)
      if (!mesh.edges[e].interior && seam_twins_.count({b, e}) == 0) found[b].edges.push_back(e);
    if (name.boundary.empty() || mesh.cell_count() == 0) continue;
    try {
      Boundary boundary = mesh.boundary(problem_.bodies[b].name, name.boundary, location);
      found[b] = std::move(boundary);
    } catch (const InputError& error) {
      if (!diagnostic) diagnostic = error;
    }
  }
  if (diagnostic && found.empty()) throw InputError(*diagnostic);
  return found;
}

void Bodies::resolve_items(const Selection& selection) {
  MORTISE_ASSERT(shared_mesh_index_, "items are selected only from a shared mesh");
  if (!complete_ || is_resolved(selection)) return;
  Resolved& resolved = resolved_[selection];
  for (const CellSide side : selection.items->sides) {
    const auto [body, edge] = resolved.edges.emplace_back(shared_mesh_index_->edge(side));
    marks_[body].edges.push_back(edge);
  }
  sort_unique(resolved.edges);
  resolved.edges_by_name = {resolved.edges};
}

void Bodies::resolve(const Selection& selection, Diagnostics& diagnostics) {
  if (resolved_.count(selection) > 0) return;
  if (selection.items) return resolve_items(selection);
  Resolved resolved;
  bool all_found = !selection.parts.empty();
  for (const BoundaryName& part : selection.parts) {
    std::map<int, Boundary> boundaries;
    all_found &= diagnostics.attempt([&] { boundaries = find_boundaries(part, selection.location); });
    resolved.edges_by_name.emplace_back();
    for (const auto& [body, boundary] : boundaries) {
      std::vector<int> ends;
      for (const int e : boundary.edges) {
        // An edge on a seam lies inside the input mesh, so it does not count as a free face of a cell set. A
        // name of any other kind finds the edge in both bodies of the seam, and only the first is kept.
        if (const auto twin = seam_twins_.find({body, e});
            twin != seam_twins_.end() &&
            (boundary.of_cells || (twin->second.first < body && twin->second.first >= part.body)))
          continue;
        resolved.edges_by_name.back().emplace_back(body, e);
        resolved.edges.emplace_back(body, e);
        marks_[body].edges.push_back(e);
        ends.insert(ends.end(), {coarse(body).edges[e].from, coarse(body).edges[e].to});
      }
      sort_unique(ends);
      for (const int vertex : boundary.vertices) {
        if (std::binary_search(ends.begin(), ends.end(), vertex)) continue;
        resolved.vertices.emplace_back(body, vertex);
        marks_[body].vertices.push_back(vertex);
      }
    }
  }
  sort_unique(resolved.edges);
  sort_unique(resolved.vertices);
  if (all_found) resolved_[selection] = std::move(resolved);
}

void Bodies::distribute() {
  MORTISE_ASSERT(complete_, "every body has a coarse mesh");
  MORTISE_ASSERT(triangulations_.empty(), "the bodies are distributed only once");
  // All ranks own a part of each body in an adaptive run, since refinement may make any body the largest.
  const bool adaptive = problem_.settings.refinement.adaptive && problem_.settings.refinement.cycles > 1;
  std::vector<double> nodes(marks_.size());
  std::vector<Vec2> positions;
  for (int b = 0; b < count(marks_); ++b) {
    const double as_triangles = coarse(b).cell_count(3) + 2.0 * coarse(b).cell_count(4);
    nodes[b] = as_triangles * std::pow(4, problem_.bodies[b].refinements + problem_.bodies[b].degree);
    positions.push_back(coarse(b).vertex(0));
  }
  const std::vector<RankSpan> owner_ranks = adaptive
                                                ? std::vector(nodes.size(), RankSpan::all(communicator_))
                                                : choose_owner_ranks(nodes, positions, communicator_.size());
  RankCells own = hand_out_cells(coarse_, owner_ranks, adaptive, communicator_);
  if (shared_mesh_index_) input_cells_ = std::make_shared<const InputCells>(std::move(own.input_cells));
  for (int b = 0; b < count(owner_ranks); ++b) {
    triangulations_.emplace_back(coarse(b), std::move(own.parts[b]), adaptive, owner_ranks[b], communicator_);
    triangulations_.back().refine_uniformly(problem_.settings.refinement.initial +
                                            problem_.bodies[b].refinements);
  }
}

void Bodies::refine_uniformly() {
  MORTISE_ASSERT(!triangulations_.empty(), "the bodies are distributed, and not yet released");
  for (BodyTriangulation& triangulation : triangulations_) triangulation.refine_uniformly(1);
}

bool Bodies::refine(const std::vector<std::vector<bool>>& flags) {
  MORTISE_ASSERT(count(flags) == BlockKey::count_for(count(triangulations_)), "each block has its flags");
  for (const BodyTriangulation& triangulation : triangulations_)
    if (triangulation.finest_level() >= deepest_level) return false;
  for (int b = 0; b < count(triangulations_); ++b)
    triangulations_[b].refine(flags[BlockKey{b, 3}.index()], flags[BlockKey{b, 4}.index()]);
  return true;
}

Mesh Bodies::make_mesh() const {
  MORTISE_ASSERT(!triangulations_.empty(), "the bodies are distributed, and not yet released");
  std::vector<BodyPart> parts;
  parts.reserve(marks_.size());
  for (int b = 0; b < count(marks_); ++b)
    parts.push_back(triangulations_[b].extract(b, problem_.bodies[b].degree, marks_[b]));
  Mesh mesh = merge(std::move(parts), communicator_);
  mesh.input_cells = input_cells_;
  if (shared_mesh_index_) shared_mesh_index_->label(mesh);
  return mesh;
}

std::vector<int> Bodies::all_edges(const Selection& selection, const BoundaryMesh& boundary_mesh) const {
  std::vector<int> edges;
  if (const auto resolved = resolved_.find(selection); resolved != resolved_.end())
    for (const auto& [body, coarse_edge] : resolved->second.edges)
      for (auto [edge, end] = boundary_mesh.edges_of(body, coarse_edge); edge < end; ++edge)
        edges.push_back(edge);
  return edges;
}

Selected Bodies::select(const Selection& selection, const BoundaryMesh& boundary_mesh) const {
  Selected selected;
  const auto resolved = resolved_.find(selection);
  if (resolved == resolved_.end()) return selected;
  const auto is_kept = [&](Vec2 point) { return !selection.where.given() || selection.where(point) != 0; };
  for (const int edge : all_edges(selection, boundary_mesh))
    if (is_kept(EdgeCurve(boundary_mesh.edges[edge].nodes, boundary_mesh.points).at(0.5)))
      selected.edges.push_back(edge);
  for (const Item& item : resolved->second.vertices) {
    const auto vertex = std::partition_point(boundary_mesh.vertices.begin(), boundary_mesh.vertices.end(),
                                             [&](const BoundaryVertex& v) {
                                               return Item{v.body, v.coarse_vertex} < item;
                                             });
    MORTISE_ASSERT(
        vertex != boundary_mesh.vertices.end() && Item(vertex->body, vertex->coarse_vertex) == item,
        "the boundary mesh has every marked vertex");
    if (is_kept(boundary_mesh.points[vertex->node])) selected.nodes.push_back(vertex->node);
  }
  if (selection.items) {
    for (const int node : selection.items->nodes)
      selected.addressed_nodes.push_back(boundary_mesh.addressed_node(node));
    for (const int cell : selection.items->cells)
      append(selected.addressed_nodes, boundary_mesh.addressed_nodes_in(shared_mesh_index_->cell(cell)));
  } else if (selected.edges.empty() && selected.nodes.empty()) {
    refuse(selection.where.location(),
           "the condition is false at the centre of every edge of the boundary, so nothing is selected; "
           "correct it, or allow for round-off, as in y < 1e-9");
  }
  return selected;
}

std::vector<std::vector<Bodies::Item>> Bodies::edges_by_name(const Selection& selection) const {
  const auto resolved = resolved_.find(selection);
  if (resolved == resolved_.end()) return {};
  return resolved->second.edges_by_name;
}

}  // namespace mortise

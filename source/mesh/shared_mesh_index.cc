#include "mortise/mesh/shared_mesh_index.h"

#include "mortise/model/for_each_selection.h"

namespace mortise {
namespace {

/// A needed node as one cell sees it, before it has an index in the boundary mesh.
struct Candidate {
  AddressedNode addressed;
  int id = 0;
  Vec2 point;

  [[nodiscard]] auto key() const {
    return std::tie(addressed.input_node, addressed.body, addressed.coarse_cell, point.x, point.y);
  }
};

/// Collective: gathers the candidates of all ranks, and adds them to the boundary mesh without repeats. They
/// are sorted by position and not by id, so that the order does not depend on the number of ranks.
void add_addressed_nodes(const std::vector<Candidate>& own, Mesh& mesh) {
  BoundaryMesh& boundary_mesh = mesh.boundary_mesh;
  std::vector<Candidate> all = mesh.communicator().gather_all(own);
  std::sort(all.begin(), all.end(), [](const Candidate& a, const Candidate& b) { return a.key() < b.key(); });
  std::unordered_map<int, int> indices;
  for (int s = 0; s < boundary_mesh.size() && !all.empty(); ++s) indices[boundary_mesh.ids[s]] = s;
  std::vector<AddressedNode>& added = boundary_mesh.addressed_nodes;
  for (auto [addressed, id, point] : all) {
    const auto [known, is_new] = indices.try_emplace(id, boundary_mesh.size());
    if (is_new) {
      boundary_mesh.ids.push_back(id);
      boundary_mesh.points.push_back(point);
    }
    addressed.node = known->second;
    const bool repeats = !added.empty() && added.back().node == addressed.node &&
                         added.back().input_node == addressed.input_node &&
                         (addressed.input_node >= 0 || added.back().coarse_cell == addressed.coarse_cell);
    if (!repeats) added.push_back(addressed);
  }
}

double shortest_side_squared(const Mesh& mesh, const int* nodes, int corners) {
  double least = infinity;
  for (int k = 0; k < corners; ++k) {
    const Vec2 side = mesh.points[nodes[k]] - mesh.points[nodes[(k + 1) % corners]];
    least = std::min(least, dot(side, side));
  }
  return least;
}

}  // namespace

SharedMeshIndex::SharedMeshIndex(const Problem& problem, SharedMeshPlaces places)
    : places_(std::move(places)), is_addressed_node_(problem.shared_mesh->mesh.node_count()) {
  const auto add = [&](int node) { is_addressed_node_[node] = true; };
  for (const int node : problem.shared_mesh->shared_nodes) add(node);
  for (const Equation& equation : problem.shared_mesh->equations)
    for (const Equation::Term& term : equation.terms)
      if (!term.of_point) add(term.index);
  for (const PointMass& point : problem.point_masses)
    if (!point.of_point) add(point.index);
  for (const LoadStep& step : problem.steps) {
    for (const HeatCondition& condition : step.heat)
      if (condition.node_flows)
        for (const NodeFlow& given : *condition.node_flows) add(given.node);
    for (const Load& load : step.loads)
      if (load.node_forces)
        for (const NodeForce& given : *load.node_forces) add(given.node);
  }
  const auto add_selected = [&](const Selection& selection) {
    if (selection.items) std::for_each(selection.items->nodes.begin(), selection.items->nodes.end(), add);
  };
  for_each_selection(problem, add_selected, [](CellSide /*side*/) {});
}

void SharedMeshIndex::label(Mesh& mesh) const {
  MORTISE_ASSERT(mesh.boundary_mesh.addressed_nodes.empty(), "a mesh is labelled only once");
  const InputCells& input = *mesh.input_cells;
  mesh.input_nodes.assign(mesh.points.size(), -1);
  std::vector<bool> hangs(mesh.points.size());
  for (const HangingNode& hanging : mesh.hanging) hangs[hanging.node] = true;
  std::vector<Candidate> candidates;
  for (const CellBlock& block : mesh.blocks) {
    for (int c = 0; c < block.size() && input.has_body(block.body); ++c) {
      const InputCell& element = input.cell(block.body, block.coarse_cells[c]);
      const bool is_addressed = places_.cells.count(input.index(block.body, block.coarse_cells[c])) > 0;
      const double squared_tolerance = 1e-6 * shortest_side_squared(mesh, block.cell(c), block.corners);
      for (int k = 0; k < block.nodes_per_cell(); ++k) {
        const int node = block.cell(c)[k];
        if (hangs[node]) continue;
        int& label = mesh.input_nodes[node];
        for (int i = 0; i < element.size && label < 0; ++i)
          if (const Vec2 offset = input.mesh->point(element.nodes[i]) - mesh.points[node];
              dot(offset, offset) <= squared_tolerance)
            label = element.nodes[i];
        const auto offer = [&](int input_node) {
          candidates.push_back(
              {{input_node, block.body, block.coarse_cells[c], 0}, mesh.nodes.id(node), mesh.points[node]});
        };
        if (label >= 0 && is_addressed_node_[label]) offer(label);
        if (is_addressed) offer(-1);
      }
    }
  }
  add_addressed_nodes(candidates, mesh);
}

}  // namespace mortise

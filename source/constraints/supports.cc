#include "mortise/constraints/supports.h"

#include <set>

#include <fmt/format.h>

#include "mortise/base/text.h"
#include "mortise/fe/locate.h"

namespace mortise {

Supports::Supports(const Problem& problem, const LoadStep& step, const Bodies& bodies, Mesh& mesh,
                   Diagnostics& diagnostics)
    : supports_(step.supports), nodes_(supports_.size()), edges_(supports_.size()) {
  const BoundaryMesh& boundary_mesh = mesh.boundary_mesh;
  Box model;
  for (const Vec2 point : boundary_mesh.points) model.add(point);
  scale_ = 1e-5 * model.diameter();
  for (int s = 0; s < count(supports_); ++s) {
    const Support& support = supports_[s];
    const bool sound = diagnostics.attempt([&] {
      if (support.point) {
        const FoundNode found = find_node(problem, mesh, *support.point);
        nodes_[s].push_back({found.boundary_node, found.body, found.coarse_cell});
      }
      Selected selected = bodies.select(support.boundary, boundary_mesh);
      const auto is_inside = [&](int e) { return boundary_mesh.edges[e].interior; };
      if (support.inclined.given() && !support.frame &&
          (!selected.nodes.empty() || std::any_of(selected.edges.begin(), selected.edges.end(), is_inside)))
        refuse(support.boundary.location,
               "it names points or edges inside a body, which have no outward normal; give Displacement x "
               "and Displacement y there instead");
      edges_[s] = selected.edges;
      for (const int e : selected.edges) {
        const BoundaryEdge& edge = boundary_mesh.edges[e];
        for (int k = 0; k < node_count(edge.nodes); ++k)
          nodes_[s].push_back(
              {edge.nodes[k], edge.body, bodies.coarse(edge.body).edges[edge.coarse_edge].cell});
      }
      for (const AddressedNode& addressed : selected.addressed_nodes)
        nodes_[s].push_back({addressed.node, addressed.body, addressed.coarse_cell});
      sort_unique(selected.nodes);
      for (const BoundaryVertex& vertex : boundary_mesh.vertices)
        if (std::binary_search(selected.nodes.begin(), selected.nodes.end(), vertex.node))
          nodes_[s].push_back({vertex.node, vertex.body, vertex.coarse_cell});
      for (const DirichletNode& supported : nodes_[s])
        scale_ = std::max(scale_, norm(support.displacement(boundary_mesh.points[supported.node])));
    });
    if (!sound) nodes_[s].clear();
  }
  first_supports_.resize(boundary_mesh.size(), {-1, -1});
  for (int s = 0; s < count(supports_); ++s) diagnostics.attempt([&] { set_dirichlet(s, boundary_mesh); });
}

void Supports::set_dirichlet(int support, const BoundaryMesh& boundary_mesh) {
  for (int c = 0; c < 2; ++c) {
    if (!supports_[support].displacement.components[c].given()) continue;
    for (const DirichletNode& supported : nodes_[support]) {
      int& first = first_supports_[supported.node][c];
      if (first < 0) first = support;
      if (first != support) check_agreement(first, support, c, boundary_mesh.points[supported.node], 1e-9);
    }
  }
}

void Supports::check_agreement(int first, int second, int component, Vec2 point, double slack) const {
  const auto formula = [&](int support) -> const Formula& {
    return supports_[support].displacement.components[component];
  };
  if (std::abs(formula(first)(point) - formula(second)(point)) <= slack * scale_) return;
  refuse(formula(second).location(),
         fmt::format("the supports '{}' and '{}' disagree: they give {:.10g} and {:.10g} at {}; make them "
                     "equal there, or keep them apart with Where",
                     supports_[first].name, supports_[second].name, formula(first)(point),
                     formula(second)(point), to_text(point)));
}

void Supports::check_across_ties(const mortar::Segmentation& segmentation, Diagnostics& diagnostics) const {
  const mortar::Outline& outline = segmentation.outline;
  std::set<std::pair<int, int>> reported;
  for (const mortar::Segment& segment : segmentation.segments) {
    for (int end = 0; end < 2 && !segmentation.traits_of(segment).special; ++end) {
      const int slave = outline.nodes(segment.slave)[end];
      const int master = outline.nodes(segment.master)[1 - end];
      if (norm(outline.points()[slave] - outline.points()[master]) >
          1e-6 * outline.curve(segment.slave).size())
        continue;
      for (int c = 0; c < 2; ++c) {
        const std::pair<int, int> pair = std::minmax(first_supports_[slave][c], first_supports_[master][c]);
        if (pair.first < 0 || pair.first == pair.second || reported.count(pair) > 0) continue;
        if (!diagnostics.attempt(
                [&] { check_agreement(pair.first, pair.second, c, outline.points()[slave], 1e-6); }))
          reported.insert(pair);
      }
    }
  }
}

std::vector<bool> Supports::dirichlet(int component) const {
  std::vector<bool> result;
  result.reserve(first_supports_.size());
  for (const auto& at_node : first_supports_) result.push_back(at_node[component] >= 0);
  return result;
}

std::vector<Vec2> Supports::values(const BoundaryMesh& boundary_mesh) const {
  std::vector<Vec2> result(first_supports_.size());
  for (int node = 0; node < count(first_supports_); ++node)
    for (int c = 0; c < 2; ++c)
      if (support_at(node, c) >= 0)
        result[node][c] =
            supports_[support_at(node, c)].displacement.components[c](boundary_mesh.points[node]);
  return result;
}

}  // namespace mortise

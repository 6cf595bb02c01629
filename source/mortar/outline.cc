#include "mortise/mortar/outline.h"

#include "mortise/base/assertion.h"

namespace mortise::mortar {

Outline::Outline(std::vector<Vec2> points, std::vector<Edge> edges) {
  const auto data = std::make_shared<Data>();
  data_ = data;
  const int size = count(edges);
  data->points = std::move(points);
  data->edges = std::move(edges);
  data->neighbours.assign(size, {none, none});
  data->turns.assign(size, {pi, pi});
  data->normals.resize(size);
  // For each node, the edge that starts there and the edge that ends there.
  std::vector<std::array<int, 2>> edges_at(data->points.size(), {none, none});
  for (int e = 0; e < size; ++e) {
    MORTISE_ASSERT(*std::max_element(nodes(e).begin(), nodes(e).end()) < count(data->points) &&
                       nodes(e)[0] >= 0 && nodes(e)[1] >= 0,
                   "the nodes of an edge are among the points");
    for (int end = 0; end < 2 && !data->edges[e].interior; ++end) {
      int& slot = edges_at[nodes(e)[end]][end];
      slot = slot == none ? e : several;
    }
  }
  for (int e = 0; e < size; ++e) {
    std::array<Vec2, 2>& normals = data->normals[e];
    for (int end = 0; end < 2; ++end) {
      normals[end] = curve(e).normal(end);
      const int other = edges_at[nodes(e)[end]][1 - end];
      if (data->edges[e].interior) continue;
      data->neighbours[e][end] = other;
      if (other < 0) continue;
      const Vec2 other_normal = curve(other).normal(1 - end);
      data->turns[e][end] = std::abs(angle_between(normals[end], other_normal));
      // With these weights the normal is exact on a circle, however unequal the two edges are.
      if (!is_corner(e, end))
        normals[end] = unit(curve(other).size() * normals[end] + curve(e).size() * other_normal);
    }
  }
}

Vec2 Outline::normal(int edge, double t) const {
  const auto shapes = edge_shapes(node_count(nodes(edge)), t);
  const std::array<Vec2, 2>& normals = data_->normals[edge];
  const Vec2 of_ends = shapes[0] * normals[0] + shapes[1] * normals[1];
  return node_count(nodes(edge)) == 2 ? of_ends : of_ends + shapes[2] * curve(edge).normal(0.5);
}

double Outline::normal_uncertainty(int edge) const {
  if (node_count(nodes(edge)) == 3)
    return 0.2 * std::abs(angle_between(curve(edge).normal(0), curve(edge).normal(1)));
  double angle = 0;
  for (int end = 0; end < 2; ++end)
    if (!is_corner(edge, end)) angle = std::max(angle, turn(edge, end));
  return angle;
}

std::vector<std::vector<int>> Outline::chains(const std::vector<int>& sorted_edges) const {
  MORTISE_ASSERT(std::is_sorted(sorted_edges.begin(), sorted_edges.end()), "the edges are sorted");
  std::vector<int> positions(edges().size(), -1);
  for (int at = 0; at < count(sorted_edges); ++at) positions[sorted_edges[at]] = at;
  const auto position = [&](int edge) { return edge < 0 ? -1 : positions[edge]; };
  std::vector<bool> done(sorted_edges.size());
  std::vector<std::vector<int>> result;
  for (const bool loops : {false, true}) {
    for (int start = 0; start < count(sorted_edges); ++start) {
      if (done[start] || (!loops && position(neighbour(sorted_edges[start], 0)) >= 0)) continue;
      result.emplace_back();
      for (int at = start; at >= 0 && !done[at]; at = position(neighbour(sorted_edges[at], 1))) {
        done[at] = true;
        result.back().push_back(sorted_edges[at]);
      }
    }
  }
  return result;
}

}  // namespace mortise::mortar

#include "mortise/mesh/mesh.h"

namespace mortise {

std::vector<int> Mesh::remote_parents() const {
  std::vector<int> ids;
  if (communicator().size() == 1) return ids;
  for (int node = 0; node < node_parents.size(); ++node) {
    const NodeParents origin = node_parents[node];
    for (int k = 0; k < origin.parent_count(); ++k)
      if (!nodes.ranges().owns(origin.parents[k])) ids.push_back(origin.parents[k]);
  }
  sort_unique(ids);
  return ids;
}

void Mesh::interpolate_hanging(double* values, int width) const {
  const auto at = [&](int node, int component) -> double& {
    return values[static_cast<std::size_t>(node) * width + component];
  };
  for (const HangingNode& h : hanging) {
    const auto shapes = edge_shapes(node_count(h.masters), h.t);
    for (int c = 0; c < width; ++c) {
      at(h.node, c) = 0;
      for (int k = 0; k < node_count(h.masters); ++k) at(h.node, c) += shapes[k] * at(h.masters[k], c);
    }
  }
}

std::vector<bool> Mesh::move_boundary(const std::vector<Vec2>& shifts,
                                      const std::function<Vec2(int, Vec2)>& inside) {
  MORTISE_ASSERT(count(shifts) == boundary_mesh.size(), "each boundary node has a shift");
  std::vector<Vec2> displacement(points.size());
  std::vector<bool> is_set(points.size());
  for (const BoundaryEdge& edge : boundary_mesh.edges) {
    for (int k = 0; k < node_count(edge.nodes) && !edge.interior; ++k) {
      const int node = nodes.index(boundary_mesh.ids[edge.nodes[k]]);
      if (node < 0) continue;
      displacement[node] = shifts[edge.nodes[k]];
      is_set[node] = true;
    }
  }
  const auto moves = [&](int node) { return displacement[node].x != 0 || displacement[node].y != 0; };
  for (const CellBlock& block : blocks) {
    const auto set_shift = [&](int node, bool in_field, Vec2 otherwise) {
      if (!is_set[node])
        displacement[node] = inside && in_field ? inside(block.body, points[node]) : otherwise;
      is_set[node] = true;
    };
    for (int c = 0; c < block.size(); ++c) {
      const int* cell = block.cell(c);
      for (int k = 0; k < block.corners; ++k) set_shift(cell[k], true, {});
      // If one end of an edge does not move, the edge is too long to resolve the field `inside`. Its middle
      // node then takes the mean of the ends, so that it keeps its shape.
      for (int k = 0; k < block.corners && block.degree == 2; ++k) {
        const int next = cell[(k + 1) % block.corners];
        set_shift(cell[block.corners + k], moves(cell[k]) && moves(next),
                  0.5 * (displacement[cell[k]] + displacement[next]));
      }
      // The centre of a nine-node cell follows the serendipity interpolation of the other eight nodes.
      for (int k = 0; k < 4 && block.nodes_per_cell() == 9; ++k)
        displacement[cell[8]] += 0.5 * displacement[cell[4 + k]] - 0.25 * displacement[cell[k]];
    }
  }
  nodes.update(displacement.data());
  interpolate_hanging(displacement);
  nodes.update(displacement.data());
  std::vector<bool> moved(points.size());
  for (int node = 0; node < count(points); ++node) {
    points[node] += displacement[node];
    moved[node] = moves(node);
  }
  boundary_mesh.points = on_boundary(points);
  search.reset();
  return moved;
}

}  // namespace mortise

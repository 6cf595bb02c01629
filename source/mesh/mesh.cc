#include "mortise/mesh/mesh.h"

namespace mortise {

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

std::vector<bool> Mesh::move_skeleton(const std::vector<Vec2>& shifts) {
  std::vector<Vec2> local(points.size());
  std::vector<bool> placed(points.size());
  for (int s = 0; s < skeleton.size(); ++s) {
    skeleton.points[s] += shifts[s];
    const int node = nodes.index(skeleton.ids[s]);
    if (node < 0) continue;
    local[node] = shifts[s];
    placed[node] = true;
  }
  const auto follow = [&](int middle, int a, int b) {
    if (!placed[middle]) local[middle] = 0.5 * (local[a] + local[b]);
  };
  for (const CellBlock& block : blocks) {
    for (int c = 0; c < block.size() && block.degree == 2; ++c) {
      const int* cell = block.cell(c);
      for (int k = 0; k < block.corners; ++k)
        follow(cell[block.corners + k], cell[k], cell[(k + 1) % block.corners]);
      for (int k = 0; k < 4 && block.corners == 4; ++k)
        local[cell[8]] += 0.5 * local[cell[4 + k]] - 0.25 * local[cell[k]];
    }
  }
  nodes.update(local.data());
  interpolate_hanging(local);
  std::vector<bool> moved(points.size());
  for (int node = 0; node < count(points); ++node) {
    points[node] += local[node];
    moved[node] = norm(local[node]) > 0;
  }
  return moved;
}

}  // namespace mortise

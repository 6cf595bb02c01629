#include "mortise/model/mesh_checks.h"

#include <fmt/format.h>

#include "mortise/base/assertion.h"
#include "mortise/base/diagnostics.h"
#include "mortise/base/text.h"
#include "mortise/model/cell_topology.h"

namespace mortise {

void check_flat(const InputMesh& mesh, const std::vector<int>& cells, const std::string& file) {
  MORTISE_ASSERT(mesh.heights.size() == mesh.points.size(), "each node has a z coordinate");
  if (cells.empty()) return;
  Box box;
  for (const int c : cells) {
    const InputCell& cell = mesh.cells[c];
    for (int k = 0; k < cell.size; ++k) {
      const Vec2 point = mesh.points[cell.nodes[k]];
      if (!(std::abs(point.x) + std::abs(point.y) + std::abs(mesh.heights[cell.nodes[k]]) < 1e30))
        refuse(file,
               fmt::format("element {} has a node whose position is not finite; correct its coordinates",
                           cell.number));
      box.add(point);
    }
  }
  const double height = mesh.heights[mesh.cells[cells[0]].nodes[0]];
  const double tolerance = 1e-7 * box.diameter() + 1e-13 * std::abs(height);
  for (const int c : cells) {
    const InputCell& cell = mesh.cells[c];
    for (int k = 0; k < cell.size; ++k)
      if (std::abs(mesh.heights[cell.nodes[k]] - height) > tolerance)
        refuse(file, fmt::format("element {} has a node at z = {:g}, and others lie at z = {:g}, so the mesh "
                                 "is 3D; put all nodes in a plane of constant z",
                                 cell.number, mesh.heights[cell.nodes[k]], height));
  }
}

void warn_of_loose_edges(InputMesh& mesh, const std::string& file) {
  if (mesh.edge_sets.empty()) return;
  const CellTopology topology(mesh);
  for (EdgeSet& set : mesh.edge_sets) {
    const auto loose = std::find_if(set.edges.begin(), set.edges.end(),
                                    [&](const InputEdge& edge) { return !topology.has_side(edge); });
    if (loose == set.edges.end()) continue;
    set.warning = fmt::format(
        "{}: {} holds lines that are no side of a cell, such as the one from {} to {}, and they are left "
        "out; embed the curve in the surface before meshing, or take it out of the set",
        file, in_quotes(set.name), to_text(mesh.points[(*loose)[0]]), to_text(mesh.points[(*loose)[1]]));
  }
}

InputEdge line_ends(const InputMesh& mesh, const std::vector<int>& nodes) {
  MORTISE_ASSERT(nodes.size() >= 2, "a line has at least two nodes");
  const auto length = [&](const InputEdge& edge) {
    return norm(mesh.points[edge[0]] - mesh.points[edge[1]]);
  };
  const InputEdge outer{nodes.front(), nodes.back()};
  const InputEdge leading{nodes[0], nodes[1]};
  return length(leading) > length(outer) ? leading : outer;
}

}  // namespace mortise

#pragma once

#include <algorithm>
#include <vector>

#include "mortise/mesh/coarse_mesh.h"

namespace mortise {

/// Returns whether cells touch at a vertex without an edge between them. p4est 2.2 crashes when it balances
/// such a mesh, so such a body is never put on p4est.
inline bool is_pinched(const CoarseMesh& coarse) {
  std::vector<int> starting(coarse.vertices.size());  // by stored vertex
  return std::any_of(coarse.edges.begin(), coarse.edges.end(), [&](const CoarseEdge& edge) {
    return !edge.interior && ++starting[coarse.stored_vertices.position(edge.from)] > 1;
  });
}

}  // namespace mortise

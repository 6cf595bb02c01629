#pragma once

#include <vector>

#include "mortise/common/block_matrix.h"
#include "mortise/input/case.h"
#include "mortise/mesh/mesh.h"

namespace mortise {

/// K and f of this rank's own cells, over its local nodes. The model's are the sums over all ranks.
struct Stiffness {
  BlockRows matrix;
  std::vector<Vec2> forces;
};

/// Assembles body by body, with body forces and thermal strain. Collective only in its errors.
Stiffness assemble(const Case& input, const Mesh& mesh);

}  // namespace mortise

#pragma once

// The stiffness matrix K and the load vector f of linear elasticity, as in the paper's equation (mat1),
// before any support, hanging node or tie is applied.
#include <vector>

#include "mortise/linear_algebra/block_matrix.h"
#include "mortise/mesh/mesh.h"
#include "mortise/model/problem.h"

namespace mortise {

/// Sums the forces of one load, body force or support over all the points where it acts.
struct ForceSum {
  Vec2 net;
  double magnitudes = 0;  ///< the sum of the forces' norms, the scale against which equilibrium is judged

  double moment = 0;  ///< about the origin, anticlockwise

  void add(Vec2 point, Vec2 force) {
    net += force;
    moment += cross(point, force);
    magnitudes += norm(force);
  }
  void operator+=(const ForceSum& other) {
    net += other.net;
    moment += other.moment;
    magnitudes += other.magnitudes;
  }
};

inline ForceSum operator*(double factor, const ForceSum& sum) {
  return {factor * sum.net, std::abs(factor) * sum.magnitudes, factor * sum.moment};
}

/// The matrix K of this rank's own cells, indexed by local node. The model's K is the sum over all ranks.
struct Stiffness {
  BlockRows matrix;
  /// Is 1 for each direction whose translation is in the null space of K, and else 0.
  std::array<double, 2> translations{1, 1};
};

/// The vector f of this rank's own cells and edges. The model's f is the sum over all ranks.
struct Forces {
  std::vector<Vec2> nodal;  ///< indexed by local node
  /// Has one sum for each body force, and then one for each load. Thermal strain has none.
  std::vector<ForceSum> applied;
};

/// Assembles K. Collective, because an inverted cell or a failing formula throws InputError on all ranks.
Stiffness assemble_stiffness(const Problem& problem, const Mesh& mesh);
/// Assembles the part of f that comes from body forces and initial strains. Collective for the same reason.
Forces assemble_body_forces(const Problem& problem, const std::vector<BodyLoad>& body_loads,
                            const Mesh& mesh);

}  // namespace mortise

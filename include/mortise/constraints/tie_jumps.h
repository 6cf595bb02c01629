#pragma once

// The unknown jump of a field across ties: a slip or an opening, or a difference of the temperature.
#include <functional>
#include <optional>
#include <vector>

#include "mortise/constraints/constraint_set.h"
#include "mortise/mortar/integration/multipliers.h"

namespace mortise {

/// What resists a jump on one segment.
struct JumpLaw {
  double stiffness = 0;  ///< Is the traction or flux per jump.
  double modulus = 0;    ///< Is the slave body's largest modulus or conductivity.
  int field = 0;         ///< This and `is_normal` are as in JumpDof.
  bool is_normal = false;
};

/// A basis function of a jump on one segment, and the DoF that is its coefficient.
struct JumpFunction {
  int dof = 0;
  mortar::Polynomial shape;
};

/// The basis functions of a jump, by segment of this rank's Interface.
using JumpBasis = std::vector<std::vector<JumpFunction>>;

/// Returns the factor that gives the diagonal entry of a stiff jump the size of a mesh node's.
inline double jump_scale(double stiffness, double edge_length, double modulus) {
  return 1 / std::sqrt(1 + stiffness * edge_length / modulus);
}

/// Collective: gives the segments that have a law a jump with the standard basis functions of `space`. It
/// adds the auxiliary DoFs and the springs of all ranks to the set, but no terms to its equations.
JumpBasis add_jump_dofs(const mortar::Interface& interface, const mortar::MultiplierSpace& space,
                        const std::function<std::optional<JumpLaw>(const mortar::Segment&)>& law_of,
                        ConstraintSet& constraints);

}  // namespace mortise

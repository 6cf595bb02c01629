#pragma once

#include <array>
#include <vector>

#include "mortise/constraints/elastic_constraints.h"
#include "mortise/constraints/tie_jumps.h"
#include "mortise/constraints/tie_matrices.h"

namespace mortise {

/// The constraints of all ties on a displacement field: the integral of Phi_j . (d_S - R d_M - jump) is zero
/// for each multiplier function Phi_j. R turns the master side of a cyclic tie.
///
/// A plain, glued tie has no jump. Otherwise the jump is the sum of a slip or an opening that is solved for,
/// an interference, the rigid rotation of a gap that stays open, and a unit cell's mean strain times its
/// period.
class TieConstraints {
 public:
  /// Collective: adds the jumps' auxiliary DoFs and springs, and an own equation for each multiplier in the
  /// order of TieMatrices::index(). `points` are the boundary nodes after the gaps are closed. They, the
  /// problem and the interface must outlive the object.
  TieConstraints(const Problem& problem, const mortar::Interface& interface, const std::vector<Vec2>& points,
                 const TieMatrices& ties, const BodyModulus& modulus, ElasticConstraints& constraints);

  /// Returns the part of the jump that is solved for, along the slave's normal and its tangent.
  /// `displacements` are by set node.
  [[nodiscard]] Vec2 solved_jump(int segment, double t, const std::vector<Vec2>& displacements) const;
  /// Returns the whole jump, in x and y.
  [[nodiscard]] Vec2 jump(const LoadStep& step, int segment, const mortar::TiePoint& point,
                          const std::vector<Vec2>& displacements) const;
  /// Returns the auxiliary DoFs of a unit cell's mean strain: xx, yy and the engineering shear.
  [[nodiscard]] const std::array<int, 3>& mean_strain() const { return mean_strain_; }

 private:
  JumpBasis make_jump(const FixedDirections& fixed, int direction, const BodyModulus& modulus,
                      ElasticConstraints& constraints) const;
  void add_equations(const TieMatrices& ties, int axis, ElasticConstraints& constraints) const;
  /// Returns the Tie section of a segment, or null for a tie that was found or that belongs to a unit cell.
  [[nodiscard]] const Tie* section_of(const mortar::Segment& segment) const;
  /// Returns the slave's normal (0) or tangent (1).
  [[nodiscard]] Vec2 slave_axis(int segment, double t, int direction) const;
  /// Returns the jump that each unit mean strain causes, or nothing if the tie is not a unit cell's.
  [[nodiscard]] std::optional<std::array<Vec2, 3>> strain_jumps(int segment) const;
  /// Returns the jump along `direction` that the rotation of an open gap causes, as a row over both sides'
  /// DoFs.
  [[nodiscard]] SparseRow gap_rotation(int segment, const mortar::TiePoint& point, Vec2 direction) const;

  const Problem& problem_;
  const mortar::Interface& interface_;
  const std::vector<Vec2>& points_;
  std::array<JumpBasis, 2> jumps_;  // along the normal and along the tangent
  std::array<int, 3> mean_strain_{};
};

}  // namespace mortise

#include "mortise/constraints/tie_jumps.h"

namespace mortise {
namespace {

/// An auxiliary DoF that one rank needs for its ties. Every rank adds it to the set, so that the numbers
/// agree.
struct NewDof {
  int host = 0;
  bool is_nodal = false;  ///< whether it is the value of the jump at its host
  JumpDof jump;
};

/// Collective: adds the DoFs of all ranks to the set, and returns the numbers of this rank's.
std::vector<int> number_dofs(const std::vector<NewDof>& own, const WorkSplit& work_split,
                             ConstraintSet& constraints) {
  std::vector<int> numbers;
  for (NewDof added : work_split.join(own)) {
    added.jump.dof = numbers.emplace_back(constraints.add_free_dof(added.host));
    if (added.is_nodal) constraints.jumps.push_back(added.jump);
  }
  const auto first = numbers.begin() + work_split.first_in_join(count(own));
  return {first, first + count(own)};
}

}  // namespace

JumpBasis add_jump_dofs(const mortar::Interface& interface, const mortar::MultiplierSpace& space,
                        const std::function<std::optional<JumpLaw>(const mortar::Segment&)>& law_of,
                        ConstraintSet& constraints) {
  // Until the DoFs have their numbers, each function has the index of its DoF in `own`.
  JumpBasis basis(interface.segments.size());
  std::vector<NewDof> own;
  std::vector<int> indices(space.multipliers.size(), -1);
  for (int s = 0; s < count(basis); ++s) {
    const std::optional<JumpLaw> law = law_of(interface.segments[s]);
    if (!law) continue;
    const int edge = interface.segments[s].slave;
    for (const mortar::Piece& piece : space.pieces[s]) {
      int& index = indices[piece.multiplier];
      if (index < 0) {
        index = count(own);
        const int node = space.multipliers[piece.multiplier].node;
        const double scale = jump_scale(law->stiffness, interface.outline.curve(edge).size(), law->modulus);
        own.push_back({node >= 0 ? node : interface.outline.nodes(edge)[0],
                       node >= 0,
                       {0, law->field, scale, law->is_normal}});
      }
      basis[s].push_back({index, piece.smooth});
      for (double& coefficient : basis[s].back().shape.c) coefficient *= own[index].jump.scale;
    }
  }
  const std::vector<int> numbers = number_dofs(own, interface.work_split, constraints);

  std::vector<Spring> springs;
  for (int s = 0; s < count(basis); ++s) {
    for (JumpFunction& function : basis[s]) function.dof = numbers[function.dof];
    const double stiffness = law_of(interface.segments[s]).value_or(JumpLaw{}).stiffness;
    if (stiffness == 0) continue;
    for (const JumpFunction& i : basis[s]) {
      for (const JumpFunction& j : basis[s]) {
        Spring& spring = springs.emplace_back(Spring{i.dof, j.dof, 0});
        for (const mortar::TiePoint& point : interface.points[s])
          spring.stiffness += stiffness * (i.shape(point.t) * j.shape(point.t)) * point.area;
      }
    }
  }
  append(constraints.springs, interface.work_split.join(std::move(springs)));
  return basis;
}

}  // namespace mortise

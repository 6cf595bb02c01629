#include "mortise/condensation/gap_closer.h"

namespace mortise {

bool has_gaps(const mortar::Segmentation& segmentation) {
  return std::any_of(segmentation.segments.begin(), segmentation.segments.end(),
                     [&](const mortar::Segment& segment) {
                       const EdgeCurve& curve = segmentation.outline.curve(segment.slave);
                       return segment.gap > curve.round_off() * curve.size();
                     });
}

GapCloser::GapCloser(const mortar::Interface& interface, const FixedDirections& fixed, bool dual,
                     const Communicator& communicator)
    : outline_(interface.outline), communicator_(communicator) {
  const std::vector<bool> none(outline_.points().size());
  add_pass(interface, {{none, none}}, dual);
  if (any_tied_node(interface, [&](int node) { return fixed.along[0][node] || fixed.along[1][node]; }))
    add_pass(interface, fixed, dual);
}

void GapCloser::add_pass(const mortar::Interface& interface, FixedDirections fixed, bool dual) {
  const TieMatrices ties(interface, std::move(fixed), dual);
  ConstraintSet constraints(2, count(ties.fixed().along[0]));
  for (int axis = 0; axis < 2; ++axis) {
    for (int node = 0; node < constraints.node_count(); ++node)
      if (ties.fixed().along[axis][node]) constraints.set_dirichlet(2 * node + 1 - axis);
    add_mortar_equations(interface, ties.along(axis), 1 - axis, constraints, [&](int multiplier, int node) {
      const Vec2 across = turned_left(ties.direction(axis, multiplier));
      return Vec2{dot(across, ties.fixed().axis(node, 0)), dot(across, ties.fixed().axis(node, 1))};
    });
  }
  // The two sides must touch even where the tie lets them slide, so every equation counts as glue.
  for (ConstraintEquation& equation : constraints.equations) equation.glue = true;
  std::vector<bool> is_own(constraints.node_count());
  const WorkSplit::Range own = interface.work_split.own(count(outline_.points()));
  std::fill(is_own.begin() + own.first, is_own.begin() + own.end, true);
  passes_.push_back({ties.fixed(), Elimination(constraints, epsilon, communicator_, std::move(is_own))});
}

bool GapCloser::moves(int node) const {
  return std::any_of(passes_.begin(), passes_.end(), [&](const Pass& pass) {
    return pass.elimination.is_eliminated(2 * node) || pass.elimination.is_eliminated(2 * node + 1);
  });
}

std::vector<Vec2> GapCloser::shifts(std::vector<Vec2> given) const {
  const std::vector<Vec2>& points = outline_.points();
  MORTISE_ASSERT(given.size() >= points.size(), "there is a shift for each boundary node");
  for (const Pass& pass : passes_) {
    const auto add_shifts = [&](int node, SparseRow& found) {
      for (int dof = 2 * node; dof < 2 * node + 2; ++dof) {
        if (!pass.elimination.is_eliminated(dof)) continue;
        // A row reproduces translations, so positions can be taken relative to the node's, which keeps their
        // digits.
        double shift = 0;
        for (const auto& [other, weight] : pass.elimination.row(dof))
          shift += weight * dot(pass.fixed.axis(other / 2, other % 2),
                                points[other / 2] - points[node] + given[other / 2]);
        found.push_back({dof, shift});
      }
    };
    for (const auto& [dof, shift] :
         communicator_.work_split().collect<SparseRow>(count(points), add_shifts)) {
      const Vec2 axis = pass.fixed.axis(dof / 2, dof % 2);
      given[dof / 2] = given[dof / 2] - dot(axis, given[dof / 2]) * axis + shift * axis;
    }
  }
  return given;
}

}  // namespace mortise

#pragma once

#include "mortise/model/problem.h"

namespace mortise {

/// Calls on_selection(selection) for every Selection of a problem, and on_side(side) for the CellSide of
/// every InterpolatedSide. The order is always the same.
template <class OnSelection, class OnSide>
void for_each_selection(const Problem& problem, const OnSelection& on_selection, const OnSide& on_side) {
  for (const Tie& tie : problem.ties) {
    on_selection(tie.slave);
    on_selection(tie.master);
  }
  for (const Contact& contact : problem.contacts) {
    on_selection(contact.slave);
    on_selection(contact.master);
  }
  on_selection(problem.settings.mortar.find_except);
  for (const LoadStep& step : problem.steps)
    for (const Support& support : step.supports) on_selection(support.boundary);
  for (const Coupling& coupling : problem.couplings) on_selection(coupling.boundary);
  for (const LoadStep& step : problem.steps) {
    for (const InterpolatedSide& interpolated : step.interpolated_sides) on_side(interpolated.side);
    for (const HeatCondition& condition : step.heat) on_selection(condition.boundary);
    for (const Load& load : step.loads) on_selection(load.boundary);
  }
  for (const Selection& selection : problem.unused_selections) on_selection(selection);
}

}  // namespace mortise

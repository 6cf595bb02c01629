#pragma once

// *BOUNDARY on degree of freedom 11: the prescribed temperatures of a step that solves for the temperature.
#include "mortise/input/abaqus/deck/fields.h"
#include "mortise/input/abaqus/deck/interpolated_sides.h"

namespace mortise::abaqus {

/// Adds the HeatConditions for the *BOUNDARY lines among a step's thermal `actions`. Of several values for
/// one node, the last counts.
void add_prescribed_temperatures(const DeckSource& source, const DeckFields& fields,
                                 const InterpolatedSideFinder& finder, const std::vector<Action>& actions,
                                 LoadStep& load_step);

}  // namespace mortise::abaqus

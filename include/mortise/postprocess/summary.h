#pragma once

#include "mortise/postprocess/stresses.h"

namespace mortise {

/// Collective: the extreme values, probes, reactions and tie forces. `forces` are the supports', by skeleton
/// node.
void summarise(const Solved& solved, const Stresses& stresses, const std::vector<Vec2>& forces,
               CycleResult& result);

}  // namespace mortise

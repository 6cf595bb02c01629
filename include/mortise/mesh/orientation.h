#pragma once

#include <vector>

#include "mortise/mesh/coarse_mesh.h"

namespace mortise {

/// Starts each quadrilateral at such a corner that every edge has one direction, and opposite edges have the
/// same, as deal.II needs. Its own routine is slow on a whole mesh, and on a rank's part of it disagrees with
/// the other ranks.
///
/// `twins` has, for side k of cell c at 4 c + k, the same edge in the neighbouring cell, or -1.
void orient_quadrilaterals(std::vector<Corners>& cells, const std::vector<int>& twins);

}  // namespace mortise

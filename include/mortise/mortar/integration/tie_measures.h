#pragma once

#include <vector>

#include "mortise/mortar/integration/segmentation.h"

namespace mortise::mortar {

/// The size of the tied part of a tie. An edge that is partly tied contributes that fraction of its nodes.
struct TieMeasures {
  bool has_firm_segment = false;  ///< it has a segment that is not a sliver
  double slave_nodes = 0, master_nodes = 0, length = 0;
};

/// Returns the measures of each tie. Not collective.
std::vector<TieMeasures> measure_ties(const Segmentation& segmentation);

}  // namespace mortise::mortar

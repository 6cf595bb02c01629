#pragma once

#include <string>
#include <vector>

#include "mortise/elasticity/supports.h"
#include "mortise/mortar/interface.h"
#include "mortise/output/log.h"

namespace mortise {

/// The case's ties on the current mesh, and those that were found. Every rank makes the same.
struct TieLayout {
  mortar::Interface interface;
  std::vector<std::string> names;  ///< the case's ties, then the found ones
};

/// Reports ties that join nothing, and warns of those that may not be what the user meant.
TieLayout lay_out_ties(const Case& input, const Bodies& bodies, const Skeleton& skeleton, Faults& faults,
                       Log& log);

/// Collective: moves the slave nodes onto the master side. Refuses, naming the tie, if a cell would invert.
void close_gaps(const Case& input, const TieLayout& ties, const Supports& supports, Mesh& mesh, Log& log);

}  // namespace mortise

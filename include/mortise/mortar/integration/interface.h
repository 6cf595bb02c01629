#pragma once

// The discrete mortar interface: the segments of the ties, and the quadrature for the paper's equation (14).
#include <vector>

#include "mortise/base/mpi/work_split.h"
#include "mortise/mortar/integration/segmentation.h"

namespace mortise::mortar {

/// A quadrature point of a segment.
struct TiePoint {
  double t = 0, master_t = 0;  ///< Its parameter on the slave edge, and that of its image on the master edge.
  double length = 0;           ///< Its weight as a length of the unmoved slave edge.
  double area = 0;  ///< Its weight dA: a length of the projected edge, times the thickness or 2 pi r.
};

/// This rank's share of the ties. Each chain belongs to one rank, which alone has its quadrature,
/// multipliers, rows of D and M, and equations. So a sum over the segments must be added up over the ranks.
///
/// The ranks have consecutive chains, with about equal numbers of segments. WorkSplit::join() therefore puts
/// anything that they make by chain into the order that a single rank would have.
struct Interface : TieSegments {
  /// `depths` is indexed by body. Not collective.
  Interface(const Segmentation& all, const std::vector<Depth>& depths, WorkSplit split = {});

  WorkSplit work_split;
  std::vector<std::array<TiePoint, line_quadrature.size()>> points;  ///< Indexed by segment.
  /// These say, by boundary node, whether it is on a slave edge and on a master edge of any rank.
  std::vector<bool> is_slave, is_master;

 private:
  void add_chain(const Segmentation& all, const Chain& chain);
};

}  // namespace mortise::mortar

#pragma once

#include "mortise/input/case.h"
#include "mortise/mesh/bodies.h"

namespace mortise {

/// Refuses a run that cannot fit in memory, from the numbers of cells alone. All calls are collective.
class Capacity {
 public:
  explicit Capacity(const Case& input);

  /// The run's largest mesh that is known in advance. Without `bodies`, mesh files count as empty.
  void check_planned(const Bodies* bodies) const;
  /// A mesh that adaptive refinement is about to make, from the cells per block over all ranks.
  void check_next(const std::vector<long long>& block_cells) const;

  /// Slightly too few, since it leaves out the nodes of the outlines.
  static double unknowns(const Case& input, const std::vector<long long>& block_cells);

 private:
  /// `cells` and `coarse_cells` are by block: triangles and quadrilaterals of each body.
  void check(const std::vector<double>& cells, const std::vector<double>& coarse_cells) const;

  const Case& input_;
  double available_;  // to the tightest rank, when the run began
};

}  // namespace mortise

#pragma once

#include <memory>
#include <variant>
#include <vector>

#include "mortise/common/block_matrix.h"
#include "mortise/solver/csr_view.h"

namespace mortise {

/// A level above those that MueLu has built.
struct BlockLevel {
  std::shared_ptr<const BlockMatrix> matrix;
  std::variant<Distributed<Vec2>, Distributed<WideBlock>> prolongator;  ///< from nodes or from aggregates
};

struct HierarchyLevel {
  CsrView matrix;
  CsrView prolongator;  ///< to the level above
  int block_size = 2;   ///< 2 for the mesh's nodes, 3 for aggregates
};

/// One symmetric multigrid cycle on a finished hierarchy, finest level first. All calls are collective.
class Cycle {
 public:
  virtual ~Cycle() = default;
  virtual void apply(const double* residual, double* correction) = 0;
};

/// Copies the levels, of which `upper` may be empty. It uses single precision if allowed, unless the system
/// is too ill-conditioned for that.
std::unique_ptr<Cycle> make_cycle(std::vector<BlockLevel> upper, const std::vector<HierarchyLevel>& levels,
                                  bool allow_single_precision);

}  // namespace mortise

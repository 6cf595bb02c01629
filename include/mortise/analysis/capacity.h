#pragma once

#include "mortise/mesh/bodies.h"
#include "mortise/model/problem.h"

namespace mortise {

/// Estimates the memory of a run from the numbers and shapes of its cells, and refuses a run that cannot fit
/// or whose indices would overflow. The constructor and the checks are collective, and throw on all ranks.
class Capacity {
 public:
  Capacity(const Problem& problem, const Communicator& communicator);

  /// Checks the run's largest mesh that is known in advance. Without `bodies`, which lets the check come
  /// before any mesh is made, the bodies from mesh files count as empty.
  void check_planned(const Bodies* bodies);
  /// Checks the mesh that refinement is about to make. `block_cells` is indexed by BlockKey, and summed over
  /// the ranks.
  void check_next(const std::vector<long long>& block_cells) const;

  /// Returns a lower bound on the unknowns of such a mesh, which leaves out the surplus of nodes on
  /// boundaries.
  static double unknowns(const Problem& problem, const std::vector<long long>& block_cells);

 private:
  /// The properties of a body's coarse mesh that refinement does not change.
  struct BodyTraits {
    double boundary_per_root = 4;             ///< boundary nodes over the square root of all nodes
    double thin_share = 0, sliver_share = 0;  ///< fractions of the cells; see CellShape
    bool pinched = false;                     ///< see is_pinched()
  };
  /// The unknowns of a mesh, and the bytes that they need: divided among the ranks, replicated on each, and
  /// on rank 0 alone.
  struct Estimate {
    double unknowns = 0, divided = 0, on_each_rank = 0, on_root = 0;
    double factors = 0;  ///< The part of those bytes that the direct solver needs.
  };

  /// Collective. Every body must have a mesh.
  [[nodiscard]] std::vector<BodyTraits> measure_bodies(const Bodies& bodies) const;
  /// `cells` and `coarse_cells` are indexed by BlockKey.
  [[nodiscard]] Estimate estimate(const std::vector<double>& cells,
                                  const std::vector<double>& coarse_cells) const;
  void check(const std::vector<double>& cells, const std::vector<double>& coarse_cells) const;

  const Problem& problem_;
  Communicator communicator_;
  std::vector<BodyTraits> traits_;
  Communicator::Machine machine_;
  double left_on_machine_, left_to_process_;  // bytes, when the run began
};

}  // namespace mortise

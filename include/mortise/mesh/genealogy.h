#pragma once

#include <cstdint>
#include <vector>

#include "mortise/mesh/body_part.h"
#include "mortise/mesh/coarse_mesh.h"

namespace mortise {

/// Records the lineage of a body's owned nodes while its refinement trees are walked.
class Genealogy {
 public:
  /// A cell that has children, with the nodes that this rank knows of it; -1 stands for the others.
  struct Ancestor {
    int coarse_cell = 0;
    std::uint64_t path = 0;  ///< names it within the coarse cell
    int size = 0, generation = 0;
    Corners corners{-1, -1, -1, -1};
    std::array<int, 5> born{-1, -1, -1, -1, -1};  ///< the middles of its edges, then its centre
    bool split = false;                           ///< other ranks own some of it
  };

  explicit Genealogy(BodyPart& part) : part_(part) {}

  void add(const Ancestor& ancestor);
  /// Collective: ranks tell each other the corners of the few ancestors that they share.
  void finish();

 private:
  void record(const Ancestor& ancestor);

  BodyPart& part_;
  std::vector<Ancestor> split_;
};

}  // namespace mortise

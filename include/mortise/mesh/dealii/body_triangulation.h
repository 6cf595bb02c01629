#pragma once

// The triangulation of one body, behind an interface that includes no deal.II header.
#include <memory>
#include <vector>

#include "mortise/base/mpi/sub_communicator.h"
#include "mortise/mesh/coarse_parts.h"
#include "mortise/mesh/dealii/body_part.h"

namespace mortise {

class Forest;

/// One body's distributed deal.II triangulation. All calls are collective over its owner ranks. The other
/// ranks may call refine_uniformly() and extract() too; the latter gives them an empty part.
class BodyTriangulation {
 public:
  /// `coarse` must outlive this object, and `part` is this rank's part of its cells. An adaptive body must
  /// have all ranks of `communicator` as its owners.
  BodyTriangulation(const CoarseMesh& coarse, CoarsePart part, bool adaptive, RankSpan owner_ranks,
                    const Communicator& communicator);
  BodyTriangulation(BodyTriangulation&&) noexcept;
  ~BodyTriangulation();

  [[nodiscard]] int finest_level() const;
  void refine_uniformly(int times);
  /// Refines an adaptive body's flagged cells, and repartitions it. There is one flag for each cell of the
  /// two blocks that extract() has returned.
  void refine(const std::vector<bool>& triangles, const std::vector<bool>& quadrilaterals);
  /// Numbers the nodes with a DoFHandler, and returns this rank's cells with their nodes on the true
  /// geometry.
  [[nodiscard]] BodyPart extract(int body, int degree, const Marks& marks) const;

 private:
  const CoarseMesh& coarse_;
  CoarseCells cells_;
  /// These two are null on the ranks that are not among the body's owners.
  std::unique_ptr<SubCommunicator> sub_communicator_;
  std::unique_ptr<Forest> forest_;
  std::optional<int> uniform_levels_ = 0;  // Empty once the cells differ in level.
  bool allows_macro_cells_;
  int macro_levels_ = 0;  // How many of the uniform levels lie inside macro cells.
};

}  // namespace mortise

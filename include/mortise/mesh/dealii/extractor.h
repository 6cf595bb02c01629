#pragma once

// Copies a body's cells from deal.II into the plain arrays of a BodyPart.
#include <deal.II/dofs/dof_handler.h>

#include "mortise/mesh/dealii/body_part.h"
#include "mortise/mesh/dealii/forest.h"

namespace mortise {

struct Refinements {
  std::optional<int> uniform;  ///< The number of uniform refinements; empty if the cells differ in level.
  int in_macro_cells = 0;      ///< How many of those lie inside macro cells.
};

/// Collective over `sub_communicator`: fills an empty `part` with this rank's cells, their nodes on the true
/// geometry, the nodes' parents, and the marked edges and vertices.
void extract_cells(const dealii::DoFHandler<2>& dofs, const Forest& forest, const CoarseCells& coarse,
                   const std::vector<CoarseEdge>& edges, const Marks& marks, Refinements levels,
                   const SubCommunicator& sub_communicator, BodyPart& part);

}  // namespace mortise

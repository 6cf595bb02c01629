#pragma once

#include <memory>

#include "mortise/constraints/constraint_set.h"

namespace mortise {

/// Finds the auxiliary DoFs that belong to given displacements of the boundary nodes, such as the slips of
/// ties and the jumps of contacts. It fits them to the equations of a set by least squares.
class AuxiliaryFit {
 public:
  /// Collective. It fits all free auxiliary DoFs except the `given` ones.
  AuxiliaryFit(const ConstraintSet& constraints, const std::vector<int>& given,
               const Communicator& communicator);
  ~AuxiliaryFit();

  /// Sets the fitted DoFs of a field by set node. Not collective.
  void complete(std::vector<Vec2>& field) const;

 private:
  struct Matrices;
  std::unique_ptr<Matrices> matrices_;
};

}  // namespace mortise

#pragma once

#include <functional>

#include "mortise/solver/tpetra.h"

namespace mortise {

/// What the iteration needs of a system's matrix. The matrix must outlive it, and all calls are collective.
struct SystemOperator {
  /// Multiplies the blocks where they lie, which saves a copy and a quarter of the memory traffic.
  explicit SystemOperator(const BlockMatrix& matrix);
  explicit SystemOperator(const tpetra::RCP<tpetra::Matrix>& matrix);

  tpetra::RCP<tpetra::Operator> product;
  /// The norm of |A| |x|, which is what rounding errors in A x scale with.
  std::function<double(const tpetra::Vector&)> magnitude;
};

}  // namespace mortise

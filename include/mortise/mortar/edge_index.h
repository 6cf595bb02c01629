#pragma once

#include <memory>
#include <vector>

#include "mortise/mortar/outline.h"

namespace mortise::mortar {

/// By default two edges are tied if they lie within this share of the longer one.
constexpr double default_tolerance = 0.1;

/// An R-tree over the edges of an outline.
class EdgeIndex {
 public:
  explicit EdgeIndex(const Outline& outline);
  ~EdgeIndex();

  /// In ascending order, the other edges that may lie within the default tolerance of this one, or within
  /// `reach`.
  [[nodiscard]] std::vector<int> near(int edge, double reach) const;

 private:
  struct Tree;
  const Outline& outline_;
  std::unique_ptr<Tree> tree_;
};

}  // namespace mortise::mortar

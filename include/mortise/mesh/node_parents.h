#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "mortise/base/containers.h"

namespace mortise {

/// The origin of a node in the refinement hierarchy: it lies midway between its parents, and the
/// `generation`th coarsening removes it.
struct NodeParents {
  int generation = 0;                          ///< 0 if no coarsening removes it
  std::array<int, 4> parents{-1, -1, -1, -1};  ///< two or four ids

  [[nodiscard]] int parent_count() const { return generation == 0 ? 0 : parents[2] < 0 ? 2 : 4; }
  /// Returns the weight of each parent in a linear interpolation.
  [[nodiscard]] double share() const { return parents[2] < 0 ? 0.5 : 0.25; }
};

/// The NodeParents of many nodes. It takes half the memory of a vector, since few nodes have four parents.
class NodeParentTable {
 public:
  [[nodiscard]] int size() const { return count(generations_); }
  [[nodiscard]] NodeParents operator[](int node) const {
    const auto [first, second] = pairs_[node];
    return {generations_[node], second == has_four ? quadruples_[first] : std::array{first, second, -1, -1}};
  }
  /// Returns the highest generation of any node, or 0 if there is none.
  [[nodiscard]] int last_generation() const { return last_generation_; }

  void reserve(int nodes) {
    generations_.reserve(nodes);
    pairs_.reserve(nodes);
  }
  void push_back(const NodeParents& node) {
    generations_.push_back(static_cast<std::uint8_t>(node.generation));
    last_generation_ = std::max(last_generation_, node.generation);
    if (node.parent_count() < 4) return pairs_.push_back({node.parents[0], node.parents[1]});
    pairs_.push_back({count(quadruples_), has_four});
    quadruples_.push_back(node.parents);
  }

 private:
  static constexpr int has_four = -2;

  std::vector<std::uint8_t> generations_;
  std::vector<std::array<int, 2>> pairs_;  // by node: its parents, or its index in quadruples_ and has_four
  std::vector<std::array<int, 4>> quadruples_;
  int last_generation_ = 0;
};

}  // namespace mortise

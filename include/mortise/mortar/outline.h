#pragma once

// The boundaries of the bodies as linked edges, on which the whole mortar module works. The module uses plain
// arrays, with no MPI and no deal.II grid. doc/reference/tie-rules.md states its rules.
#include <memory>
#include <vector>

#include "mortise/base/containers.h"
#include "mortise/base/edge_curve.h"

namespace mortise::mortar {

/// An interval of an edge's parameter, which runs from 0 to 1.
struct Span {
  double from = 0, to = 1;

  [[nodiscard]] double size() const { return to - from; }
  /// Maps [0, 1] onto the interval, with exact ends.
  [[nodiscard]] double at(double t) const { return t == 1 ? to : from + t * size(); }
  /// Maps the interval onto [0, 1], as the inverse of at().
  [[nodiscard]] double share(double t) const { return (t - from) / size(); }
};

struct Edge {
  EdgeNodes nodes{};  ///< Directed so that the body is on the left.
  int body = 0;
  bool interior = false;  ///< Whether it lies inside its body. Such an edge is never tied.
};

/// The boundary edges of all bodies, linked through their node numbers, with a normal field that is
/// continuous between corners. An argument `end` is 0 for an edge's start and 1 for its end. The data are
/// immutable, and copies share them.
class Outline {
 public:
  Outline(std::vector<Vec2> points, std::vector<Edge> edges);

  [[nodiscard]] const std::vector<Vec2>& points() const { return data_->points; }
  [[nodiscard]] const std::vector<Edge>& edges() const { return data_->edges; }
  [[nodiscard]] const EdgeNodes& nodes(int edge) const { return data_->edges[edge].nodes; }
  [[nodiscard]] EdgeCurve curve(int edge) const { return {nodes(edge), data_->points}; }
  /// Returns the adjacent edge at an end, or a negative number if there is none or more than one.
  [[nodiscard]] int neighbour(int edge, int end) const { return data_->neighbours[edge][end]; }
  /// Returns the unsigned angle by which the outline turns at an end, or pi if there is no neighbour.
  [[nodiscard]] double turn(int edge, int end) const { return data_->turns[edge][end]; }
  [[nodiscard]] bool is_corner(int edge, int end) const { return turn(edge, end) > radians(30) + 1e-6; }
  /// Returns whether more than two edges meet at an end, as where two parts of a body touch in one node.
  [[nodiscard]] bool is_junction(int edge, int end) const { return data_->neighbours[edge][end] == several; }
  /// Returns whether an edge belongs to a curve: it is parabolic, or the outline bends at it without a
  /// corner.
  [[nodiscard]] bool is_curved(int edge) const { return normal_uncertainty(edge) > 1e-5; }
  /// Estimates the angle between an edge's own normal at its ends and that of the curve which it stands for.
  [[nodiscard]] double normal_uncertainty(int edge) const;
  /// Returns the outward normal that is interpolated from the nodal normals. It is not of unit length.
  [[nodiscard]] Vec2 normal(int edge, double t) const;

  /// Splits a sorted set of edges into chains of consecutive neighbours. Open chains come first, then loops.
  [[nodiscard]] std::vector<std::vector<int>> chains(const std::vector<int>& sorted_edges) const;

 private:
  static constexpr int none = -1, several = -2;
  struct Data {
    std::vector<Vec2> points;
    std::vector<Edge> edges;
    std::vector<std::array<int, 2>> neighbours;
    std::vector<std::array<double, 2>> turns;
    std::vector<std::array<Vec2, 2>> normals;  ///< At the start and the end.
  };
  std::shared_ptr<const Data> data_;
};

/// Splits the `items` along one chain into runs, and appends those to `runs`. An item b stays in the run of
/// the item a before it if continues(a, b). On a `closed` chain, the last run may continue into the first.
template <class Item, class Continues>
void append_runs(const std::vector<Item>& items, bool closed, const Continues& continues,
                 std::vector<std::vector<Item>>& runs) {
  const int first = count(runs);
  for (const Item& item : items) {
    if (count(runs) == first || !continues(runs.back().back(), item)) runs.emplace_back();
    runs.back().push_back(item);
  }
  if (closed && count(runs) > first + 1 && continues(items.back(), items.front())) {
    append(runs.back(), runs[first]);
    runs.erase(runs.begin() + first);
  }
}

}  // namespace mortise::mortar

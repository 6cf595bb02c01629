#pragma once

// Builds mortar interfaces from lists of points, without a mesh or an input file.
#include <numeric>
#include <random>
#include <vector>

#include "mortise/mortar/gaps/slave_projection.h"
#include "mortise/mortar/integration/mortar_matrices.h"
#include "mortise/mortar/search/pairing.h"

namespace mortise::test {

/// The outlines and ties of a test. Each line that is added is a body of its own.
struct TieFixture {
  std::vector<Vec2> points;
  std::vector<mortar::Edge> edges;
  std::vector<mortar::TieSides> ties;
  int bodies = 0;

  /// Adds a line of edges with its body on the left, and returns them. With degree 2, every second point is a
  /// middle node.
  std::vector<int> add_line(const std::vector<Vec2>& line, int degree = 1, bool closed = false) {
    const int first = count(points);
    append(points, line);
    std::vector<int> added;
    for (int i = 0; i + degree < count(line) + (closed ? 1 : 0); i += degree) {
      added.push_back(count(edges));
      edges.push_back(
          {{first + i, first + (i + degree) % count(line), degree == 2 ? first + i + 1 : -1}, bodies});
    }
    ++bodies;
    return added;
  }

  /// Adds a slave above the x axis and a master below it, with vertices at the given x.
  void add_flat_tie(const std::vector<double>& slave, std::vector<double> master, int slave_degree = 1,
                    int master_degree = 1) {
    std::reverse(master.begin(), master.end());
    const std::vector<int> slave_edges = add_line(on_axis(slave, slave_degree), slave_degree);
    ties.push_back({slave_edges, add_line(on_axis(master, master_degree), master_degree), {}, {}});
  }

  /// Adds a unit disc as the slave, in a hole of the master.
  void add_circular_tie(int slave_edges, int master_edges, int degree, Vec2 center = {}) {
    const auto circle = [&](int size, double turn) {
      std::vector<Vec2> line;
      for (int i = 0; i < size * degree; ++i)
        line.push_back(center + direction(turn * 2 * pi * i / (size * degree) + 0.1 * turn));
      return add_line(line, degree, true);
    };
    const std::vector<int> slave = circle(slave_edges, 1);
    ties.push_back({slave, circle(master_edges, -1), {}, {}});
  }

  /// Renumbers the nodes at random.
  void shuffle(std::mt19937& random) {
    std::vector<int> numbers = first_integers(count(points));
    std::shuffle(numbers.begin(), numbers.end(), random);
    const std::vector<Vec2> before = points;
    for (int node = 0; node < count(points); ++node) points[numbers[node]] = before[node];
    for (mortar::Edge& edge : edges)
      for (int& node : edge.nodes) node = node < 0 ? node : numbers[node];
  }

  /// Makes each edge a source edge, and each body one piece.
  [[nodiscard]] mortar::CoarseBoundary coarse_boundary(const WorkSplit& work_split = {}) const {
    std::vector<mortar::SourceEdge> sources;
    for (const mortar::Edge& edge : edges) {
      sources.push_back(
          {edge.nodes[0], edge.nodes[1], edge.body, edge.body, {}, false, node_count(edge.nodes) - 1, 1, {}});
      if (edge.nodes[2] >= 0)
        sources.back().curve = [curve = EdgeCurve(edge.nodes, points)](double t) { return curve.at(t); };
    }
    return {points, sources, work_split};
  }

  /// Runs the contact search, the projection and the segmentation.
  [[nodiscard]] mortar::Interface interface(const Depth& depth = {}, const WorkSplit& work_split = {}) const {
    const mortar::CoarseBoundary coarse = coarse_boundary(work_split);
    std::vector<mortar::TieSides> sides = ties;
    for (mortar::TieSides& tie : sides) {
      for (std::vector<int>* side : {&tie.slave, &tie.master})
        for (const int source : std::exchange(*side, {}))
          for (int e = coarse.first_edge(source); e < coarse.first_edge(source + 1); ++e) side->push_back(e);
    }
    const std::vector<mortar::TiedRegion> tied_regions =
        make_tied_regions(coarse, pair_edges(coarse, sides, std::nullopt).facing_pairs);
    std::vector<mortar::Origin> origins;
    for (int e = 0; e < count(edges); ++e) origins.push_back({e, {}});
    const mortar::EdgeOrigins edge_origins(origins);
    const mortar::Outline outline(points, edges);
    const mortar::SlaveProjection slave_projection =
        project_slaves(coarse, tied_regions, edge_origins, outline, depth.axisymmetric);
    const mortar::Segmentation segmentation(
        outline, slave_projection.outline,
        work_split.join(segment_tied_regions(tied_regions, edge_origins, slave_projection.outline,
                                             slave_projection.shifts, work_split)));
    return {segmentation, std::vector<Depth>(edges.size(), depth), work_split};
  }

  [[nodiscard]] std::vector<bool> dirichlet(const std::vector<int>& nodes = {}) const {
    std::vector<bool> flags(points.size());
    for (const int node : nodes) flags[node] = true;
    return flags;
  }

  [[nodiscard]] mortar::MortarMatrices coupling(bool dual = false,
                                                const std::vector<int>& dirichlet_nodes = {},
                                                const Depth& depth = {}) const {
    const mortar::Interface tied = interface(depth);
    return integrate_mortar_matrices(tied, make_multipliers(tied, dirichlet(dirichlet_nodes), dual));
  }

  static std::vector<Vec2> on_axis(const std::vector<double>& positions, int degree) {
    std::vector<Vec2> line;
    for (const double x : positions) {
      if (degree == 2 && !line.empty()) line.push_back({(line.back().x + x) / 2, 0});
      line.push_back({x, 0});
    }
    return line;
  }
};

/// Returns ascending, unevenly spaced positions from `from` to `to`.
inline std::vector<double> random_positions(std::mt19937& random, int edges, double from, double to) {
  std::vector<double> positions{0};
  for (int i = 0; i < edges; ++i)
    positions.push_back(positions.back() + std::uniform_real_distribution(0.3, 1.0)(random));
  const double total = positions.back();
  for (double& x : positions) x = from + (to - from) * (x / total);
  return positions;
}

inline double entry(SparseSlice row, int column) {
  const auto* found =
      std::find_if(row.begin(), row.end(), [&](const SparseEntry& e) { return e.column == column; });
  return found == row.end() ? 0 : found->value;
}

}  // namespace mortise::test

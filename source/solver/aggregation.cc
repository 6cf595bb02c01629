#include "mortise/solver/aggregation.h"

namespace mortise {
namespace {

/// Of a coupling, relative to the diagonal.
constexpr double weak = 0.03;
/// 4/3 over the largest eigenvalue of the block Jacobi iteration, which is about 2.4 in plane elasticity.
constexpr double damping = 0.55;

double squared_norm(const Block& b) { return b[0] * b[0] + b[1] * b[1] + b[2] * b[2] + b[3] * b[3]; }

class Grouper {
 public:
  Grouper(const BlockRows& a, const std::vector<Block>& diagonals)
      : a_(a), groups_(a.rows(), -1), strengths_(a.columns.size()) {
    std::vector<double> sizes;
    sizes.reserve(diagonals.size());
    for (const Block& diagonal : diagonals) sizes.push_back(std::sqrt(squared_norm(diagonal)));
    for (int i = 0; i < a.rows(); ++i)
      for (int k = a.starts[i]; k < a.starts[i + 1]; ++k)
        if (const int j = a.columns[k]; j != i && j < a.rows())
          strengths_[k] = static_cast<float>(squared_norm(a.blocks[k]) / (sizes[i] * sizes[j]));
  }

  /// The group of each node. A node whose strong neighbours are all free starts a group with them, and
  /// the rest join the group that holds them most strongly.
  std::vector<int> run() {
    for (int i = 0; i < a_.rows(); ++i) start_group(i, false);
    std::vector<int> joined = groups_;
    for (int i = 0; i < a_.rows(); ++i)
      if (groups_[i] < 0) joined[i] = strongest_group(i, weak * weak);
    groups_ = std::move(joined);
    for (int i = 0; i < a_.rows(); ++i) {
      start_group(i, true);
      if (groups_[i] < 0) groups_[i] = strongest_group(i, 0);
      if (groups_[i] < 0) groups_[i] = size_++;
    }
    return std::move(groups_);
  }

  [[nodiscard]] int size() const { return size_; }

 private:
  void start_group(int i, bool from_leftovers) {
    if (groups_[i] >= 0) return;
    int free = 0;
    for (int k = a_.starts[i]; k < a_.starts[i + 1]; ++k) {
      if (strengths_[k] <= weak * weak) continue;
      if (groups_[a_.columns[k]] < 0)
        ++free;
      else if (!from_leftovers)
        return;
    }
    if (free < 2) return;
    for (int k = a_.starts[i]; k < a_.starts[i + 1]; ++k)
      if (strengths_[k] > weak * weak && groups_[a_.columns[k]] < 0) groups_[a_.columns[k]] = size_;
    groups_[i] = size_++;
  }

  [[nodiscard]] int strongest_group(int i, double least) const {
    int group = -1;
    for (int k = a_.starts[i]; k < a_.starts[i + 1]; ++k) {
      if (strengths_[k] <= least || groups_[a_.columns[k]] < 0) continue;
      least = strengths_[k];
      group = groups_[a_.columns[k]];
    }
    return group;
  }

  const BlockRows& a_;
  std::vector<int> groups_;
  std::vector<float> strengths_;  // squared; zero on the diagonal and towards other ranks
  int size_ = 0;
};

std::vector<Aggregate> measure(const std::vector<int>& groups, int size, const std::vector<Vec2>& points) {
  std::vector<Aggregate> aggregates(size);
  std::vector<int> members(size);
  for (int i = 0; i < count(groups); ++i) {
    Vec2& center = aggregates[groups[i]].center;
    center += 1.0 / ++members[groups[i]] * (points[i] - center);
  }
  for (int i = 0; i < count(groups); ++i) {
    Aggregate& group = aggregates[groups[i]];
    group.radius = std::max(group.radius, norm(points[i] - group.center));
  }
  return aggregates;
}

}  // namespace

Aggregation aggregate(const BlockMatrix& matrix, LevelNodes nodes) {
  const BlockRows& a = matrix.local;
  std::vector<Block> diagonals(a.rows());
  for (int i = 0; i < a.rows(); ++i) diagonals[i] = a.blocks[a.position(i, i)];
  Grouper grouper(a, diagonals);
  std::vector<int> groups = grouper.run();
  std::vector<Aggregate> aggregates = measure(groups, grouper.size(), nodes.points);

  const auto with_ghosts = [](auto& values, const Halo& halo) {
    values.resize(halo.size());
    halo.update(values.data());
  };
  const auto ranges = parallel::Ranges::from_local_count(grouper.size());
  const int first = ranges.first();
  for (int& group : groups) group += first;
  with_ghosts(groups, matrix.columns);
  with_ghosts(nodes.points, matrix.columns);
  with_ghosts(nodes.free, matrix.columns);
  Aggregation result{aggregates, {{ranges, {groups.begin() + a.rows(), groups.end()}}, {}}};
  with_ghosts(aggregates, result.prolongator.columns);
  for (int& group : groups) group = result.prolongator.columns.index(group);

  SparseBlocks<WideBlock>& p = result.prolongator.local;
  p.reserve(diagonals.size(), 4 * diagonals.size());
  // Adds to the open row `weights` times the motion of a node as part of a group.
  const auto add = [&](int node, int group, const Block& weights) {
    const auto known =
        std::find(p.columns.begin() + p.starts.back(), p.columns.end(), group) - p.columns.begin();
    if (known == count(p.columns)) p.add(group, {});
    const Aggregate& whole = aggregates[group];
    const Vec2 arm = (whole.radius > 0 ? 1 / whole.radius : 0) * (nodes.points[node] - whole.center);
    for (int c = 0; c < 2; ++c) {
      const Vec2 w{weights[2 * c] * nodes.free[node].x, weights[2 * c + 1] * nodes.free[node].y};
      p.blocks[known][3 * c] += w.x;
      p.blocks[known][3 * c + 1] += w.y;
      p.blocks[known][3 * c + 2] += cross(arm, w);
    }
  };
  for (int i = 0; i < a.rows(); ++i) {
    const Block& d = diagonals[i];
    const double scale = -damping / (d[0] * d[3] - d[1] * d[2]);
    const double least = weak * weak * squared_norm(d);
    add(i, groups[i], {1, 0, 0, 1});
    for (int k = a.starts[i]; k < a.starts[i + 1]; ++k) {
      const Block& b = a.blocks[k];
      add(a.columns[k], groups[squared_norm(b) > least ? a.columns[k] : i],
          {scale * (d[3] * b[0] - d[1] * b[2]), scale * (d[3] * b[1] - d[1] * b[3]),
           scale * (d[0] * b[2] - d[2] * b[0]), scale * (d[0] * b[3] - d[2] * b[1])});
    }
    for (int k = p.starts.back() + 1; k < count(p.columns); ++k) {
      for (int j = k; j > p.starts.back() && p.columns[j] < p.columns[j - 1]; --j) {
        std::swap(p.columns[j], p.columns[j - 1]);
        std::swap(p.blocks[j], p.blocks[j - 1]);
      }
    }
    p.end_row();
  }
  return result;
}

}  // namespace mortise

#include "mortise/condensation/condense.h"

#include <unordered_map>

#include "mortise/common/stopwatch.h"

namespace mortise {
namespace {

struct MatrixEntry {
  int row, column;
  Block block;
};

struct VectorEntry {
  int row;
  Vec2 value;
};

/// Contributions that do not come from simply copying one of this rank's rows.
struct Contributions {
  std::vector<MatrixEntry> matrix;
  std::vector<VectorEntry> vector;
};

/// Sums blocks into one sparse row at a time.
class RowAccumulator {
 public:
  explicit RowAccumulator(std::size_t columns) : sums_(columns), used_(columns) {}

  void add(int column, const Block& block) {
    if (used_[column] == 0) columns_.push_back(column);
    used_[column] = 1;
    add_to(sums_[column], block);
  }

  /// Calls take(column, block) for each entry, and starts a new row.
  template <class Take>
  void flush(const Take& take) {
    for (const int column : columns_) {
      take(column, std::exchange(sums_[column], {}));
      used_[column] = 0;
    }
    columns_.clear();
  }

 private:
  std::vector<Block> sums_;
  std::vector<char> used_;
  std::vector<int> columns_;
};

/// The entries of K that have a ruled node as their row or column, multiplied by T from both sides.
class Strip {
 public:
  Strip(const Stiffness& stiffness, const NodeMap& map)
      : k_(stiffness.matrix), forces_(stiffness.forces), map_(map) {
    for (int node = 0; node < k_.rows(); ++node)
      if (is_ruled(node))
        nodes_.insert(nodes_.end(), k_.columns.begin() + k_.starts[node],
                      k_.columns.begin() + k_.starts[node + 1]);
    sort_unique(nodes_);
    std::unordered_map<int, int> indices;
    for (const int node : nodes_) {
      terms_.push_back(is_ruled(node) ? map.rules[map.rule_of[node]].terms
                                      : std::vector<Term>{{map.unknowns[node], {1, 1}}});
      for (Term& term : terms_.back()) {
        const auto [known, is_new] = indices.try_emplace(term.unknown, count(unknowns_));
        if (is_new) unknowns_.push_back(term.unknown);
        term.unknown = known->second;
      }
    }
  }

  [[nodiscard]] Contributions multiply() const {
    RowAccumulator sum(unknowns_.size());
    BlockRows right_product;
    std::vector<Vec2> loads;
    std::vector<std::vector<Term>> transposed(unknowns_.size());  // its terms refer to strip nodes
    for (int i = 0; i < count(nodes_); ++i) {
      loads.push_back(multiply_row(nodes_[i], sum));
      sum.flush([&](int column, const Block& block) { right_product.add(column, block); });
      right_product.end_row();
      for (const Term& term : terms_[i]) transposed[term.unknown].push_back({i, term.weight});
    }
    Contributions result;
    for (int u = 0; u < count(unknowns_); ++u) {
      Vec2 load;
      for (const auto& [i, w] : transposed[u]) {
        load += weighted(w, loads[i]);
        for (int k = right_product.starts[i]; k < right_product.starts[i + 1]; ++k) {
          const Block& b = right_product.blocks[k];
          sum.add(right_product.columns[k], {w.x * b[0], w.x * b[1], w.y * b[2], w.y * b[3]});
        }
      }
      sum.flush([&](int column, const Block& block) {
        result.matrix.push_back({unknowns_[u], unknowns_[column], block});
      });
      result.vector.push_back({unknowns_[u], load});
    }
    return result;
  }

 private:
  [[nodiscard]] bool is_ruled(int node) const { return map_.rule_of[node] >= 0; }

  /// A row of K T into `sum`. Returns the row's share of f - K g.
  Vec2 multiply_row(int node, RowAccumulator& sum) const {
    Vec2 load = is_ruled(node) ? forces_[node] : Vec2{};
    for (int k = k_.starts[node]; k < k_.starts[node + 1]; ++k) {
      const int other = k_.columns[k];
      if (!is_ruled(node) && !is_ruled(other)) continue;
      const Block& b = k_.blocks[k];
      if (is_ruled(other)) load -= product(b, map_.rules[map_.rule_of[other]].offset);
      for (const auto& [unknown, w] : terms_[sorted_position(nodes_, other)])
        sum.add(unknown, {b[0] * w.x, b[1] * w.y, b[2] * w.x, b[3] * w.y});
    }
    return load;
  }

  const BlockRows& k_;
  const std::vector<Vec2>& forces_;
  const NodeMap& map_;
  std::vector<int> nodes_;
  std::vector<std::vector<Term>> terms_;  // by strip node, over indices into unknowns_
  std::vector<int> unknowns_;
};

/// Calls take(unknown, block) for the entries of a row of K that need no multiplying.
template <class Take>
void for_plain_entries(const BlockRows& k, const NodeMap& map, int node, const Take& take) {
  if (map.rule_of[node] >= 0) return;
  for (int e = k.starts[node]; e < k.starts[node + 1]; ++e)
    if (map.rule_of[k.columns[e]] < 0) take(map.unknowns[k.columns[e]], k.blocks[e]);
}

template <class Entry>
void deliver(std::vector<Entry>& entries, const parallel::Ranges& ranges) {
  if (parallel::size() == 1) return;
  const int first = ranges.first();
  const int end = first + ranges.owned();
  const auto foreign = std::stable_partition(entries.begin(), entries.end(),
                                             [&](const Entry& e) { return e.row >= first && e.row < end; });
  std::vector<Entry> outgoing(foreign, entries.end());
  entries.erase(foreign, entries.end());
  std::stable_sort(outgoing.begin(), outgoing.end(),
                   [](const Entry& a, const Entry& b) { return a.row < b.row; });
  std::vector<int> counts(parallel::size());
  for (const Entry& entry : outgoing) ++counts[ranges.owner(entry.row)];
  append(entries, parallel::exchange(outgoing, counts));
}

Halo column_halo(const NodeMap& map, const std::vector<MatrixEntry>& entries) {
  std::vector<int> remote;
  const int first = map.ranges.first();
  const int end = first + map.ranges.owned();
  const auto add = [&](int unknown) {
    if (unknown >= 0 && (unknown < first || unknown >= end)) remote.push_back(unknown);
  };
  for (int node = map.nodes.empty() ? 0 : map.nodes.back(); node < count(map.unknowns); ++node)
    add(map.unknowns[node]);
  for (const MatrixEntry& entry : entries) add(entry.column);
  return {map.ranges, remote};
}

/// The rows that contributions reach, each merged with its plain entries. `rows` gets their indices.
BlockRows merge_rows(const BlockRows& k, const NodeMap& map, const Halo& columns,
                     const std::vector<MatrixEntry>& entries, std::vector<int>& rows) {
  // Entries come in runs of one row, so it is enough to sort the runs.
  std::vector<std::pair<int, int>> runs;
  for (int e = 0; e < count(entries); ++e)
    if (e == 0 || entries[e].row != entries[e - 1].row) runs.emplace_back(entries[e].row, e);
  std::sort(runs.begin(), runs.end());
  BlockRows merged;
  merged.columns.reserve(2 * entries.size());
  merged.blocks.reserve(2 * entries.size());
  std::vector<std::pair<int, const Block*>> row;
  for (int r = 0; r < count(runs); ++r) {
    const int unknown = runs[r].first;
    for (int e = runs[r].second; e < count(entries) && entries[e].row == unknown; ++e)
      row.emplace_back(columns.index(entries[e].column), &entries[e].block);
    if (r + 1 < count(runs) && runs[r + 1].first == unknown) continue;
    rows.push_back(columns.index(unknown));
    const int node = map.nodes[rows.back()];
    for_plain_entries(k, map, node,
                      [&](int other, const Block& block) { row.emplace_back(columns.index(other), &block); });
    std::stable_sort(row.begin(), row.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    for (int e = 0; e < count(row); ++e) {
      if (e == 0 || row[e].first != row[e - 1].first) merged.add(row[e].first, {});
      add_to(merged.blocks.back(), *row[e].second);
    }
    merged.end_row();
    row.clear();
    // The identity row of a fixed component takes its size from the free one.
    Block& diagonal = merged.at(merged.rows() - 1, rows.back());
    if (map.free_components(node).x == 0) diagonal[0] = diagonal[3];
    if (map.free_components(node).y == 0) diagonal[3] = diagonal[0];
  }
  return merged;
}

}  // namespace

LinearSystem condense(const Stiffness& stiffness, const NodeMap& map, Times& time) {
  Stopwatch watch;
  const BlockRows& k = stiffness.matrix;
  Contributions extra = Strip(stiffness, map).multiply();
  for (int node = map.nodes.empty() ? 0 : map.nodes.back() + 1; node < k.rows(); ++node) {
    if (map.rule_of[node] >= 0) continue;
    for_plain_entries(k, map, node, [&](int other, const Block& block) {
      extra.matrix.push_back({map.unknowns[node], other, block});
    });
    extra.vector.push_back({map.unknowns[node], stiffness.forces[node]});
  }
  deliver(extra.matrix, map.ranges);
  deliver(extra.vector, map.ranges);
  LinearSystem system{{column_halo(map, extra.matrix), {}}, {}, {}};
  const Halo& columns = system.matrix.columns;
  std::vector<int> merged_rows;
  const BlockRows merged = merge_rows(k, map, columns, extra.matrix, merged_rows);
  watch.lap(time.condensation);

  BlockRows& a = system.matrix.local;
  a.starts.reserve(map.nodes.size() + 1);
  a.columns.reserve(k.columns.size() + merged.columns.size());
  a.blocks.reserve(k.columns.size() + merged.columns.size());
  system.right_side.reserve(map.nodes.size());
  for (int row = 0, next = 0; row < count(map.nodes); ++row) {
    const int node = map.nodes[row];
    if (next < count(merged_rows) && merged_rows[next] == row) {
      for (int e = merged.starts[next]; e < merged.starts[next + 1]; ++e)
        a.add(merged.columns[e], merged.blocks[e]);
      ++next;
    } else {
      for_plain_entries(k, map, node,
                        [&](int other, const Block& block) { a.add(columns.index(other), block); });
    }
    a.end_row();
    system.right_side.push_back(map.rule_of[node] < 0 ? stiffness.forces[node] : Vec2{});
  }
  for (const VectorEntry& entry : extra.vector) system.right_side[columns.index(entry.row)] += entry.value;
  watch.lap(time.assembly);
  return system;
}

std::vector<Condition> tie_conditions(const TieSystem& ties, const NodeMap& map) {
  std::vector<Condition> conditions;
  for (int c = 0; c < 2; ++c) {
    for (int j = 0; j < ties.coupling(c).size(); ++j) {
      if (ties.elimination(c).pivots[j] < 0) continue;
      Condition condition{c, j, {}, 0};
      for (const auto& [node, value] : ties.coupling(c).condition(j)) {
        condition.right_side -= value * map.rules[node].offset[c];
        if (map.skeleton_free[node][c] != 0)
          condition.row.push_back({2 * map.skeleton_unknowns[node] + c, value});
      }
      conditions.push_back(std::move(condition));
    }
  }
  return conditions;
}

}  // namespace mortise

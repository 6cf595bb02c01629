#include "mortise/condensation/elimination.h"

#include <map>
#include <set>
#include <stdexcept>
#include <tuple>

#include <Eigen/SparseLU>

#include "mortise/condensation/thomas.h"

namespace mortise {
namespace {

/// Solves D P = M for one chain, a column at a time.
void eliminate_run(const mortar::Coupling& coupling, const mortar::MultiplierRun& run,
                   const std::vector<int>& multiplier_of, double cutoff, Elimination& result) {
  std::vector<SparseRow> square(run.end - run.first);
  std::map<int, SparseRow> columns;
  for (int j = run.first; j < run.end; ++j) {
    for (const auto& [node, value] : coupling.condition(j)) {
      if (multiplier_of[node] >= 0)
        square[j - run.first].push_back({multiplier_of[node] - run.first, value});
      else
        columns[node].push_back({j - run.first, -value});
    }
  }
  ThomasSolver solver(square, run.closed);
  for (const auto& [node, column] : columns)
    for (const auto& [row, value] : solver.solve(column, cutoff))
      result.rules[result.pivots[run.first + row]].push_back({node, value});
}

SparseRow substituted(const SparseRow& row, const Elimination& elimination) {
  SparseRow result;
  for (const SparseEntry& entry : row) {
    if (elimination.eliminates(entry.column))
      add_scaled(result, entry.value, elimination.rules[entry.column]);
    else
      result.push_back(entry);
  }
  compress(result);
  return result;
}

/// Gaussian elimination with complete pivoting, for the few conditions that have no node of their own.
class Pivoting {
 public:
  Pivoting(const mortar::Coupling& coupling, const std::vector<bool>& held, Elimination& result)
      : coupling_(coupling), held_(held), result_(result) {}

  void run(int first) {
    for (int j = first; j < coupling_.size(); ++j) {
      SparseRow row;
      add_scaled(row, 1 / std::max(largest_magnitude(coupling_.d[j]), largest_magnitude(coupling_.m[j])),
                 coupling_.condition(j));
      enqueue(j, row);
    }
    std::vector<int> pivots;
    while (!queue_.empty()) {
      const auto [optional, negative_size, j, node] = *queue_.begin();
      const SparseRow row = dequeue(j);
      // The patch test does not need an optional condition, so one that adds little is left out.
      if (-negative_size < (optional ? 1e-3 : 1e-8)) continue;
      const double pivot = std::find_if(row.begin(), row.end(), [n = node](const SparseEntry& e) {
                             return e.column == n;
                           })->value;
      for (const SparseEntry& entry : row)
        if (entry.column != node) result_.rules[node].push_back({entry.column, -entry.value / pivot});
      result_.pivots[j] = node;
      pivots.push_back(node);
      for (const int other : std::set<int>(rows_at_[node])) enqueue(other, dequeue(other));
    }
    for (auto node = pivots.rbegin(); node != pivots.rend(); ++node) resolve(*node);
    for (int j = 0; j < first; ++j) resolve(result_.pivots[j]);
  }

 private:
  using Priority = std::tuple<bool, double, int, int>;  // optional, minus the pivot's size, multiplier, node

  void resolve(int node) {
    result_.rules[node] = substituted(result_.rules[node], result_);
    drop_small(result_.rules[node], epsilon * epsilon);
  }

  void enqueue(int j, const SparseRow& condition) {
    SparseRow row = substituted(condition, result_);
    SparseEntry best{-1, 0};
    for (const SparseEntry& entry : row) {
      rows_at_[entry.column].insert(j);
      if (!held_[entry.column] && std::abs(entry.value) > best.value * (1 + 1e-9))
        best = {entry.column, std::abs(entry.value)};
    }
    const Priority priority{coupling_.space.multipliers[j].optional, -best.value, j, best.column};
    queue_.insert(priority);
    waiting_[j] = {priority, std::move(row)};
  }

  SparseRow dequeue(int j) {
    auto [priority, row] = std::move(waiting_.extract(j).mapped());
    queue_.erase(priority);
    for (const SparseEntry& entry : row) rows_at_[entry.column].erase(j);
    return std::move(row);
  }

  const mortar::Coupling& coupling_;
  const std::vector<bool>& held_;
  Elimination& result_;
  std::set<Priority> queue_;
  std::map<int, std::pair<Priority, SparseRow>> waiting_;
  std::map<int, std::set<int>> rows_at_;
};

}  // namespace

Elimination eliminate(const mortar::Coupling& coupling, const std::vector<bool>& held,
                      double drop_tolerance) {
  Elimination result{std::vector<SparseRow>(held.size()), {}};
  std::vector<int> multiplier_of(held.size(), -1);
  for (const mortar::Multiplier& multiplier : coupling.space.multipliers) {
    if (multiplier.node >= 0) multiplier_of[multiplier.node] = count(result.pivots);
    result.pivots.push_back(multiplier.node);
  }
  // The windows always reach round-off: pivoting must be able to tell a redundant condition.
  const double cutoff = std::min(drop_tolerance, 1e-14) / 100;
  for (const mortar::MultiplierRun& run : coupling.space.runs)
    eliminate_run(coupling, run, multiplier_of, cutoff, result);
  const int with_nodes = coupling.space.runs.empty() ? 0 : coupling.space.runs.back().end;
  if (with_nodes < coupling.size()) Pivoting(coupling, held, result).run(with_nodes);
  for (SparseRow& rule : result.rules) drop_small(rule, std::min(drop_tolerance, largest_magnitude(rule)));
  return result;
}

std::vector<double> recover_multipliers(const mortar::Coupling& coupling, const Elimination& elimination,
                                        const std::vector<double>& residual) {
  std::vector<double> multipliers(coupling.size());
  if (multipliers.empty()) return multipliers;
  // Equation j is that of the node which multiplier j eliminates. A redundant multiplier is zero.
  std::vector<int> equations(residual.size(), -1);
  Eigen::VectorXd right_side = Eigen::VectorXd::Zero(coupling.size());
  for (int j = 0; j < coupling.size(); ++j) {
    if (elimination.pivots[j] < 0) continue;
    equations[elimination.pivots[j]] = j;
    right_side[j] = residual[elimination.pivots[j]];
  }
  std::vector<Eigen::Triplet<double>> entries;
  for (int j = 0; j < coupling.size(); ++j) {
    if (elimination.pivots[j] < 0) {
      entries.emplace_back(j, j, 1);
      continue;
    }
    for (const auto& [node, value] : coupling.condition(j))
      if (equations[node] >= 0) entries.emplace_back(equations[node], j, value);
  }
  Eigen::SparseMatrix<double> transposed(coupling.size(), coupling.size());
  transposed.setFromTriplets(entries.begin(), entries.end());
  const Eigen::SparseLU<Eigen::SparseMatrix<double>> factors(transposed);
  if (factors.info() != Eigen::Success) throw std::runtime_error("the tie conditions are singular");
  Eigen::VectorXd::Map(multipliers.data(), coupling.size()) = factors.solve(right_side);
  return multipliers;
}

}  // namespace mortise

#include "mortise/condensation/gaussian_elimination.h"

#include <queue>
#include <set>

namespace mortise {

GaussianElimination::GaussianElimination(const ConstraintSet& constraints,
                                         const std::vector<const ConstraintEquation*>& equations,
                                         std::vector<SolvedEquation> of_bands)
    : constraints_(constraints),
      equations_(equations),
      solved_(std::move(of_bands)),
      pivots_(equations.size(), -1),
      turns_(constraints.dof_count(), -1),
      is_controlled_(constraints.dof_count()),
      sum_(constraints.dof_count()) {
  for (const int dof : constraints.controlled_dofs()) is_controlled_[dof] = true;
  const int first_turn = count(solved_);
  for (int turn = 0; turn < first_turn; ++turn) turns_[solved_[turn].pivot] = turn;

  // Joints go before ties, and equations with a DoF of their own before those that must take another's.
  // Contacts go last, so that no other equation is reduced to a condition on their jumps.
  std::vector<int> of_joints, with_own_dof, without_own_dof, optional, of_contacts;
  for (int e = 0; e < count(equations); ++e)
    (equations[e]->source.kind == Source::Kind::contact ? of_contacts
     : equations[e]->source.kind != Source::Kind::tie   ? of_joints
     : equations[e]->optional                           ? optional
     : equations[e]->preferred.empty()                  ? without_own_dof
                                                        : with_own_dof)
        .push_back(e);
  solve_in_order(of_joints);
  solve_in_order(with_own_dof);
  solve_by_complete_pivoting(without_own_dof);
  solve_by_complete_pivoting(optional);
  solve_in_order(of_contacts);

  // Back substitution removes from each row the DoFs that were eliminated after it.
  for (int turn = count(solved_) - 1; turn >= first_turn; --turn)
    solved_[turn].row = without_eliminated(std::move(solved_[turn].row));
}

/// Solves the equations in their order, each for its preferred DoF or else for the one with the largest
/// entry.
void GaussianElimination::solve_in_order(const std::vector<int>& equations) {
  for (const int e : equations) solve(e, reduce(e));
}

/// Solves the equations with the largest pivots first. That keeps the weights small where no DoF is
/// preferred.
void GaussianElimination::solve_by_complete_pivoting(const std::vector<int>& equations) {
  std::priority_queue<std::pair<double, int>> queue;  // The second member is minus the equation's index.
  for (const int e : equations) queue.emplace(infinity, -e);
  while (!queue.empty()) {
    const int e = -queue.top().second;
    queue.pop();
    ReducedEquation reduced = reduce(e);
    // The sizes in the queue are out of date, so each is checked again when it comes to the top.
    const std::pair entry(std::abs(choose_pivot(e, reduced.row).value), -e);
    if (!queue.empty() && entry < queue.top())
      queue.push(entry);
    else
      solve(e, std::move(reduced));
  }
}

SparseRow GaussianElimination::without_eliminated(SparseRow row) {
  const auto is_eliminated = [&](const SparseEntry& entry) { return turns_[entry.column] >= 0; };
  if (std::none_of(row.begin(), row.end(), is_eliminated)) return row;
  for (const SparseEntry& entry : row) {
    if (!is_eliminated(entry))
      sum_[entry.column] += entry.value;
    else
      for (const auto& [dof, value] : solved_[turns_[entry.column]].row) sum_[dof] += entry.value * value;
  }
  return take_sum();
}

SparseRow GaussianElimination::take_sum() {
  SparseRow row;
  sum_.flush([&](int dof, double value) {
    if (std::abs(value) > negligible) row.push_back({dof, value});
  });
  compress(row);
  return row;
}

/// Scales an equation to a largest entry of one, and substitutes all solved equations into it.
ReducedEquation GaussianElimination::reduce(int index) {
  const ConstraintEquation& equation = *equations_[index];
  SparseRow row = equation.row;
  compress(row);
  // Prescribed auxiliary DoFs are left out of the scale, since they need not be lengths: one may be a
  // strain.
  double size = 0;
  for (const auto& [dof, value] : row)
    if (!constraints_.is_auxiliary(dof) || !constraints_.is_dirichlet(dof))
      size = std::max(size, std::abs(value));
  if (size == 0) size = largest_magnitude(row);

  std::set<int> waiting;  // The turns of the eliminated DoFs in the sum.
  const auto add = [&](SparseSlice terms, double factor) {
    for (const auto& [dof, value] : terms) {
      sum_[dof] += factor * value;
      if (turns_[dof] >= 0) waiting.insert(turns_[dof]);
    }
  };
  if (size > 0) add(row, 1 / size);
  std::set<Source> sources{equation.source};
  // A row refers only to DoFs of later turns, so going through them in order substitutes each once.
  for (; !waiting.empty(); waiting.erase(waiting.begin())) {
    const SolvedEquation& solved = solved_[*waiting.begin()];
    const double factor = std::exchange(sum_[solved.pivot], 0);
    if (std::abs(factor) > negligible) add(solved.row, factor);
    if (std::abs(factor) > 1e-3) sources.insert(solved.source);
  }
  return {take_sum(), {sources.begin(), sources.end()}};
}

/// Returns the entry to solve a reduced equation for, or one with the value zero if the equation is
/// redundant.
SparseEntry GaussianElimination::choose_pivot(int index, const SparseRow& row) const {
  const ConstraintEquation& equation = *equations_[index];
  SparseEntry largest;
  SparseEntry preferred;
  SparseEntry allowed;
  // Of entries that differ only by round-off, the first wins.
  const auto improve = [](SparseEntry& best, const SparseEntry& entry) {
    if (std::abs(entry.value) > std::abs(best.value) * (1 + 1e-9)) best = entry;
  };
  for (const SparseEntry& entry : row) {
    if (constraints_.is_dirichlet(entry.column) || is_controlled_[entry.column]) continue;
    improve(largest, entry);
    if (std::count(equation.avoided.begin(), equation.avoided.end(), entry.column) == 0)
      improve(allowed, entry);
    if (std::count(equation.preferred.begin(), equation.preferred.end(), entry.column) > 0)
      improve(preferred, entry);
  }
  if (std::abs(largest.value) < (equation.optional ? 1e-3 : 1e-8)) return {};
  if (std::abs(preferred.value) > 0.02 * std::abs(largest.value)) return preferred;
  return std::abs(allowed.value) > 1e-5 * std::abs(largest.value) ? allowed : largest;
}

void GaussianElimination::solve(int equation, ReducedEquation reduced) {
  const SparseEntry pivot = choose_pivot(equation, reduced.row);
  SparseRow row;
  if (pivot.value == 0) {
    std::copy_if(reduced.row.begin(), reduced.row.end(), std::back_inserter(row),
                 [&](const SparseEntry& entry) { return constraints_.is_dirichlet(entry.column); });
    if (!equations_[equation]->optional && !row.empty())
      redundancies.push_back({std::move(row), std::move(reduced.sources)});
    return;
  }
  for (const auto& [dof, value] : reduced.row)
    if (dof != pivot.column) row.push_back({dof, -value / pivot.value});
  pivots_[equation] = pivot.column;
  turns_[pivot.column] = count(solved_);
  solved_.push_back({pivot.column, equations_[equation]->source, std::move(row)});
}

}  // namespace mortise

#include "mortise/condensation/band_solver.h"

namespace mortise {

BandSolver::BandSolver(const ConstraintSet& constraints, const std::vector<bool>& skipped)
    : preferred_by_(constraints.dof_count(), -1), bands_(constraints.equations.size(), -1) {
  const auto is_skipped = [&](const EquationBand& band) {
    return !skipped.empty() && std::count(skipped.begin() + band.first, skipped.begin() + band.end, true) > 0;
  };
  for (const EquationBand& band : constraints.bands) {
    MORTISE_ASSERT(band.end <= constraints.own_equation_count(), "a band consists of own equations");
    if (is_skipped(band)) continue;
    for (int e = band.first; e < band.end; ++e) {
      const std::vector<int>& preferred = constraints.equations[e].preferred;
      MORTISE_ASSERT(
          preferred.size() == 1 && !constraints.is_dirichlet(preferred[0]) && preferred_by_[preferred[0]] < 0,
          "each equation of a band prefers one free DoF of its own");
      preferred_by_[preferred[0]] = e;
    }
  }
  for (const EquationBand& band : constraints.bands)
    if (!is_skipped(band)) add_if_solvable(constraints, band);
}

void BandSolver::add_if_solvable(const ConstraintSet& constraints, const EquationBand& band) {
  std::vector<SparseRow> transposed(band.end - band.first);
  std::vector<double> sizes(transposed.size());
  for (int i = 0; i < count(sizes); ++i) {
    const SparseRow& row = constraints.equations[band.first + i].row;
    for (const auto& [dof, value] : row)
      if (!constraints.is_auxiliary(dof)) sizes[i] = std::max(sizes[i], std::abs(value));
    for (const auto& [dof, value] : row) {
      const int other = preferred_by_[dof];
      if (other < 0) continue;
      if (other < band.first || other >= band.end) return;
      transposed[other - band.first].push_back({i, value / sizes[i]});
    }
  }
  ThomasSolver solver(transposed, band.cyclic);
  for (int i = 0; i < count(sizes); ++i)
    if (!(solver.pivot(i) > 1e-3)) return;
  std::fill(bands_.begin() + band.first, bands_.begin() + band.end, count(factors_));
  factors_.push_back({band.first, std::move(solver), std::move(sizes)});
}

SparseRow BandSolver::row(const ConstraintSet& constraints, int equation, double cutoff,
                          RowAccumulator<double>& sum) {
  MORTISE_ASSERT(solves(equation), "the equation is in a band that can be solved");
  auto& [first, solver, sizes] = factors_[bands_[equation]];
  for (const auto& [i, y] : solver.solve({{equation - first, 1}}, cutoff)) {
    const double weight = y / sizes[i];
    for (const auto& [dof, value] : constraints.equations[first + i].row)
      if (preferred_by_[dof] < 0) sum[dof] -= weight * value;
  }
  SparseRow row;
  row.reserve(sum.size());
  sum.flush_sorted([&](int dof, double value) { row.push_back({dof, value}); });
  return row;
}

void BandSolver::solve_transposed(std::vector<double>& values) const {
  MORTISE_ASSERT(values.size() == bands_.size(), "there is a value for each equation");
  for (const auto& [first, solver, sizes] : factors_) {
    solver.solve_in_place(&values[first]);
    for (int i = 0; i < count(sizes); ++i) values[first + i] /= sizes[i];
  }
}

}  // namespace mortise

#include "mortise/condensation/elimination.h"

namespace mortise {
namespace {

/// The equations that the first pass has left on any rank.
struct RemainingEquations {
  /// Collective.
  RemainingEquations(const ConstraintSet& constraints, const BandSolver& bands,
                     const std::vector<bool>& skipped, const Communicator& communicator) {
    const auto remains = [&](int e) { return !bands.solves(e) && (skipped.empty() || !skipped[e]); };
    gathered = constraints.gather_own_equations(remains, communicator.work_split());
    for (const GatheredEquation& equation : gathered) {
      equations.push_back(&equation);
      indices.push_back(equation.index);
    }
    for (int e = constraints.own_equation_count(); e < count(constraints.equations); ++e) {
      if (!remains(e)) continue;
      equations.push_back(&constraints.equations[e]);
      indices.push_back(e);
    }
  }

  std::vector<GatheredEquation> gathered;
  std::vector<const ConstraintEquation*> equations;
  std::vector<int> indices;  ///< Has the index of each of `equations` in this rank's set, or -1.
};

}  // namespace

Elimination::Elimination(const ConstraintSet& constraints, double drop_tolerance,
                         const Communicator& communicator, std::vector<bool> wanted_nodes,
                         const std::vector<bool>& skipped)
    : communicator_(communicator),
      wanted_nodes_(std::move(wanted_nodes)),
      has_only_glue_(!communicator.any(std::any_of(constraints.equations.begin(), constraints.equations.end(),
                                                   [](const auto& equation) { return !equation.glue; }))),
      bands_(constraints, skipped),
      pivots_(constraints.equations.size(), -1),
      is_eliminated_(constraints.dof_count()),
      row_indices_(constraints.dof_count(), -1) {
  MORTISE_ASSERT(skipped.empty() || skipped.size() == pivots_.size(),
                 "there is a flag for each equation or none");
  MORTISE_ASSERT(wanted_nodes_.empty() || count(wanted_nodes_) == constraints.node_count(),
                 "there is a flag for each node or none");
  for (int e = 0; e < count(pivots_); ++e)
    if (bands_.solves(e)) pivots_[e] = constraints.equations[e].preferred[0];
  // The Thomas algorithm is exact to round-off even under a large drop tolerance. Otherwise the second pass
  // would take what is left of a redundant equation for a pivot.
  const double cutoff =
      has_only_glue_ ? std::min(drop_tolerance, 1e-14) / 100 : GaussianElimination::negligible;
  RowAccumulator<double> sum(constraints.dof_count());
  const RowOf band_row = [&](int dof) {
    return bands_.row(constraints, bands_.equation_of(dof), cutoff, sum);
  };

  const RemainingEquations remaining(constraints, bands_, skipped, communicator);
  GaussianElimination second_pass(constraints, remaining.equations,
                                  gather_band_rows(constraints, remaining.equations, band_row));
  redundancies_ = std::move(second_pass.redundancies);
  multiplier_solver_ = {bands_, second_pass, remaining.equations, remaining.indices};

  const auto truncated = [&](SparseRow row) {
    const auto is_round_off = [](const SparseEntry& entry) { return std::abs(entry.value) < 1e-15; };
    if (has_only_glue_)
      drop_small(row, std::min(drop_tolerance, largest_magnitude(row)));
    else
      row.erase(std::remove_if(row.begin(), row.end(), is_round_off), row.end());
    return row;
  };
  share_band_rows(constraints.components(), [&](int dof) {
    const SparseRow* known = second_pass.row(dof);
    return truncated(second_pass.without_eliminated(known != nullptr ? *known : band_row(dof)));
  });
  for (int e = 0; e < count(remaining.equations); ++e) {
    const int pivot = second_pass.pivot(e);
    if (pivot < 0) continue;
    MORTISE_ASSERT(!is_eliminated_[pivot], "no DoF is eliminated twice");
    is_eliminated_[pivot] = true;
    if (remaining.indices[e] >= 0) pivots_[remaining.indices[e]] = pivot;
    if (has_rows_of(pivot / constraints.components())) store_row(pivot, truncated(*second_pass.row(pivot)));
  }
  tie_multiplier_count_ = communicator.sum<long long>(
      std::count_if(pivots_.begin(), pivots_.begin() + constraints.own_equation_count(),
                    [](int pivot) { return pivot >= 0; }));
}

/// Collective: returns the rows of those pivots of any rank's first pass that occur in `equations`.
std::vector<SolvedEquation> Elimination::gather_band_rows(
    const ConstraintSet& constraints, const std::vector<const ConstraintEquation*>& equations,
    const RowOf& row_of) const {
  std::vector<int> pivots;
  for (const ConstraintEquation* equation : equations)
    for (const SparseEntry& entry : equation->row)
      if (bands_.equation_of(entry.column) >= 0) pivots.push_back(entry.column);
  sort_unique(pivots);
  std::vector<Source> sources;
  SparseRows rows;
  for (const int pivot : pivots) {
    sources.push_back(constraints.equations[bands_.equation_of(pivot)].source);
    rows.add_row(row_of(pivot));
  }
  pivots = communicator_.gather_all(pivots);
  sources = communicator_.gather_all(sources);
  rows = communicator_.work_split().join(std::move(rows));

  std::vector<SolvedEquation> solved;
  solved.reserve(pivots.size());
  for (int k = 0; k < count(pivots); ++k) solved.push_back({pivots[k], sources[k], rows[k].copy()});
  // The order decides that of the sums in the second pass, and so must not depend on the ranks.
  std::sort(solved.begin(), solved.end(), [](const auto& a, const auto& b) { return a.pivot < b.pivot; });
  return solved;
}

/// Collective: tells all ranks the pivots of the first pass, and gives each rank the rows that it wants.
void Elimination::share_band_rows(int components, const RowOf& row_of) {
  std::vector<int> own;
  std::copy_if(pivots_.begin(), pivots_.end(), std::back_inserter(own), [](int pivot) { return pivot >= 0; });
  const std::vector<int> starts = running_totals(communicator_.gather_counts(count(own)));
  const std::vector<int> pivots = communicator_.gather_all(own);
  std::vector<int> asked;
  std::vector<int> counts(communicator_.size());
  for (int rank = 0; rank < communicator_.size(); ++rank) {
    for (int k = starts[rank]; k < starts[rank + 1]; ++k) {
      MORTISE_ASSERT(!is_eliminated_[pivots[k]], "no DoF is eliminated twice");
      is_eliminated_[pivots[k]] = true;
      if (!has_rows_of(pivots[k] / components)) continue;
      if (rank == communicator_.rank()) {
        store_row(pivots[k], row_of(pivots[k]));
      } else {
        asked.push_back(pivots[k]);
        ++counts[rank];
      }
    }
  }
  const SparseRows answers = communicator_.ask<SparseEntry>(asked, std::move(counts), row_of);
  for (int k = 0; k < count(asked); ++k) store_row(asked[k], answers[k]);
}

void Elimination::store_row(int dof, SparseSlice row) {
  row_indices_[dof] = count(rows_);
  rows_.push_back(row.copy());
}

}  // namespace mortise

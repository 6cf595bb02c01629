#include "mortise/solvers/contact/conditioned_solver.h"

#include <unordered_map>

namespace mortise {
namespace {

/// New factors cost about as much as this many new columns of the inverse.
constexpr int most_new_columns = 48;
/// This bounds the size of the dense matrix of the correction, and the memory of its columns.
constexpr int most_columns = 256;

}  // namespace

ConditionedSolver::ConditionedSolver(const tpetra::Matrix& matrix, const std::vector<long long>& rows)
    : ranges_(OwnershipRanges::from_local_count(tpetra::communicator_of(*matrix.getRowMap()),
                                                static_cast<int>(tpetra::local_size(*matrix.getRowMap())))),
      factors_(make_factorisation(matrix, DirectSolver::Kind::coarse_level)),
      lower_(entries_to_factor(matrix, DirectSolver::Kind::coarse_level)),
      rows_(rows.begin(), rows.end()) {
  MORTISE_ASSERT(matrix.getRowMap()->isContiguous(), "each rank has one range of rows");
  for (int dof = 0; dof < count(rows_); ++dof)
    if (ranges_.owns(rows_[dof])) own_dofs_.emplace_back(dof, rows_[dof] - ranges_.first());
  find_couplings();
  diagonal_ = Eigen::VectorXd::Zero(count(rows_));
  for (const auto& [dof, row] : own_dofs_) diagonal_[dof] = couplings_.coeff(row, dof);
  ranges_.communicator.reduce_each<double>(diagonal_, MPI_SUM);
}

void ConditionedSolver::find_couplings() {
  struct Coupling {
    int id, dof;
    double value;
  };
  std::unordered_map<int, int> dofs;  // by global row
  for (int dof = 0; dof < count(rows_); ++dof) dofs[rows_[dof]] = dof;
  std::vector<Coupling> found;
  const auto add = [&](int row, int column, double value) {
    if (const auto dof = dofs.find(column); dof != dofs.end()) found.push_back({row, dof->second, value});
  };
  for (const Factorisation::Entry& entry : lower_) {
    add(entry.row(), entry.col(), entry.value());
    if (entry.row() != entry.col()) add(entry.col(), entry.row(), entry.value());
  }
  std::vector<Factorisation::Entry> own;
  for (const auto& [id, dof, value] : ranges_.send_to_owners(std::move(found)))
    own.emplace_back(id - ranges_.first(), dof, value);
  couplings_.resize(ranges_.owned(), count(rows_));
  couplings_.setFromTriplets(own.begin(), own.end());
}

void ConditionedSolver::set_residual(const double* residual, double scale, const Eigen::VectorXd& forces) {
  residual_ = scale * Eigen::VectorXd::Map(residual, ranges_.owned());
  for (const auto& [dof, row] : own_dofs_) residual_[row] += forces[dof];
  controlled_residual_ = controlled(residual_);
}

/// Returns the rows of all controlled DoFs.
Eigen::MatrixXd ConditionedSolver::controlled(const Eigen::MatrixXd& vectors) const {
  Eigen::MatrixXd values = Eigen::MatrixXd::Zero(count(rows_), vectors.cols());
  for (const auto& [dof, row] : own_dofs_) values.row(dof) = vectors.row(row);
  ranges_.communicator.reduce_each<double>(values, MPI_SUM);
  return values;
}

Eigen::MatrixXd ConditionedSolver::traces(const Eigen::MatrixXd& vectors) const {
  Eigen::MatrixXd products = couplings_.transpose() * vectors;
  ranges_.communicator.reduce_each<double>(products, MPI_SUM);
  Eigen::MatrixXd traced(2 * products.rows(), products.cols());
  traced << controlled(vectors), products;
  return traced;
}

double ConditionedSolver::left_side(int dof, const RowCondition& condition,
                                    const Eigen::VectorXd& traced) const {
  const int size = count(rows_);
  if (condition.fixed) return diagonal_[dof] * traced[dof];
  return traced[size + dof] + condition.stiffness * traced[dof] -
         condition.ratio * traced[size + condition.partner];
}

double ConditionedSolver::right_side(int dof, const RowCondition& condition, const Eigen::VectorXd& w) const {
  if (condition.fixed) return diagonal_[dof] * (condition.target - w[dof]);
  return controlled_residual_[dof] + condition.stiffness * (condition.target - w[dof]) -
         condition.ratio * controlled_residual_[condition.partner];
}

/// The columns of the fixed DoFs are left out of the factors, to keep them symmetric, and move to the right
/// side.
Eigen::MatrixXd ConditionedSolver::solve_factored(Eigen::MatrixXd right_sides) const {
  const Eigen::MatrixXd given = controlled(right_sides);
  Eigen::MatrixXd lifted = Eigen::MatrixXd::Zero(right_sides.rows(), right_sides.cols());
  for (int k = 0; k < given.cols(); ++k)
    for (int dof = 0; dof < count(rows_); ++dof)
      if (factored_[dof].fixed && given(dof, k) != 0)
        lifted.col(k) += given(dof, k) / diagonal_[dof] * couplings_.col(dof);
  const Eigen::MatrixXd at_controlled = controlled(lifted);
  for (const auto& [dof, row] : own_dofs_) {
    const RowCondition& condition = factored_[dof];
    right_sides.row(row) += condition.fixed ? at_controlled.row(dof).eval()
                                            : condition.ratio * at_controlled.row(condition.partner);
  }
  return factors_->solve(right_sides - lifted);
}

void ConditionedSolver::factor(const Conditions& conditions) {
  columns_.clear();
  last_trace_.resize(0);
  factored_ = prepared_ = {};  // They stay empty if the factorisation fails.
  std::vector<bool> is_fixed(ranges_.total());
  for (int dof = 0; dof < count(rows_); ++dof) is_fixed[rows_[dof]] = conditions[dof].fixed;
  const bool is_symmetric =
      std::all_of(conditions.begin(), conditions.end(), [](const RowCondition& c) { return c.ratio == 0; });
  std::vector<Factorisation::Entry> entries;
  entries.reserve((is_symmetric ? 1 : 2) * lower_.size() + own_dofs_.size());
  for (const Factorisation::Entry& entry : lower_) {
    const bool is_diagonal = entry.row() == entry.col();
    const bool is_left_out = !is_diagonal && (is_fixed[entry.row()] || is_fixed[entry.col()]);
    // A symmetric matrix keeps its pattern, so that CHOLMOD can use its first ordering again.
    if (is_symmetric || !is_left_out)
      entries.emplace_back(entry.row(), entry.col(), is_left_out ? 0 : entry.value());
    if (!is_symmetric && !is_left_out && !is_diagonal)
      entries.emplace_back(entry.col(), entry.row(), entry.value());
  }
  for (const auto& [dof, row] : own_dofs_)
    entries.emplace_back(rows_[dof], rows_[dof], conditions[dof].stiffness);
  for (int dof = 0; dof < count(rows_); ++dof) {
    const RowCondition& condition = conditions[dof];
    if (condition.ratio == 0) continue;
    for (Eigen::SparseMatrix<double>::InnerIterator entry(couplings_, condition.partner); entry; ++entry)
      if (const int column = ranges_.first() + entry.index(); !is_fixed[column])
        entries.emplace_back(rows_[dof], column, -condition.ratio * entry.value());
  }
  factors_->factor(std::move(entries), is_symmetric);
  factored_ = prepared_ = conditions;
}

/// Makes the factors or the correction fit these conditions.
void ConditionedSolver::prepare(const Conditions& conditions) {
  const auto have_same_row = [](const RowCondition& a, const RowCondition& b) { return a.has_same_row(b); };
  if (std::equal(conditions.begin(), conditions.end(), prepared_.begin(), prepared_.end(), have_same_row) &&
      !prepared_.empty())
    return;
  prepared_ = conditions;
  changed_.clear();
  std::vector<int> missing;
  for (int dof = 0; dof < count(factored_); ++dof) {
    if (conditions[dof].has_same_row(factored_[dof])) continue;
    changed_.push_back(dof);
    if (columns_.count(dof) == 0) missing.push_back(dof);
  }
  if (factored_.empty() || count(missing) > most_new_columns ||
      count(columns_) + count(missing) > most_columns) {
    changed_.clear();
    return factor(conditions);
  }
  constexpr int batch = 16;
  for (int first = 0; first < count(missing); first += batch) {
    Eigen::MatrixXd units = Eigen::MatrixXd::Zero(ranges_.owned(), std::min(batch, count(missing) - first));
    for (int k = 0; k < units.cols(); ++k)
      if (const int row = rows_[missing[first + k]]; ranges_.owns(row)) units(row - ranges_.first(), k) = 1;
    const Eigen::MatrixXd traced = traces(solve_factored(std::move(units)));
    for (int k = 0; k < traced.cols(); ++k) columns_[missing[first + k]] = traced.col(k);
  }
  if (changed_.empty()) return;
  Eigen::MatrixXd capacitance(count(changed_), count(changed_));
  for (int j = 0; j < count(changed_); ++j) {
    const Eigen::VectorXd& column = columns_[changed_[j]];
    for (int i = 0; i < count(changed_); ++i)
      capacitance(i, j) = left_side(changed_[i], conditions[changed_[i]], column);
  }
  // A correction that has lost most of its digits is replaced by new factors.
  if (!ranges_.communicator.any(!(capacitance_.compute(capacitance).rcond() > 1e-9))) return;
  changed_.clear();
  factor(conditions);
}

Eigen::VectorXd ConditionedSolver::solve_trace(const Conditions& conditions, const Eigen::VectorXd& w) {
  Eigen::VectorXd right = residual_;
  for (const auto& [dof, row] : own_dofs_)
    right[row] =
        right_side(dof, (conditions[dof].has_same_row(factored_[dof]) ? conditions : factored_)[dof], w);
  if (last_trace_.size() == 0 || ranges_.communicator.any(right != last_right_side_)) {
    last_solution_ = solve_factored(right);
    last_trace_ = traces(last_solution_);
    last_right_side_ = std::move(right);
  }
  Eigen::VectorXd traced = last_trace_;
  amplitudes_.resize(count(changed_));
  if (changed_.empty()) return traced;
  for (int i = 0; i < count(changed_); ++i) {
    const int dof = changed_[i];
    amplitudes_[i] = right_side(dof, conditions[dof], w) - left_side(dof, conditions[dof], traced);
  }
  amplitudes_ = capacitance_.solve(amplitudes_).eval();
  for (int i = 0; i < count(changed_); ++i) traced += amplitudes_[i] * columns_[changed_[i]];
  return traced;
}

ControlledValues ConditionedSolver::solve(const Conditions& conditions, const Eigen::VectorXd& w) {
  const int size = count(rows_);
  MORTISE_ASSERT(count(conditions) == size && w.size() == size,
                 "there is a condition for each controlled DoF");
  prepare(conditions);
  Eigen::VectorXd values = solve_trace(conditions, w);
  for (int dof = 0; dof < size; ++dof) {
    values[dof] = conditions[dof].fixed ? conditions[dof].target : w[dof] + values[dof];
    values[size + dof] = controlled_residual_[dof] - values[size + dof];
  }
  // The ranks choose the states from these values, so they must agree to the last bit.
  MPI_Bcast(values.data(), 2 * size, MPI_DOUBLE, 0, ranges_.communicator.handle());
  if (!values.allFinite()) {
    prepared_ = factored_ = {};
    throw Breakdown("the numbers overflow", Breakdown::Kind::overflow);
  }
  return {values.head(size), values.tail(size)};
}

void ConditionedSolver::get_correction(double* correction, double scale) const {
  Eigen::VectorXd sum = last_solution_;
  if (!changed_.empty()) {
    Eigen::VectorXd right = Eigen::VectorXd::Zero(sum.size());
    for (int i = 0; i < count(changed_); ++i)
      if (const int row = rows_[changed_[i]]; ranges_.owns(row))
        right[row - ranges_.first()] = amplitudes_[i];
    sum += solve_factored(right);
  }
  Eigen::VectorXd::Map(correction, sum.size()) = sum / scale;
}

}  // namespace mortise

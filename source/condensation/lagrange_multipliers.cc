#include "mortise/condensation/lagrange_multipliers.h"

#include <Eigen/SparseLU>

#include "mortise/mortise.h"

namespace mortise {
namespace {

/// Solves with the transpose of the square matrix that has these rows.
Eigen::VectorXd solve_transposed(const SparseRows& rows, const Eigen::VectorXd& right_side) {
  std::vector<Eigen::Triplet<double>> entries;
  for (int i = 0; i < rows.size(); ++i)
    for (const auto& [column, value] : rows[i]) entries.emplace_back(column, i, value);
  Eigen::SparseMatrix<double> transposed(rows.size(), rows.size());
  transposed.setFromTriplets(entries.begin(), entries.end());
  const Eigen::SparseLU<Eigen::SparseMatrix<double>> factors(transposed);
  // Every rank factors the same matrix, so all of them throw.
  if (factors.info() != Eigen::Success)
    throw ConvergenceError(
        "the forces of the ties and joints cannot be recovered, since their equations are singular; "
        "look for ties, joints and supports that constrain the same nodes, and remove one of them");
  return factors.solve(right_side);
}

}  // namespace

MultiplierSolver::MultiplierSolver(const BandSolver& bands, const GaussianElimination& second_pass,
                                   const std::vector<const ConstraintEquation*>& equations,
                                   const std::vector<int>& indices) {
  for (int e = 0; e < count(equations); ++e) {
    const int pivot = second_pass.pivot(e);
    if (pivot < 0) continue;
    positions_.resize(std::max(count(positions_), pivot + 1), -1);
    positions_[pivot] = count(pivots_);
    pivots_.push_back(pivot);
    indices_.push_back(indices[e]);
  }
  for (int e = 0; e < count(equations); ++e) {
    if (second_pass.pivot(e) < 0) continue;
    SparseRow schur;
    SparseRow coupling;
    for (const auto& [dof, value] : equations[e]->row) {
      if (bands.equation_of(dof) >= 0) coupling.push_back({bands.equation_of(dof), value});
      if (position_of(dof) >= 0) {
        schur.push_back({position_of(dof), value});
      } else if (const SparseRow* of_band = second_pass.row(dof)) {
        // The row of a pivot of the first pass is one of -G11^-1 G12.
        for (const auto& [other, weight] : *of_band)
          if (position_of(other) >= 0) schur.push_back({position_of(other), value * weight});
      }
    }
    compress(schur);
    schur_.add_row(schur);
    coupling_.add_row(coupling);
  }
}

std::vector<double> MultiplierSolver::solve(const ConstraintSet& constraints, const BandSolver& bands,
                                            const double* residual, const Communicator& communicator) const {
  const std::vector<ConstraintEquation>& equations = constraints.equations;
  std::vector<double> multipliers(equations.size());
  for (int e = 0; e < count(equations); ++e)
    if (bands.solves(e)) multipliers[e] = residual[equations[e].preferred[0]];

  if (!pivots_.empty()) {
    std::vector<double> of_bands = multipliers;
    bands.solve_transposed(of_bands);
    Eigen::VectorXd right_side = Eigen::VectorXd::Zero(count(pivots_));
    for (int e = 0; e < constraints.own_equation_count(); ++e)
      for (const auto& [dof, value] : equations[e].row)
        if (position_of(dof) >= 0) right_side[position_of(dof)] -= value * of_bands[e];
    communicator.reduce_each<double>(right_side, MPI_SUM);
    for (int i = 0; i < count(pivots_); ++i) right_side[i] += residual[pivots_[i]];

    const Eigen::VectorXd of_second_pass = solve_transposed(schur_, right_side);
    for (int i = 0; i < count(pivots_); ++i) {
      if (indices_[i] >= 0) multipliers[indices_[i]] = of_second_pass[i];
      for (const auto& [e, value] : coupling_[i]) multipliers[e] -= value * of_second_pass[i];
    }
  }
  bands.solve_transposed(multipliers);
  return multipliers;
}

}  // namespace mortise

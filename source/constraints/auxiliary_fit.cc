#include "mortise/constraints/auxiliary_fit.h"

#include <Eigen/SparseCholesky>

#include "mortise/linear_algebra/node_blocks.h"

namespace mortise {

/// `equations` has a column for each DoF, and `selection` picks the columns of the fitted ones.
struct AuxiliaryFit::Matrices {
  Eigen::SparseMatrix<double> equations, selection, fitted;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> normal_equations;
};

AuxiliaryFit::AuxiliaryFit(const ConstraintSet& constraints, const std::vector<int>& given,
                           const Communicator& communicator)
    : matrices_(std::make_unique<Matrices>()) {
  MORTISE_ASSERT(constraints.components() == 2, "the field is a displacement");
  const auto is_unknown = [&](const SparseEntry& entry) {
    return constraints.is_auxiliary(entry.column) && !constraints.is_dirichlet(entry.column);
  };
  const auto has_unknown = [&](int e) {
    return std::any_of(constraints.equations[e].row.begin(), constraints.equations[e].row.end(), is_unknown);
  };
  std::vector<Eigen::Triplet<double>> entries;
  std::vector<bool> is_fitted(constraints.dof_count());
  int rows = 0;
  const auto add_row = [&](const SparseRow& row) {
    const double scale = largest_magnitude(row);
    for (const SparseEntry& entry : row) {
      if (entry.value == 0) continue;
      entries.emplace_back(rows, entry.column, entry.value / scale);
      is_fitted[entry.column] = is_unknown(entry);
    }
    ++rows;
  };
  for (const GatheredEquation& equation :
       constraints.gather_own_equations(has_unknown, communicator.work_split()))
    add_row(equation.row);
  for (int e = constraints.own_equation_count(); e < count(constraints.equations); ++e)
    if (has_unknown(e)) add_row(constraints.equations[e].row);
  for (const int dof : given) is_fitted[dof] = false;
  auto& [equations, selection, fitted, normal_equations] = *matrices_;
  equations.resize(rows, constraints.dof_count());
  equations.setFromTriplets(entries.begin(), entries.end());
  entries.clear();
  for (int dof = 0; dof < count(is_fitted); ++dof)
    if (is_fitted[dof]) entries.emplace_back(dof, count(entries), 1);
  selection.resize(constraints.dof_count(), count(entries));
  selection.setFromTriplets(entries.begin(), entries.end());
  fitted = equations * selection;
  // The diagonal is raised a little, since the equations need not determine every DoF.
  normal_equations.setShift(0, 1 + 1e-14);
  if (!entries.empty()) normal_equations.compute(fitted.transpose() * fitted);
}

AuxiliaryFit::~AuxiliaryFit() = default;

void AuxiliaryFit::complete(std::vector<Vec2>& field) const {
  const auto& [equations, selection, fitted, normal_equations] = *matrices_;
  MORTISE_ASSERT(2 * count(field) == equations.cols(), "the field has a value for each set node");
  auto values = Eigen::VectorXd::Map(by_dof(field), equations.cols());
  if (selection.cols() > 0)
    values -= selection * normal_equations.solve(fitted.transpose() * (equations * values)).eval();
}

}  // namespace mortise

#include <Eigen/Dense>
#include <gtest/gtest.h>

#include "mortise/condensation/gap_closer.h"
#include "tie_fixture.h"

namespace mortise::test {
namespace {

Eigen::MatrixXd dense(const SparseRows& rows, int columns) {
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(count(rows), columns);
  for (int i = 0; i < count(rows); ++i)
    for (const auto& [column, value] : rows[i]) matrix(i, column) = value;
  return matrix;
}

ConstraintSet scalar_ties(const TieFixture& tie, const mortar::MortarMatrices& matrices,
                          const std::vector<int>& dirichlet = {}) {
  ConstraintSet constraints(1, count(tie.points));
  for (const int node : dirichlet) constraints.set_dirichlet(node);
  add_mortar_equations(tie.interface(), matrices, 0, constraints);
  return constraints;
}

void expect_dense_solution(const TieFixture& tie, bool dual) {
  const mortar::MortarMatrices matrices = tie.coupling(dual);
  const Elimination elimination(scalar_ties(tie, matrices), 0);
  const int nodes = count(tie.points);
  std::vector<int> pivots;
  SparseRows rows;
  for (int j = 0; j < matrices.size(); ++j)
    rows.add_row(elimination.row(pivots.emplace_back(elimination.pivot(j))));
  const Eigen::MatrixXd square = dense(matrices.d, nodes)(Eigen::all, pivots);
  const Eigen::MatrixXd expected = square.partialPivLu().solve(dense(matrices.m, nodes));
  EXPECT_LT((dense(rows, nodes) - expected).cwiseAbs().maxCoeff(), 1e-13);
}

TEST(Elimination, PIsTheIdentityOnMatchingMeshes) {
  for (const int degree : {1, 2}) {
    TieFixture tie;
    tie.add_flat_tie({0, 0.3, 0.5, 1.1, 2}, {0, 0.3, 0.5, 1.1, 2}, degree, degree);
    const Elimination elimination(scalar_ties(tie, tie.coupling()), 1e-14);
    for (int node = 0; node <= 4 * degree; ++node) {
      ASSERT_EQ(elimination.row(node).size(), 1U);
      EXPECT_EQ(tie.points[elimination.row(node)[0].column].x, tie.points[node].x);
      EXPECT_NEAR(elimination.row(node)[0].value, 1, 1e-14);
    }
  }
}

TEST(Elimination, ThomasAgreesWithADenseSolveOnShuffledNodes) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 16; ++trial) {
    TieFixture tie;
    const int degree = 1 + trial % 2;
    if (trial < 8)
      tie.add_flat_tie(random_positions(random, 40, 0, 1), random_positions(random, 27, 0, 1), degree,
                       1 + trial / 4);
    else
      tie.add_circular_tie(20 + trial, 19, degree);
    tie.shuffle(random);
    expect_dense_solution(tie, trial / 2 % 2 == 1);
  }
}

TEST(Elimination, RowsOfPDoNotGrowWithTheTie) {
  std::mt19937 random(3);
  for (const bool closed : {false, true}) {
    TieFixture tie;
    if (closed)
      tie.add_circular_tie(3000, 2200, 1);
    else
      tie.add_flat_tie(random_positions(random, 3000, 0, 1), random_positions(random, 2200, 0, 1));
    const ConstraintSet constraints = scalar_ties(tie, tie.coupling());
    const Elimination elimination(constraints, 1e-14);
    ASSERT_GE(count(constraints.equations), 3000);
    for (int j = 0; j < count(constraints.equations); ++j) {
      EXPECT_LT(elimination.row(elimination.pivot(j)).size(), 50U);
      EXPECT_NEAR(row_sum(elimination.row(elimination.pivot(j))), 1, 1e-14);
    }
  }
}

// Any overlap, any Dirichlet nodes and any density: the rows satisfy every condition that was kept, follow a
// linear field, and stay of moderate size.
TEST(Elimination, ReproducesLinearFieldsWhateverIsRetained) {
  std::mt19937 random(4);
  for (int trial = 0; trial < 3000; ++trial) {
    SCOPED_TRACE(trial);
    const auto pick = [&](int low, int high) { return std::uniform_int_distribution(low, high)(random); };
    TieFixture tie;
    const double from = std::uniform_real_distribution(-0.5, 0.8)(random);
    const double to = std::max(from, 0.0) + std::uniform_real_distribution(0.02, 1.0)(random);
    const std::vector<double> slave = random_positions(random, pick(1, 8), 0, 1);
    const std::vector<double> master = random_positions(random, pick(1, 8), from, to);
    tie.add_flat_tie(slave, master, 1 + trial % 2, 1 + trial / 2 % 2);
    std::vector<int> dirichlet(pick(0, 3));
    for (int& node : dirichlet) node = pick(0, count(tie.points) - 1);
    const mortar::MortarMatrices coupling = tie.coupling(trial / 4 % 2 == 1, dirichlet);
    const Elimination elimination(scalar_ties(tie, coupling, dirichlet), 1e-14);

    std::vector<double> field(tie.points.size());
    for (double& value : field) value = std::uniform_real_distribution(-1.0, 1.0)(random);
    for (int node = 0; node < count(field); ++node) {
      if (!elimination.is_eliminated(node)) continue;
      EXPECT_FALSE(tie.dirichlet(dirichlet)[node]);
      double x = field[node] = 0;
      for (const auto& [other, weight] : elimination.row(node)) {
        EXPECT_FALSE(elimination.is_eliminated(other));
        x += weight * tie.points[other].x;
        field[node] += weight * field[other];
      }
      EXPECT_NEAR(x, tie.points[node].x, 1e-10);
      EXPECT_LT(largest_magnitude(elimination.row(node)), dirichlet.empty() ? 100 : 1e4);
    }
    for (int j = 0; j < coupling.size(); ++j) {
      double violation = 0;
      for (const auto& [node, value] : coupling.condition(j)) violation += value * field[node];
      if (elimination.pivot(j) >= 0) {
        EXPECT_NEAR(violation, 0, 1e-10);
      }
    }
  }
}

// The band of these two equations has a zero first pivot, which the Thomas algorithm cannot pass.
TEST(Elimination, ABandThatNeedsPivotingGoesToTheSecondPass) {
  ConstraintSet constraints(1, 3);
  constraints.add_own_equations(2);
  constraints.equations = {{{{1, 1}, {2, -2}}, {}, {0}}, {{{0, 1}, {1, 1}, {2, -5}}, {}, {1}}};
  constraints.bands = {{0, 2, false}};
  const Elimination elimination(constraints, 0);
  std::vector<double> field{1, 1, 1};
  for (int dof = 0; dof < 3; ++dof)
    if (elimination.is_eliminated(dof)) field[dof] = elimination.row(dof)[0].value;
  EXPECT_GE(std::min(elimination.pivot(0), elimination.pivot(1)), 0);
  EXPECT_NEAR(field[0] / field[2], 3, 1e-15);
  EXPECT_NEAR(field[1] / field[2], 2, 1e-15);
}

TEST(Elimination, ClosingGapsBalancesForcesAndMoments) {
  for (int variant = 0; variant < 4; ++variant) {
    TieFixture tie;
    tie.add_circular_tie(23, 14, 1 + variant % 2);
    const std::array<std::vector<int>, 2> dirichlet{{{0, 5}, {5, 9}}};
    const mortar::Interface interface = tie.interface();
    const std::vector<Vec2> shifts =
        GapCloser(interface, {{tie.dirichlet(dirichlet[0]), tie.dirichlet(dirichlet[1])}}, variant >= 2)
            .shifts(std::vector<Vec2>(tie.points.size()));
    ASSERT_EQ(shifts.size(), tie.points.size());
    for (int c = 0; c < 2; ++c) {
      const mortar::MortarMatrices coupling = tie.coupling(variant >= 2, dirichlet[c]);
      for (int j = 0; j < coupling.size(); ++j) {
        double moment = 0;
        for (const auto& [node, value] : coupling.condition(j))
          moment += value * (tie.points[node] + shifts[node])[1 - c];
        EXPECT_NEAR(row_sum(coupling.condition(j)), 0, 1e-15);
        EXPECT_NEAR(moment, 0, 1e-15);
      }
    }
  }
}

}  // namespace
}  // namespace mortise::test

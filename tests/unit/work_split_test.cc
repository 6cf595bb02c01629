// The ranks divide the work on ties, and must get what one rank gets alone.
#include <gtest/gtest.h>

#include "mortise/base/mpi/communicator.h"
#include "mortise/condensation/gap_closer.h"
#include "tie_fixture.h"

namespace mortise::test {
namespace {

/// Faceted circles, and flat ties whose master ends within a slave edge or is narrower than one.
TieFixture random_ties(std::mt19937& random, int ties, bool with_narrow_masters) {
  const auto pick = [&](int low, int high) { return std::uniform_int_distribution(low, high)(random); };
  TieFixture tie;
  for (int t = 0; t < ties; ++t) {
    const double left = 5.0 * t;
    if (t % 3 == 1)
      tie.add_circular_tie(pick(18, 22), pick(14, 17), 1, {left, 0});
    else
      tie.add_flat_tie(
          random_positions(random, 20, left, left + 1),
          random_positions(random, 12, left + 0.02, left + (with_narrow_masters && t % 3 == 0 ? 0.04 : 1)), 1,
          pick(1, 2));
  }
  return tie;
}

struct Ties {
  Ties(const mortar::Interface& interface, const FixedDirections& fixed, bool dual)
      : matrices(interface, fixed, dual), constraints(2, count(fixed.along[0])) {
    for (int c = 0; c < 2; ++c) {
      for (int node = 0; node < constraints.node_count(); ++node)
        if (fixed.along[c][node]) constraints.set_dirichlet(2 * node + c);
      add_mortar_equations(interface, matrices.along(c), c, constraints);
    }
  }

  TieMatrices matrices;
  ConstraintSet constraints;
};

void expect_same_bits(const SparseRows& divided, const SparseRows& alone) {
  ASSERT_EQ(divided.starts, alone.starts);
  for (int k = 0; k < count(alone.items); ++k) {
    ASSERT_EQ(divided.items[k].column, alone.items[k].column);
    ASSERT_EQ(divided.items[k].value, alone.items[k].value);
  }
}

/// Adds equations that join slave nodes of different ties to master nodes, so that the two passes are
/// coupled.
void add_shared_equations(const mortar::Interface& interface, ConstraintSet& constraints) {
  const auto every = [](int step, const std::vector<bool>& flags) {
    std::vector<int> nodes;
    for (int node = 1; node < count(flags); node += step)
      if (flags[node]) nodes.push_back(node);
    return nodes;
  };
  const std::vector<int> slaves = every(3, interface.is_slave);
  const std::vector<int> masters = every(11, interface.is_master);
  for (int k = 0; k < count(masters); ++k)
    constraints.equations.push_back({{{2 * masters[k], 1},
                                      {2 * slaves[k % count(slaves)], -0.3},
                                      {2 * slaves[count(slaves) - 1 - k % count(slaves)] + 1, 0.2}},
                                     {Source::Kind::equation, k},
                                     {2 * masters[k]}});
}

TEST(WorkSplit, DMPAndLambdaAreThoseOfOneRank) {
  std::mt19937 random(5);
  const WorkSplit split = Communicator::world().work_split();
  int pivoted = 0;
  for (int trial = 0; trial < 64; ++trial) {
    SCOPED_TRACE(trial);
    // With no tie or one, some ranks have nothing to do.
    const TieFixture tie = random_ties(random, trial % 8, trial / 8 % 2 == 1);
    std::array dirichlet{tie.dirichlet(), tie.dirichlet()};
    for (int node = 0; node < count(tie.points); node += 17) dirichlet[node % 2][node] = true;
    const bool dual = trial / 16 % 2 == 1;
    Ties alone(tie.interface(), {dirichlet}, dual);
    Ties divided(tie.interface({}, split), {dirichlet}, dual);
    if (trial >= 32)
      for (Ties* ties : {&alone, &divided}) add_shared_equations(tie.interface(), ties->constraints);

    std::vector<int> serial_indices;  // by equation of the divided set
    for (int c = 0; c < 2; ++c) {
      const mortar::MortarMatrices& own = divided.matrices.along(c);
      expect_same_bits(split.join(own.d), alone.matrices.along(c).d);
      expect_same_bits(split.join(own.m), alone.matrices.along(c).m);
      const int first = split.first_in_join(own.size());
      for (int j = 0; j < own.size(); ++j) serial_indices.push_back(alone.matrices.index(c, first + j));
    }
    const std::vector<ConstraintEquation>& equations = alone.constraints.equations;
    for (int e = alone.matrices.size(); e < count(equations); ++e) serial_indices.push_back(e);

    const Elimination by_one(alone.constraints, 1e-14);
    const Elimination by_all(divided.constraints, 1e-14, Communicator::world());
    EXPECT_EQ(by_all.tie_multiplier_count(), by_one.tie_multiplier_count());
    std::array<SparseRows, 2> rows;
    std::vector<double> given(equations.size());
    std::vector<double> residual(2 * tie.points.size());
    for (int e = 0; e < count(equations); ++e) {
      if (by_one.pivot(e) < 0) continue;
      rows[0].add_row(by_all.row(by_one.pivot(e)));
      rows[1].add_row(by_one.row(by_one.pivot(e)));
      pivoted += equations[e].preferred.empty() ? 1 : 0;
      given[e] = std::sin(e);
      for (const auto& [dof, value] : equations[e].row) residual[dof] += value * given[e];
    }
    expect_same_bits(rows[0], rows[1]);
    const std::vector<double> recovered = by_all.multipliers(divided.constraints, residual.data());
    ASSERT_EQ(recovered.size(), serial_indices.size());
    for (int e = 0; e < count(recovered); ++e) {
      EXPECT_EQ(by_all.pivot(e), by_one.pivot(serial_indices[e]));
      EXPECT_NEAR(recovered[e], given[serial_indices[e]], 1e-8);
    }
  }
  EXPECT_GT(pivoted, 0);
}

TEST(WorkSplit, ARankGetsOnlyTheRowsThatItAsksFor) {
  std::mt19937 random(7);
  const TieFixture tie = random_ties(random, 7, true);
  const WorkSplit split = Communicator::world().work_split();
  const Ties alone(tie.interface(), {{tie.dirichlet(), tie.dirichlet()}}, false);
  const Ties divided(tie.interface({}, split), {{tie.dirichlet(), tie.dirichlet()}}, false);
  std::vector<bool> wanted(tie.points.size());
  for (int node = split.part; node < count(wanted); node += split.parts + 1) wanted[node] = true;
  const Elimination whole(alone.constraints, 1e-14);
  const Elimination part(divided.constraints, 1e-14, Communicator::world(), wanted);
  std::array<SparseRows, 2> rows;
  for (int dof = 0; dof < alone.constraints.dof_count(); ++dof) {
    ASSERT_EQ(part.is_eliminated(dof), whole.is_eliminated(dof));
    ASSERT_EQ(part.has_row(dof), whole.is_eliminated(dof) && wanted[dof / 2]);
    if (!part.has_row(dof)) continue;
    rows[0].add_row(part.row(dof));
    rows[1].add_row(whole.row(dof));
  }
  EXPECT_GT(rows[0].size(), 10);
  expect_same_bits(rows[0], rows[1]);
}

TEST(WorkSplit, EachRankHasAnEvenShareOfTheTies) {
  std::mt19937 random(6);
  const TieFixture tie = random_ties(random, 60, false);
  const WorkSplit split = Communicator::world().work_split();
  const auto sizes = [&](const mortar::Interface& interface) {
    const Ties ties(interface, {{tie.dirichlet(), tie.dirichlet()}}, false);
    return std::array{count(interface.segments), count(interface.points),
                      count(ties.matrices.along(0).m.items), count(ties.constraints.equations)};
  };
  const std::array whole = sizes(tie.interface());
  const std::array own = sizes(tie.interface({}, split));
  for (int k = 0; k < count(own); ++k) {
    EXPECT_EQ(Communicator::world().sum(own[k]), whole[k]);
    EXPECT_NEAR(own[k] * split.parts, whole[k], 0.2 * whole[k]);
  }
}

}  // namespace
}  // namespace mortise::test

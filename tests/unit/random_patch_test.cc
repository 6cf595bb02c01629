// The patch test on seeded random assemblies, through the public interface and on any number of ranks.
#include "random_square.h"

namespace mortise {
namespace {

void expect_exact(RandomSquare& square, bool find_ties) {
  try {
    const CycleResult result = solve_text(square.parameters(find_ties), {"Solver/Tolerance=1e-13"});
    EXPECT_LT(result.errors->max, 1e-9 * square.size());
    double length = 0;
    for (const auto& tie : result.ties) length += tie.second.length;
    EXPECT_NEAR(length, square.inner_length(), 1e-9 * square.size());
  } catch (const std::runtime_error& error) {
    ADD_FAILURE() << error.what();
  }
}

TEST(RandomPatch, TwoBodiesInAnyDirectionUnitAndPlace) {
  for (int seed = 0; seed < seed_count(); ++seed) {
    SCOPED_TRACE(seed);
    RandomSquare square(seed);
    square.cut(1);
    square.place_anywhere();
    expect_exact(square, seed % 4 == 0);
  }
}

TEST(RandomPatch, ASquareCutIntoManyBodies) {
  for (int seed = first_seed(); seed < 2 * seed_count(); ++seed) {
    SCOPED_TRACE(seed);
    RandomSquare square(1000000 + seed);
    square.cut(2 + seed % 7);
    expect_exact(square, seed % 3 == 0);
  }
}

}  // namespace
}  // namespace mortise

int main(int argc, char** argv) {
  const mortise::Session session(argc, argv);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}

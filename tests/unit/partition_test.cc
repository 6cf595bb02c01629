#include "mortise/mesh/partition.h"

#include <random>

#include <gtest/gtest.h>

namespace mortise {
namespace {

TEST(Partition, WeightedGroupsMissTheirShareByLessThanOnePoint) {
  for (int seed = 0; seed < 50; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> fraction(0, 1);
    std::vector<Vec2> points;
    std::vector<double> weights;
    double total = 0;
    for (int i = 0; i < 4 * seed; ++i) {
      points.push_back({fraction(random), fraction(random)});
      weights.push_back(points.back().x * points.back().x);
      total += weights.back();
    }
    const int parts = 1 + seed % 7;
    const std::vector<int> owners = bisect(points, weights, parts);
    std::vector<double> loads(parts);
    for (std::size_t i = 0; i < owners.size(); ++i) loads.at(owners[i]) += weights[i];
    for (const double load : loads) EXPECT_NEAR(load, total / parts, 1);
  }
}

}  // namespace
}  // namespace mortise

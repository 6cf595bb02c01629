#include "mortise/mortar/edge_index.h"

#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost 1.74's geometry includes some itself
#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

namespace mortise::mortar {
namespace {

namespace geometry = boost::geometry;
using TreeBox = geometry::model::box<geometry::model::point<double, 2, geometry::cs::cartesian>>;
using Item = std::pair<TreeBox, int>;

TreeBox surround(const EdgeCurve& curve, double reach) {
  const double margin = reach + 1.001 * default_tolerance * curve.size() + norm(curve.bulge) / 4;
  Box box;
  box.add(curve.at(0));
  box.add(curve.at(1));
  return {{box.low.x - margin, box.low.y - margin}, {box.high.x + margin, box.high.y + margin}};
}

}  // namespace

struct EdgeIndex::Tree {
  geometry::index::rtree<Item, geometry::index::linear<16>> items;
};

EdgeIndex::EdgeIndex(const Outline& outline) : outline_(outline) {
  std::vector<Item> items;
  for (int e = 0; e < count(outline.edges()); ++e)
    if (!outline.edges()[e].interior) items.emplace_back(surround(outline.curve(e), 0), e);
  tree_ = std::make_unique<Tree>(Tree{{items.begin(), items.end()}});
}

EdgeIndex::~EdgeIndex() = default;

std::vector<int> EdgeIndex::near(int edge, double reach) const {
  std::vector<Item> items;
  tree_->items.query(geometry::index::intersects(surround(outline_.curve(edge), reach)),
                     std::back_inserter(items));
  std::vector<int> edges;
  edges.reserve(items.size());
  for (const Item& item : items)
    if (item.second != edge) edges.push_back(item.second);
  std::sort(edges.begin(), edges.end());
  return edges;
}

}  // namespace mortise::mortar

#include "mortise/mortar/edge_index.h"

#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost 1.74's geometry includes some itself
#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/geometries/segment.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include "mortise/base/assertion.h"

namespace mortise::mortar {
namespace {

namespace geometry = boost::geometry;
using TreePoint = geometry::model::point<double, 2, geometry::cs::cartesian>;
using TreeBox = geometry::model::box<TreePoint>;
using Item = std::pair<TreeBox, int>;

/// Returns the box of an edge's chord, widened by its bulge and by `margin`.
TreeBox widened(const EdgeCurve& curve, double margin) {
  Box box;
  box.add(curve.at(0));
  box.add(curve.at(1));
  margin += norm(curve.bulge) / 4;
  return {{box.low.x - margin, box.low.y - margin}, {box.high.x + margin, box.high.y + margin}};
}

}  // namespace

struct EdgeIndex::Tree {
  Outline outline;
  std::vector<double> margins;
  geometry::index::rtree<Item, geometry::index::linear<16>> items;

  template <class Shape>
  [[nodiscard]] std::vector<int> meeting(const Shape& shape, int except) const {
    std::vector<Item> found;
    items.query(geometry::index::intersects(shape), std::back_inserter(found));
    std::vector<int> edges;
    edges.reserve(found.size());
    for (const Item& item : found)
      if (item.second != except) edges.push_back(item.second);
    std::sort(edges.begin(), edges.end());
    return edges;
  }
};

EdgeIndex::EdgeIndex(const Outline& outline, const std::vector<double>& margins) {
  MORTISE_ASSERT(margins.size() == outline.edges().size(), "there is one margin for each edge");
  std::vector<Item> items;
  items.reserve(margins.size());
  for (int e = 0; e < count(margins); ++e)
    if (margins[e] >= 0) items.emplace_back(widened(outline.curve(e), margins[e]), e);
  tree_ = std::make_shared<const Tree>(Tree{outline, margins, {items.begin(), items.end()}});
}

std::vector<int> EdgeIndex::near(int edge, double reach) const {
  MORTISE_ASSERT(tree_ && edge >= 0 && edge < count(tree_->margins), "the index is built and has this edge");
  if (tree_->margins[edge] < 0) return {};
  return tree_->meeting(widened(tree_->outline.curve(edge), tree_->margins[edge] + reach), edge);
}

std::vector<int> EdgeIndex::along(Vec2 from, Vec2 to) const {
  return tree_->meeting(geometry::model::segment<TreePoint>({from.x, from.y}, {to.x, to.y}), -1);
}

}  // namespace mortise::mortar

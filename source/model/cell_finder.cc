#include "mortise/model/cell_finder.h"

#include "mortise/base/assertion.h"
#include "mortise/base/containers.h"

#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost 1.74's geometry includes some itself
#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

namespace mortise {
namespace {

namespace geometry = boost::geometry;
using TreePoint = geometry::model::point<double, 2, geometry::cs::cartesian>;
using Item = std::pair<geometry::model::box<TreePoint>, int>;

/// Returns the shape functions of a cell with `size` nodes at a point of the unit cell. The quadrilateral
/// with 8 nodes is the serendipity element.
std::array<double, 9> shapes_at(int size, Vec2 unit) {
  const auto [u, v] = unit;
  const int corners = size % 3 == 0 ? 3 : 4;
  std::array<double, 9> shapes =
      corners == 3 ? std::array<double, 9>{1 - u - v, u, v}
                   : std::array<double, 9>{(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v};
  if (size == corners) return shapes;
  const std::array<double, 4> middles =
      corners == 3 ? std::array<double, 4>{shapes[0] * u, u * v, v * shapes[0]}
                   : std::array<double, 4>{u * shapes[0], v * shapes[1], u * shapes[3], v * shapes[0]};
  for (int k = 0; k < corners; ++k) {
    shapes[corners + k] = 4 * middles[k];
    shapes[k] -= 2 * middles[k];
    shapes[(k + 1) % corners] -= 2 * middles[k];
  }
  return shapes;
}

}  // namespace

CellPosition position_in_cell(const InputMesh& mesh, int cell, Vec2 point) {
  MORTISE_ASSERT(cell >= 0 && cell < mesh.cell_count(), "the cell is one of the mesh");
  const InputCell& element = mesh.cell(cell);
  const auto residual = [&](Vec2 unit) {
    const std::array<double, 9> shapes = shapes_at(element.size, unit);
    Vec2 sum;
    for (int k = 0; k < element.size; ++k) sum += shapes[k] * (mesh.point(element.nodes[k]) - point);
    return sum;
  };
  Vec2 unit = element.corners() == 3 ? Vec2{1.0 / 3, 1.0 / 3} : Vec2{0.5, 0.5};
  double last_step = infinity;
  for (int step = 0; step < 40 && last_step > 1e-10 && norm(unit) < 4; ++step) {
    // Central differences are exact for these polynomials.
    const Vec2 along_u = residual(unit + Vec2{0.5, 0}) - residual(unit - Vec2{0.5, 0});
    const Vec2 along_v = residual(unit + Vec2{0, 0.5}) - residual(unit - Vec2{0, 0.5});
    const Vec2 error = residual(unit);
    const Vec2 change = 1 / cross(along_u, along_v) * Vec2{cross(error, along_v), cross(along_u, error)};
    if (!std::isfinite(norm(change))) break;
    unit -= change;
    last_step = norm(change);
  }
  const double farthest = element.corners() == 3 ? unit.x + unit.y : std::max(unit.x, unit.y);
  return {cell, shapes_at(element.size, unit),
          std::max({-unit.x, -unit.y, farthest - 1, last_step > 1e-6 ? last_step : 0})};
}

struct CellFinder::Tree {
  geometry::index::rtree<Item, geometry::index::linear<16>> items;
};

CellFinder::CellFinder(const InputMesh& mesh, const std::vector<int>& cells) : mesh_(mesh) {
  MORTISE_ASSERT(!cells.empty(), "there is a cell to search");
  last_cell_ = cells[0];
  std::vector<Item> items;
  for (const int cell : cells) {
    Box box;
    for (int k = 0; k < mesh.cell(cell).size; ++k) box.add(mesh.point(mesh.cell(cell).nodes[k]));
    // A curved edge may bulge beyond its nodes.
    const Vec2 margin = (mesh.cell(cell).size > 4 ? 0.125 : 0) * (box.high - box.low);
    items.push_back(
        {{{box.low.x - margin.x, box.low.y - margin.y}, {box.high.x + margin.x, box.high.y + margin.y}},
         cell});
  }
  tree_ = std::make_unique<Tree>(Tree{{items.begin(), items.end()}});
}

CellFinder::~CellFinder() = default;

CellPosition CellFinder::find(Vec2 point) {
  CellPosition best = position_in_cell(mesh_, last_cell_, point);
  if (best.outside == 0) return best;
  best.outside = infinity;
  std::vector<Item> candidates;
  const auto try_cells = [&](const auto& which) {
    tree_->items.query(which, std::back_inserter(candidates));
    for (const Item& item : std::exchange(candidates, {}))
      if (const CellPosition position = position_in_cell(mesh_, item.second, point);
          position.outside < best.outside)
        best = position;
  };
  try_cells(geometry::index::intersects(TreePoint(point.x, point.y)));
  if (best.outside > 0) try_cells(geometry::index::nearest(TreePoint(point.x, point.y), 4));
  last_cell_ = best.cell;
  return best;
}

}  // namespace mortise

#include "mortise/mesh/coarse_mesh.h"

#include <fmt/format.h>

#include "mortise/base/containers.h"
#include "mortise/base/diagnostics.h"
#include "mortise/base/text.h"

namespace mortise {

CoarseCells CoarseCells::part(const std::vector<int>& some_cells, std::vector<int> further_vertices) const {
  CoarseCells result;
  result.stored_cells = {count(cells), some_cells};
  result.cells = result.stored_cells.pick(cells);
  result.pole = pole;
  for (const int c : some_cells) {
    const int size = corner_count(cells[c]);
    for (int k = 0; k < size; ++k) {
      further_vertices.push_back(cells[c][k]);
      if (const auto bulge = bulges.find(edge_key(cells[c][k], cells[c][(k + 1) % size]));
          bulge != bulges.end())
        result.bulges.insert(*bulge);
    }
    if (const auto center = centers.find(c); center != centers.end()) result.centers.insert(*center);
  }
  result.stored_vertices = {count(vertices), further_vertices};
  result.vertices = result.stored_vertices.pick(vertices);
  return result;
}

CoarseCells CoarseMesh::split_off_cells() {
  MORTISE_ASSERT(!cells.empty() && cell_count() == 0, "the mesh still has its cells");
  for (const Corners& corners : cells) ++cell_counts[corner_count(corners) - 3];
  std::vector<int> curved;
  std::vector<int> ends{0};
  for (const CoarseEdge& edge : edges) {
    if (is_curved(edge)) curved.push_back(edge.cell);
    ends.insert(ends.end(), {edge.from, edge.to});
  }
  return std::exchange(static_cast<CoarseCells&>(*this), part(curved, std::move(ends)));
}

Boundary CoarseMesh::boundary(const std::string& body, const std::string& name,
                              const std::string& location) const {
  Boundary result;
  // Pass 0 compares the exact name, pass 1 the name in any letter case, and pass 2 the alias.
  for (int pass = 0; pass < 3; ++pass) {
    std::string diagnostic;
    for (const Boundary& b : boundaries) {
      if (pass == 0 ? b.name != name : lower(pass == 1 ? b.name : b.alias) != lower(name)) continue;
      // A set with an error and with nothing on this body may belong to another instance, so its error counts
      // only if no other set matches.
      if (b.edges.empty() && b.vertices.empty()) {
        diagnostic = b.diagnostic;
        continue;
      }
      // Gmsh numbers its groups of points and of curves separately. A number means the curve if there is one.
      const bool mixed_numbers =
          parse_number(name) && !result.name.empty() && result.edges.empty() != b.edges.empty();
      if (mixed_numbers && b.edges.empty()) continue;
      if (mixed_numbers) result = {};
      if (!b.diagnostic.empty()) throw InputError(b.diagnostic);
      if (!b.warning.empty()) warnings.push_back(b.warning);
      result.name = b.name;
      append(result.edges, b.edges);
      append(result.vertices, b.vertices);
    }
    if (!result.name.empty()) return result;
    if (!diagnostic.empty()) throw InputError(diagnostic);
  }
  std::vector<std::string> names;
  bool only_cells = true;
  for (const Boundary& b : boundaries) {
    if (!b.diagnostic.empty()) continue;
    if (std::find(names.begin(), names.end(), b.name) == names.end()) names.push_back(b.name);
    only_cells &= b.of_cells;
  }
  refuse(location,
         fmt::format(
             "there is no boundary {}; {}", in_quotes(body + "." + name),
             only_cells
                 ? fmt::format(
                       "the mesh names no edges of this body, so write '{}' and pick edges with Where", body)
                 : suggest(names, name)));
}

Vec2 unit_corner(int corners, int k) {
  constexpr std::array<Vec2, 4> square{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
  return square[corners == 3 && k == 2 ? 3 : k];
}

Chart::Chart(const CoarseCells& mesh, int cell, const Corners& corners)
    : size_(corner_count(corners)),
      origin_(mesh.pole.value_or(mesh.vertex(corners[0]))),
      polar_(mesh.pole.has_value()) {
  // The pole has no angle, so the triangles at the centre of a solid disc are blended from their edges.
  for (int k = 0; k < size_ && polar_; ++k) polar_ = norm(mesh.vertex(corners[k]) - origin_) > 0;
  const Vec2 first = mesh.vertex(corners[0]) - origin_;
  for (int k = 0; k < size_; ++k) {
    const Vec2 arm = mesh.vertex(corners[k]) - origin_;
    points_[k] = polar_ ? Vec2{norm(arm), std::atan2(first.y, first.x) + angle_between(first, arm)} : arm;
    if (polar_ || mesh.bulges.empty()) continue;
    const int next = corners[(k + 1) % size_];
    if (const auto found = mesh.bulges.find(edge_key(corners[k], next)); found != mesh.bulges.end())
      bulges_[k] = &found->second;
    reversed_[k] = corners[k] > next;
  }
  if (const auto found = mesh.centers.find(cell); found != mesh.centers.end())
    bubble_ = 16 * (found->second - at({0.5, 0.5}));
}

Vec2 Chart::at(Vec2 unit) const {
  const auto [u, v] = unit;
  const std::array<double, 4> weights =
      size_ == 3 ? std::array<double, 4>{1 - u - v, u, v, 0}
                 : std::array<double, 4>{(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v};
  Vec2 sum = weights[0] * weights[2] * bubble_;
  for (int k = 0; k < size_; ++k) {
    sum += weights[k] * points_[k];
    if (bulges_[k] == nullptr) continue;
    const double from = weights[k];
    const double to = weights[(k + 1) % size_];
    const double t = size_ == 3 ? (1 + to - from) / 2 : to + weights[(k + 2) % 4];
    const double blend = size_ == 3 ? from * to : (from + to) * t * (1 - t);
    sum += blend * evaluate_bulge(*bulges_[k], reversed_[k] ? 1 - t : t);
  }
  return origin_ + (polar_ ? sum.x * direction(sum.y) : sum);
}

double Chart::jacobian(Vec2 unit) const {
  constexpr double step = 1e-3;
  return cross(at(unit + Vec2{step, 0}) - at(unit - Vec2{step, 0}),
               at(unit + Vec2{0, step}) - at(unit - Vec2{0, step})) /
         (4 * step * step);
}

std::function<Vec2(double)> curve_of(const CoarseMesh& mesh, const CoarseEdge& edge) {
  if (!mesh.is_curved(edge)) return {};
  const Corners& corners = mesh.cell(edge.cell);
  const auto unit_at = [&](int vertex) {
    return unit_corner(corner_count(corners),
                       static_cast<int>(std::find(corners.begin(), corners.end(), vertex) - corners.begin()));
  };
  return [chart = Chart(mesh, edge.cell, corners), from = unit_at(edge.from),
          to = unit_at(edge.to)](double t) { return chart.at(from + t * (to - from)); };
}

}  // namespace mortise

#include "mortise/constraints/contact/true_outline.h"

namespace mortise {
namespace {

using Curve = std::function<Vec2(double)>;

/// Returns the circular arc over a straight edge. A positive curvature bends it out of the body.
Curve arc_over(const EdgeCurve& edge, double curvature) {
  const double half_angle = std::asin(curvature * edge.size() / 2);
  return [=](double t) {
    const double angle = (2 * t - 1) * half_angle;
    const double rise = 2 * std::sin((half_angle + angle) / 2) * std::sin((half_angle - angle) / 2);
    return edge.at(0.5) + 1 / curvature * (std::sin(angle) * unit(edge.chord) + rise * edge.normal(0));
  };
}

/// Turns the straight edges that are facets of a curve into arcs. Of the curvatures at the two nearest
/// vertices it takes the smaller, so that a flat side stays flat up to where a fillet begins.
void estimate_arcs(const CoarseMesh& mesh, std::vector<Curve>& curves) {
  std::vector<mortar::Edge> edges;
  const IndexSubset& stored = mesh.stored_vertices;
  for (int e = 0; e < count(mesh.edges); ++e)
    edges.push_back({{stored.position(mesh.edges[e].from), stored.position(mesh.edges[e].to), -1},
                     0,
                     mesh.edges[e].interior || curves[e]});
  const mortar::Outline facets(mesh.vertices, std::move(edges));
  // This is the curvature of the circle through a vertex and its two neighbours, or nothing at a corner.
  const auto curvature_at = [&](int edge, int end) -> std::optional<double> {
    if (facets.is_corner(edge, end)) return std::nullopt;
    const Vec2 own = facets.curve(edge).chord;
    const Vec2 other = facets.curve(facets.neighbour(edge, end)).chord;
    if (facets.turn(edge, end) < 1e-7) return 0;
    return (2 * end - 1) * 2 * cross(unit(own), unit(other)) / norm(own + other);
  };
  for (int e = 0; e < count(curves); ++e) {
    std::array curvatures{curvature_at(e, 0), curvature_at(e, 1)};
    for (int end = 0; end < 2; ++end)
      if (!curvatures[end] && !facets.is_corner(e, 1 - end))
        curvatures[end] = curvature_at(facets.neighbour(e, 1 - end), 1 - end);
    const double first = curvatures[0].value_or(0);
    const double second = curvatures[1].value_or(0);
    const double curvature = std::abs(first) < std::abs(second) ? first : second;
    if (first * second > 0 && std::abs(curvature) * facets.curve(e).size() < 0.6)
      curves[e] = arc_over(facets.curve(e), curvature);
  }
}

std::vector<std::vector<Curve>> make_curves(const Problem& problem, const Bodies& bodies) {
  std::vector<std::vector<Curve>> curves(problem.bodies.size());
  for (int b = 0; b < count(curves); ++b) {
    const CoarseMesh& mesh = bodies.coarse(b);
    for (const CoarseEdge& edge : mesh.edges) curves[b].push_back(curve_of(mesh, edge));
    const auto* source = std::get_if<MeshSource>(&problem.bodies[b].geometry);
    const bool is_exact = std::holds_alternative<Shape>(problem.bodies[b].geometry) ||
                          (source != nullptr && source->file.extension() == ".geo");
    if (!is_exact) estimate_arcs(mesh, curves[b]);
  }
  return curves;
}

}  // namespace

TrueOutline::TrueOutline(const Problem& problem, const Bodies& bodies, const BoundaryMesh& boundary_mesh)
    : bodies_(bodies),
      boundary_mesh_(boundary_mesh),
      curves_(make_curves(problem, bodies)),
      parabolas_(make_parabolas()) {}

mortar::Outline TrueOutline::make_parabolas() const {
  std::vector<Vec2> points = boundary_mesh_.points;
  std::vector<mortar::Edge> edges;
  for (int e = 0; e < count(boundary_mesh_.edges); ++e) {
    const BoundaryEdge& edge = boundary_mesh_.edges[e];
    edges.push_back({{edge.nodes[0], edge.nodes[1], -1}, edge.body, edge.interior});
    if (!curves_[edge.body][edge.coarse_edge]) continue;
    for (int end = 0; end < 2; ++end) points[edge.nodes[end]] = position(e, end);
    edges.back().nodes[2] = count(points);
    points.push_back(position(e, 0.5));
  }
  return {std::move(points), std::move(edges)};
}

Vec2 TrueOutline::position(int edge, double t) const {
  const BoundaryEdge& part = boundary_mesh_.edges[edge];
  const double s = part.from + t * (part.to - part.from);
  if (const Curve& curve = curves_[part.body][part.coarse_edge]) return curve(s);
  const CoarseMesh& mesh = bodies_.coarse(part.body);
  const CoarseEdge& coarse = mesh.edges[part.coarse_edge];
  return mesh.vertex(coarse.from) + s * (mesh.vertex(coarse.to) - mesh.vertex(coarse.from));
}

Vec2 TrueOutline::normal(int edge, double t) const {
  const BoundaryEdge& part = boundary_mesh_.edges[edge];
  // A central difference over this part of the coarse edge balances truncation against round-off.
  const double step = (curves_[part.body][part.coarse_edge] ? 1e-4 : 0.5) / (part.to - part.from);
  return turned_left(unit(position(edge, t - step) - position(edge, t + step)));
}

SurfacePoint TrueOutline::at(int edge, double t) const {
  const EdgeCurve& curve = parabolas_.curve(edge);
  SurfacePoint point{position(edge, t), normal(edge, t),
                     2 * std::abs(cross(curve.chord, curve.bulge)) / std::pow(curve.size(), 3)};
  if (t != 0 && t != 1) return point;
  const int end = t == 0 ? 0 : 1;
  if (parabolas_.is_corner(edge, end)) {
    point.curvature = infinity;
  } else {
    const Vec2 other = normal(parabolas_.neighbour(edge, end), 1 - end);
    if (const double turn = std::abs(angle_between(point.normal, other)); turn > 1e-5)
      point.curvature += turn / curve.size();
  }
  return point;
}

}  // namespace mortise

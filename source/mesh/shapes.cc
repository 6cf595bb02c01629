#include "mortise/mesh/shapes.h"

#include "mortise/common/containers.h"

namespace mortise {
namespace {

/// The image of the unit square: bottom, right, top and left become a ring's start, outer, end and inner.
Vec2 shape_point(const Body& body, double u, double v) {
  if (body.shape == Shape::ring)
    return body.center + ((1 - u) * body.radii[0] + u * body.radii[1]) *
                             direction(radians((1 - v) * body.angles[0] + v * body.angles[1]));
  // In this form a coordinate that is constant along a side stays exactly so.
  const auto between = [](Vec2 a, Vec2 b, double t) { return t == 1 ? b : a + t * (b - a); };
  return between(between(body.corners[0], body.corners[1], u), between(body.corners[3], body.corners[2], u),
                 v);
}

}  // namespace

CoarseMesh make_shape(const Body& body) {
  const int columns = body.cells[0];
  const int rows = body.cells[1];
  const bool closed = body.is_closed_ring();
  const int vertex_rows = closed ? rows : rows + 1;
  CoarseMesh mesh;
  if (body.shape == Shape::ring) mesh.pole = body.center;
  for (int j = 0; j < vertex_rows; ++j)
    for (int i = 0; i <= columns; ++i)
      mesh.vertices.push_back(shape_point(body, 1.0 * i / columns, 1.0 * j / rows));

  const auto names =
      mesh.pole ? std::array{"start", "outer", "end", "inner"} : std::array{"bottom", "right", "top", "left"};
  for (const char* name : names) mesh.boundaries.push_back({name, "", {}, {}});
  const auto vertex = [&](int i, int j) { return (j % vertex_rows) * (columns + 1) + i; };
  for (int j = 0; j < rows; ++j) {
    for (int i = 0; i < columns; ++i) {
      const Corners c{vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)};
      const std::array<bool, 4> on_side{j == 0 && !closed, i == columns - 1, j == rows - 1 && !closed,
                                        i == 0};
      for (int side = 0; side < 4; ++side) {
        if (!on_side[side]) continue;
        mesh.boundaries[side].edges.push_back(count(mesh.edges));
        mesh.edges.push_back(
            {count(mesh.cells) + (body.triangles ? side / 2 : 0), c[side], c[(side + 1) % 4], false});
      }
      if (body.triangles)
        mesh.cells.insert(mesh.cells.end(), {{c[0], c[1], c[2], -1}, {c[0], c[2], c[3], -1}});
      else
        mesh.cells.push_back(c);
    }
  }
  if (closed) mesh.boundaries = {mesh.boundaries[3], mesh.boundaries[1]};
  return mesh;
}

}  // namespace mortise

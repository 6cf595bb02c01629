#pragma once

// The unrefined mesh of one body, with its named boundaries and its exact geometry.
#include <optional>
#include <string>
#include <vector>

#include "mortise/base/bulge.h"
#include "mortise/base/index_subset.h"

namespace mortise {

/// The vertices of a cell, anticlockwise. The last entry of a triangle is -1.
using Corners = std::array<int, 4>;

inline int corner_count(const Corners& corners) { return corners[3] < 0 ? 3 : 4; }

/// Returns whether a body with these numbers of coarse cells is distributed by p4est. p4est has no triangles,
/// and costs every rank time and memory for each coarse cell, so a large body uses it only if it is refined
/// adaptively.
inline bool suits_p4est(double triangles, double quadrilaterals, bool adaptive) {
  return triangles == 0 && (adaptive || quadrilaterals <= 20000);
}

/// An edge of the outline or of a named boundary, with its cell on the left.
struct CoarseEdge {
  int cell = 0, from = 0, to = 0;
  bool interior = false;
};

/// A named set of edges and vertices, as indices into CoarseMesh::edges and CoarseMesh::vertices.
struct Boundary {
  std::string name, alias;
  std::vector<int> edges, vertices;
  bool of_cells = false;                ///< whether it consists of the free faces of a cell set
  std::string diagnostic{}, warning{};  ///< complete messages to report if it is used, or empty
};

/// A vertex at which two pieces of a body touch.
struct Hinge {
  Vec2 point;
  std::array<int, 2> pieces;
};

/// The cells of a body before any refinement, or some of them, with their true geometry. Vertices and cells
/// always have their indices in the whole body, so a part must be read through vertex() and cell().
struct CoarseCells {
  std::vector<Vec2> vertices;
  std::vector<Corners> cells;
  IndexSubset stored_vertices, stored_cells;

  Bulges bulges;
  std::unordered_map<int, Vec2> centers;  ///< the ninth nodes of quadrilaterals, by cell
  std::optional<Vec2> pole;  ///< the centre of a ring, whose cells are straight in polar coordinates

  /// Returns the number of vertices of the whole body.
  [[nodiscard]] int vertex_count() const { return stored_vertices.whole_size(count(vertices)); }
  [[nodiscard]] Vec2 vertex(int index) const { return vertices[stored_vertices.position(index)]; }
  [[nodiscard]] const Corners& cell(int index) const { return cells[stored_cells.position(index)]; }

  /// Returns some cells of a whole body with their vertices, and some further vertices.
  [[nodiscard]] CoarseCells part(const std::vector<int>& some_cells,
                                 std::vector<int> further_vertices = {}) const;
};

/// A body before any refinement, with its named boundaries. Rank 0 makes it whole and calls
/// split_off_cells(). What is left then is about as large as the outline, and every rank gets a copy of it.
struct CoarseMesh : CoarseCells {
  std::vector<CoarseEdge> edges;
  std::vector<Boundary> boundaries;
  /// The numbers of triangles and of quadrilaterals in the whole body, from split_off_cells().
  std::array<int, 2> cell_counts{};

  /// The piece of each cell, or empty if there is only one piece. A piece is a set of cells that are
  /// connected by edges.
  std::vector<int> cell_pieces;
  int piece_count = 1;
  std::vector<Hinge> hinges;

  /// Warnings about how the input was interpreted. boundary() adds those of the boundaries that it returns.
  mutable std::vector<std::string> warnings;

  /// Returns all cells. The mesh keeps only vertex 0, the vertices of its edges, and the cells of its curved
  /// edges.
  CoarseCells split_off_cells();

  [[nodiscard]] int piece(int of_cell) const { return cell_pieces.empty() ? 0 : cell_pieces[of_cell]; }
  /// Returns the number of triangles or of quadrilaterals, once the cells are split off.
  [[nodiscard]] int cell_count(int corners) const { return cell_counts[corners - 3]; }
  [[nodiscard]] int cell_count() const { return cell_counts[0] + cell_counts[1]; }
  [[nodiscard]] bool is_curved(const CoarseEdge& edge) const {
    return pole || bulges.count(edge_key(edge.from, edge.to)) > 0;
  }
  /// Returns the union of the boundaries that have exactly this name, or else this name in any letter case,
  /// or else this alias. Throws InputError if there is none. `body` and `location` are for that message.
  [[nodiscard]] Boundary boundary(const std::string& body, const std::string& name,
                                  const std::string& location) const;
};

/// The coarse edges and vertices of a body that are tracked through refinement, and so become part of the
/// BoundaryMesh.
struct Marks {
  std::vector<int> edges, vertices;
  bool paths = false;  ///< whether to fill CellBlock::paths, by which the next mesh finds its parent cells
};

/// Returns corner k of the unit triangle or square.
Vec2 unit_corner(int corners, int k);

/// The map from the unit cell onto the exact shape of a coarse cell, by transfinite interpolation of its
/// edges. It gives the position of every node of every refinement.
class Chart {
 public:
  /// `corners` are the cell's vertices, anticlockwise from any of them. The mesh must outlive the chart.
  Chart(const CoarseCells& mesh, int cell, const Corners& corners);

  [[nodiscard]] Vec2 at(Vec2 unit) const;
  /// Returns the determinant of the Jacobian, by central differences.
  [[nodiscard]] double jacobian(Vec2 unit) const;

 private:
  int size_;
  Vec2 origin_;
  std::array<Vec2, 4> points_;  // the corners relative to `origin_`; radius and angle if `polar_`
  std::array<const Bulge*, 4> bulges_{};
  std::array<bool, 4> reversed_{};
  Vec2 bubble_;  // the coefficient of the bubble function that puts the centre on the ninth node
  bool polar_;
};

/// Returns the curve on which refinement puts the nodes of a coarse edge, for a parameter from 0 to 1, or an
/// empty function if the edge is straight. The mesh must outlive the curve.
std::function<Vec2(double)> curve_of(const CoarseMesh& mesh, const CoarseEdge& edge);

}  // namespace mortise

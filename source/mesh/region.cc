#include "mortise/mesh/region.h"

#include <fmt/format.h>

#include "mortise/base/assertion.h"
#include "mortise/base/containers.h"
#include "mortise/base/diagnostics.h"
#include "mortise/base/text.h"
#include "mortise/mesh/named_boundaries.h"
#include "mortise/mesh/orientation.h"
#include "mortise/mesh/partition.h"
#include "mortise/mesh/region_cells.h"
#include "mortise/model/mesh_checks.h"
#include "mortise/model/shared_mesh.h"

namespace mortise {
namespace {

/// Returns the triangle that a quadrilateral with a repeated corner stands for. Other cells are unchanged.
InputCell uncollapsed(const InputCell& cell) {
  for (int k = 0; k < 4 && cell.corners() == 4; ++k) {
    if (cell.nodes[k] != cell.nodes[(k + 1) % 4]) continue;
    InputCell triangle{cell.number, cell.size == 4 ? 3 : 6};
    for (int i = 0; i < 3; ++i) {
      triangle.nodes[i] = cell.nodes[(k + 1 + i) % 4];
      triangle.nodes[3 + i] = cell.nodes[4 + (k + 1 + i) % 4];
    }
    return triangle;
  }
  return cell;
}

/// Builds a coarse mesh from some cells of an InputMesh, and checks those cells.
class RegionExtractor {
 public:
  RegionExtractor(const InputMesh& file, const MeshSource& source, const std::string& body_name)
      : file_(file), source_(source), body_name_(body_name), vertices_(file.points.size(), -1) {}

  ExtractedRegion run(const std::vector<int>& cells) {
    add_cells(cells);
    check_cells();
    connect_cells();
    if (file_.node_sets.size() + file_.edge_sets.size() + file_.cell_sets.size() > 0)
      add_named_boundaries(file_, source_.file.string(), {vertices_, sources_, half_edges_}, mesh_);
    for (const Arc& arc : source_.arcs) bend_to_arc(arc);
    if (!source_.arcs.empty()) check_cells();
    return {std::move(mesh_), std::move(nodes_), std::move(sources_)};
  }

 private:
  [[noreturn]] void refuse_cell(int cell, const std::string& message) const {
    refuse(source_.file.string(), fmt::format("element {} {}", file_.cells[sources_[cell]].number, message));
  }

  void add_cells(const std::vector<int>& selected) {
    std::vector<Vec2> positions;
    positions.reserve(selected.size());
    for (const int c : selected) {
      positions.push_back(file_.points[file_.cells[c].nodes[0]]);
      for (int k = 0; k < file_.cells[c].corners(); ++k) vertices_[file_.cells[c].nodes[k]] = 0;
    }
    // The vertices keep the order of the input nodes, since a bulge runs from the lower index to the higher.
    for (int node = 0; node < count(vertices_); ++node) {
      if (vertices_[node] < 0) continue;
      vertices_[node] = count(mesh_.vertices);
      mesh_.vertices.push_back(file_.points[node]);
      nodes_.push_back(node);
    }
    for (const int i : compact_order(positions)) sources_.push_back(selected[i]);
    mesh_.cells.reserve(sources_.size());
    half_edges_.reserve(4 * sources_.size());
    for (int c = 0; c < count(sources_); ++c) {
      prefetch_beyond(c);
      add_cell(uncollapsed(file_.cells[sources_[c]]));
    }
    sort_half_edges();
  }

  /// Loads the input of later cells into the cache, since the compact order jumps about in the file's arrays.
  [[gnu::always_inline]] void prefetch_beyond(int cell) const {
    constexpr int ahead = 8;
    if (cell + 2 * ahead >= count(sources_)) return;
    __builtin_prefetch(&file_.cells[sources_[cell + 2 * ahead]].nodes);
    const InputCell& later = file_.cells[sources_[cell + ahead]];
    for (int k = 0; k < later.corners(); ++k) {
      __builtin_prefetch(&file_.points[later.nodes[k]]);
      __builtin_prefetch(&vertices_[later.nodes[k]]);
    }
  }

  /// Groups the half edges by their lower vertex first, which leaves only a few to compare.
  void sort_half_edges() {
    std::vector<int> starts(mesh_.vertices.size() + 1);
    for (const HalfEdge& edge : half_edges_) ++starts[std::min(edge.from, edge.to)];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<HalfEdge> edges(half_edges_.size());
    for (auto edge = half_edges_.rbegin(); edge != half_edges_.rend(); ++edge)
      edges[--starts[std::min(edge->from, edge->to)]] = *edge;
    for (int v = 0; v < count(mesh_.vertices); ++v)
      std::sort(edges.begin() + starts[v], edges.begin() + starts[v + 1]);
    half_edges_ = std::move(edges);
  }

  void add_cell(const InputCell& cell) {
    const int n = cell.corners();
    const auto point = [&](int k) { return file_.points[cell.nodes[k]]; };
    const bool clockwise = cross(point(2) - point(0), point(n == 3 ? 2 : 3) - point(1)) < 0;
    const int index = count(mesh_.cells);
    Corners corners{-1, -1, -1, -1};
    for (int k = 0; k < n; ++k) {
      corners[clockwise ? (n - k) % n : k] = vertices_[cell.nodes[k]];
      const int a = cell.nodes[clockwise ? (k + 1) % n : k];
      const int b = cell.nodes[clockwise ? k : (k + 1) % n];
      const std::uint64_t key = edge_key(vertices_[a], vertices_[b]);
      half_edges_.push_back({key, index, vertices_[a], vertices_[b], cell.size > n ? cell.nodes[n + k] : -1});
      if (const auto curve = file_.true_curves.find(edge_key(a, b)); curve != file_.true_curves.end()) {
        mesh_.bulges[key] = curve->second;
      } else if (cell.size > n) {
        const Vec2 offset = point(n + k) - 0.5 * (file_.points[a] + file_.points[b]);
        if (norm(offset) > 1e-13 * norm(file_.points[a] - file_.points[b])) mesh_.bulges[key] = {4 * offset};
      }
    }
    if (cell.size == 9 && file_.true_curves.empty()) mesh_.centers[index] = point(8);
    mesh_.cells.push_back(corners);
    clockwise_.push_back(clockwise);
  }

  /// Returns whether the sides of a cell turn clearly to the left at every corner. Unless the cell is curved,
  /// its Jacobian is then positive everywhere.
  [[nodiscard]] bool is_clearly_convex(const Corners& corners, double size) const {
    const int n = corner_count(corners);
    const auto side = [&](int k) {
      return mesh_.vertices[corners[(k + 1) % n]] - mesh_.vertices[corners[k % n]];
    };
    for (int k = 0; k < n; ++k)
      if (!(cross(side(k), side(k + 1)) > 1e-6 * size * size)) return false;
    return true;
  }

  /// Refuses a cell whose Jacobian vanishes at its centre, or is negative at a corner or the middle of an
  /// edge.
  void check_cells() const {
    for (int c = 0; c < count(mesh_.cells); ++c) {
      const Corners& corners = mesh_.cells[c];
      const int n = corner_count(corners);
      Box box;
      for (int k = 0; k < n; ++k) box.add(mesh_.vertices[corners[k]]);
      const double size = box.diameter();
      if (mesh_.bulges.empty() && mesh_.centers.empty() && is_clearly_convex(corners, size)) continue;
      const Chart chart(mesh_, c, corners);
      const double central = chart.jacobian(n == 3 ? Vec2{1.0 / 3, 1.0 / 3} : Vec2{0.5, 0.5});
      bool degenerate = std::abs(central) <= 1e-10 * size * size;
      bool inverted = central < 0;
      for (int k = 0; k < n; ++k) {
        const int next = (k + 1) % n;
        degenerate |= norm(mesh_.vertices[corners[next]] - mesh_.vertices[corners[k]]) <= 1e-12 * size;
        // A straight angle or a quarter-point node makes the Jacobian vanish at a corner, which is harmless.
        for (const Vec2 unit : {unit_corner(n, k), 0.5 * (unit_corner(n, k) + unit_corner(n, next))})
          inverted |= chart.jacobian(unit) < -1e-4 * central;
      }
      if (degenerate)
        refuse_cell(c,
                    "is degenerate or inverted: it has no area, or an edge of no length; correct its nodes "
                    "or mesh again");
      if (inverted)
        refuse_cell(c,
                    "is inverted: it is twisted, not convex or too curved; correct its nodes or mesh again");
    }
  }

  /// Returns the index 4 c + k of a half edge that is side k of cell c.
  [[nodiscard]] int side_of(const HalfEdge& edge) const {
    const Corners& corners = mesh_.cells[edge.cell];
    return 4 * edge.cell +
           static_cast<int>(std::find(corners.begin(), corners.end(), edge.from) - corners.begin());
  }

  /// Pairs the half edges. That gives the outline, the orientation of the cells, the pieces and the hinges.
  void connect_cells() {
    DisjointSets pieces(count(mesh_.cells));
    std::vector<int> twins(4 * mesh_.cells.size(), -1);
    for (int i = 0; i < count(half_edges_); ++i) {
      const HalfEdge& edge = half_edges_[i];
      int cells_at_edge = 1;
      for (; i + 1 < count(half_edges_) && half_edges_[i + 1].key == edge.key; ++cells_at_edge) {
        const HalfEdge& twin = half_edges_[++i];
        if (twin.from == edge.from || cells_at_edge > 1) refuse_overlap(edge.cell, twin.cell);
        pieces.join(edge.cell, twin.cell);
        twins[side_of(edge)] = side_of(twin);
        twins[side_of(twin)] = side_of(edge);
      }
      if (cells_at_edge == 1) mesh_.edges.push_back({edge.cell, edge.from, edge.to, false});
    }
    orient_quadrilaterals(mesh_.cells, twins);
    std::vector<int> numbers(mesh_.cells.size());
    std::vector<int> vertex_pieces(mesh_.vertices.size(), -1);
    mesh_.piece_count = 0;
    for (int c = 0; c < count(mesh_.cells); ++c) {
      numbers[c] = pieces.find(c) == c ? mesh_.piece_count++ : numbers[pieces.find(c)];
      for (int k = 0; k < corner_count(mesh_.cells[c]); ++k) {
        int& piece = vertex_pieces[mesh_.cells[c][k]];
        if (piece >= 0 && piece != numbers[c])
          mesh_.hinges.push_back({mesh_.vertices[mesh_.cells[c][k]], {piece, numbers[c]}});
        piece = numbers[c];
      }
    }
    if (mesh_.piece_count > 1) mesh_.cell_pieces = std::move(numbers);
  }

  /// Reports two cells on the same side of an edge. The one whose orientation in the input differs from that
  /// of most cells has folded over, and is named first.
  [[noreturn]] void refuse_overlap(int a, int b) const {
    const bool usual = 2 * std::count(clockwise_.begin(), clockwise_.end(), true) > count(clockwise_);
    if (clockwise_[a] == usual) std::swap(a, b);
    refuse_cell(
        a, fmt::format("is inverted or repeated: it overlaps element {}; correct its nodes or mesh again",
                       file_.cells[sources_[b]].number));
  }

  /// Curves the edges of a boundary into arcs about a centre.
  void bend_to_arc(const Arc& arc) {
    for (const int e : mesh_.boundary(body_name_, arc.boundary, source_.arcs_location).edges) {
      const CoarseEdge& edge = mesh_.edges[e];
      const Vec2 from = mesh_.vertices[std::min(edge.from, edge.to)] - arc.center;
      const Vec2 to = mesh_.vertices[std::max(edge.from, edge.to)] - arc.center;
      if (std::abs(norm(from) - norm(to)) > 1e-3 * norm(to - from))
        refuse(source_.arcs_location,
               fmt::format("{} is not a circular arc about {}: two neighbouring nodes lie at the radii "
                           "{:.6g} and {:.6g}; check the centre",
                           in_quotes(arc.boundary), to_text(arc.center), norm(from), norm(to)));
      mesh_.bulges[edge_key(edge.from, edge.to)] = sample_bulge([&](double t) {
        return ((1 - t) * norm(from) + t * norm(to)) *
               direction(std::atan2(from.y, from.x) + t * angle_between(from, to));
      });
      mesh_.centers.erase(edge.cell);
    }
  }

  const InputMesh& file_;
  const MeshSource& source_;
  const std::string& body_name_;
  CoarseMesh mesh_;
  std::vector<int> vertices_;    // the vertex of each input node, or -1
  std::vector<int> nodes_;       // the input node of each vertex
  std::vector<int> sources_;     // the input cell of each cell
  std::vector<bool> clockwise_;  // whether each cell was clockwise in the input
  std::vector<HalfEdge> half_edges_;
};

}  // namespace

CoarseMesh extract_region(const InputMesh& file, const MeshSource& source, const std::string& body_name,
                          Formulation formulation) {
  std::vector<std::string> warnings = file.warnings;
  const std::vector<int> cells = select_cells(file, source, formulation, warnings);
  CoarseMesh mesh = RegionExtractor(file, source, body_name).run(cells).mesh;
  append(mesh.warnings, warnings);
  return mesh;
}

ExtractedRegion extract_shared_region(const SharedMesh& shared_mesh, int body) {
  MORTISE_ASSERT(body < count(shared_mesh.body_cells),
                 "the bodies of a shared mesh come first in the problem");
  MeshSource source;
  source.file = shared_mesh.origin.file;
  check_flat(shared_mesh.mesh, shared_mesh.body_cells[body], shared_mesh.origin.file.string());
  return RegionExtractor(shared_mesh.mesh, source, "").run(shared_mesh.body_cells[body]);
}

}  // namespace mortise

#pragma once

// The current mesh of all bodies as plain arrays: this rank's cells, and the boundary mesh, of which every
// rank has a copy. Bodies share no nodes. A "node" is a local index on this rank, owned nodes first, and an
// "id" is a node's global index. A "boundary node" is an index into the BoundaryMesh.
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "mortise/base/edge_curve.h"
#include "mortise/base/mpi/index_map.h"
#include "mortise/mesh/node_parents.h"

namespace mortise {

/// Identifies a cell block. Each body has two, for its triangles and its quadrilaterals. index() is the
/// block's position in Mesh::blocks and in every other list that is indexed by block.
struct BlockKey {
  int body = 0, corners = 3;

  [[nodiscard]] int index() const { return 2 * body + corners - 3; }
  static BlockKey at(int index) { return {index / 2, 3 + index % 2}; }
  static int count_for(int bodies) { return BlockKey{bodies, 3}.index(); }
};

inline std::array<int, 2> blocks_of(int body) {
  return {BlockKey{body, 3}.index(), BlockKey{body, 4}.index()};
}

inline int cell_node_count(int corners, int degree) { return degree == 1 ? corners : corners == 3 ? 6 : 9; }

/// This rank's cells of one kind in one body. Nodes are in VTK's order: corners anticlockwise, then the
/// middles of the edges, then the centre.
struct CellBlock {
  int body = 0, corners = 0, degree = 0;
  std::vector<int> nodes;         ///< nodes_per_cell() entries for each cell
  std::vector<int> coarse_cells;  ///< the coarse cell that each cell lies in
  /// The TreePosition::path of each cell, filled only in a refinement study. The cells are sorted by coarse
  /// cell, and then by path, depth first.
  std::vector<std::uint64_t> paths{};

  [[nodiscard]] int nodes_per_cell() const { return cell_node_count(corners, degree); }
  /// Returns 0, 1, 2 or 3 for the elements P1, P2, Q1 and Q2, as an index into tables.
  [[nodiscard]] int shape_index() const { return 2 * (corners - 3) + degree - 1; }
  [[nodiscard]] int size() const { return count(coarse_cells); }
  [[nodiscard]] const int* cell(int c) const {
    return &nodes[static_cast<std::size_t>(c) * nodes_per_cell()];
  }
};

/// A node that is constrained to the edge `masters` of a coarser neighbour, at the parameter t in [0, 1].
struct HangingNode {
  int node = 0;
  EdgeNodes masters{};
  double t = 0;
};

struct BoundaryEdge {
  EdgeNodes nodes{};  ///< boundary nodes, with the body on the left
  int body = 0, coarse_edge = 0;
  bool interior = false;    ///< true if it lies inside the body, and not on its outline
  double from = 0, to = 1;  ///< the part of the coarse edge that it covers
};

/// A named coarse vertex, with its boundary node.
struct BoundaryVertex {
  int body = 0, coarse_vertex = 0, coarse_cell = 0, node = 0;
};

/// A boundary node that a support, load or joint addresses as a node of the SharedMesh, or as part of one of
/// its cells.
struct AddressedNode {
  int input_node = -1;  ///< the node of the SharedMesh, or -1 for any node of a cell that is selected whole
  int body = 0, coarse_cell = 0, node = 0;
};

/// The outlines of all bodies, and whatever else supports and loads name. It has O(sqrt N) nodes, and every
/// rank has a copy. Its order does not depend on the number of ranks, so no decision that is made on it does
/// either.
struct BoundaryMesh {
  std::vector<int> ids;                        ///< by boundary node
  std::vector<Vec2> points;                    ///< by boundary node
  std::vector<BoundaryEdge> edges;             ///< sorted by body and coarse edge
  std::vector<BoundaryVertex> vertices;        ///< sorted by body and coarse vertex
  std::vector<AddressedNode> addressed_nodes;  ///< sorted by input node, body and coarse cell

  [[nodiscard]] int size() const { return count(ids); }
  [[nodiscard]] EdgeCurve curve(int edge) const { return {edges[edge].nodes, points}; }
  /// Returns the first entry for a node of the SharedMesh. There is one for each body that shares the node.
  [[nodiscard]] const AddressedNode& addressed_node(int input_node) const {
    const auto found =
        std::partition_point(addressed_nodes.begin(), addressed_nodes.end(),
                             [&](const AddressedNode& a) { return a.input_node < input_node; });
    MORTISE_ASSERT(found != addressed_nodes.end() && found->input_node == input_node,
                   "the problem addresses the node");
    return *found;
  }
  /// Returns all nodes of a cell of the SharedMesh that is selected whole. `cell` is a body and its coarse
  /// cell.
  [[nodiscard]] std::vector<AddressedNode> addressed_nodes_in(std::pair<int, int> cell) const {
    const auto [first, end] = std::equal_range(addressed_nodes.begin(), addressed_nodes.end(),
                                               AddressedNode{-1, cell.first, cell.second, 0},
                                               [](const AddressedNode& a, const AddressedNode& b) {
                                                 return std::tie(a.input_node, a.body, a.coarse_cell) <
                                                        std::tie(b.input_node, b.body, b.coarse_cell);
                                               });
    return {first, end};
  }
  /// Returns the half-open range of the edges that make up a coarse edge.
  [[nodiscard]] std::pair<int, int> edges_of(int body, int coarse_edge) const {
    const auto position = [&](int e) {
      const auto is_before = [&](const BoundaryEdge& edge) {
        return std::pair(edge.body, edge.coarse_edge) < std::pair(body, e);
      };
      return static_cast<int>(std::partition_point(edges.begin(), edges.end(), is_before) - edges.begin());
    };
    return {position(coarse_edge), position(coarse_edge + 1)};
  }
};

/// Links an edge of the boundary mesh to the cell of this rank that it belongs to.
struct EdgeCell {
  int edge = 0, block = 0, cell = 0;
};

class CellSearch;
struct InputCells;

struct Mesh {
  IndexMap nodes;                 ///< local node indices, and their model-wide ids
  std::vector<Vec2> points;       ///< by local node
  std::vector<CellBlock> blocks;  ///< see BlockKey
  std::vector<HangingNode> hanging;
  NodeParentTable node_parents;  ///< by owned node
  BoundaryMesh boundary_mesh;
  std::vector<EdgeCell> edge_cells;
  long long total_cells = 0;  ///< on all ranks together
  /// The node of the SharedMesh at each local node, or -1. Empty if there is no SharedMesh.
  std::vector<int> input_nodes;
  std::shared_ptr<const InputCells> input_cells;     ///< null if there is no SharedMesh
  mutable std::shared_ptr<const CellSearch> search;  ///< see CellSearch::of

  [[nodiscard]] const Communicator& communicator() const { return nodes.communicator(); }
  [[nodiscard]] int body_count() const { return BlockKey::at(count(blocks)).body; }

  /// Returns the sorted ids of those parents of the owned nodes that other ranks own.
  [[nodiscard]] std::vector<int> remote_parents() const;

  /// Interpolates a field with `width` values per local node at the hanging nodes. Not collective, so the
  /// values of ghost masters must be current.
  void interpolate_hanging(double* values, int width) const;
  void interpolate_hanging(std::vector<Vec2>& field) const {
    interpolate_hanging(reinterpret_cast<double*>(field.data()), 2);
  }

  /// Collective: returns a field by boundary node, from a field by local node. Each value is that of the
  /// node's owner. T must consist of doubles.
  template <class T>
  [[nodiscard]] std::vector<T> on_boundary(const std::vector<T>& field) const {
    MORTISE_ASSERT(count(field) >= nodes.owned(), "the field has a value for each owned node");
    std::vector<T> values(boundary_mesh.size());
    for (int s = 0; s < boundary_mesh.size(); ++s)
      if (nodes.ranges().owns(boundary_mesh.ids[s])) values[s] = field[nodes.index(boundary_mesh.ids[s])];
    communicator().reduce_each<double>(values, MPI_SUM);
    return values;
  }

  /// Collective: moves the nodes of the outlines by `shifts`, which is indexed by boundary node. `inside`, if
  /// it is given, returns the displacement of the other nodes. Returns whether each local node has moved.
  std::vector<bool> move_boundary(const std::vector<Vec2>& shifts,
                                  const std::function<Vec2(int body, Vec2 point)>& inside = {});
};

}  // namespace mortise

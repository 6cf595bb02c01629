#pragma once

// A mesh as a reader delivers it, in a form that is the same for all file formats. A "number" is the label
// that the input gives a node or element, and an "index" is its position in the arrays here.
#include <array>
#include <string>
#include <vector>

#include "mortise/base/bulge.h"
#include "mortise/base/index_subset.h"

namespace mortise {

/// What an element's type says about the third dimension.
enum class Idealisation { any, plane, axisymmetric };

struct InputCell {
  long long number = 0;        ///< the element's number in the input, for messages
  int size = 0;                ///< 3, 4, 6, 8 or 9 nodes
  std::array<int, 9> nodes{};  ///< corners, then the middles of the edges, then the centre
  Idealisation idealisation = Idealisation::any;

  [[nodiscard]] int corners() const { return size == 3 || size == 6 ? 3 : 4; }
};

/// An edge, given by the indices of its two end nodes.
using InputEdge = std::array<int, 2>;

/// An element that is no supported cell, such as a beam or a brick, and whose omission would change the
/// solution of a body that contains it.
struct OtherElement {
  std::string location, description;  ///< such as "element 7 is of the 3D type 'C3D8'"
  bool fatal = true;                  ///< if false, the element is left out with a warning
};

/// A named set of nodes, edges or cells. An input has many sets that the problem never uses, so a set stores
/// its error and its warning, which are reported only if it is used.
struct NamedSet {
  std::string name, alias;  ///< the alias is a group's number, or a set's name without its instance
  std::string diagnostic{}, warning{};  ///< complete messages with their location, or empty
};

struct NodeSet : NamedSet {
  std::vector<int> nodes{};  ///< sorted
  bool spans_edges = true;   ///< whether it also stands for the edges between its nodes
};

struct EdgeSet : NamedSet {
  std::vector<InputEdge> edges{};
};

struct CellSet : NamedSet {
  std::vector<int> cells{}, others{};         ///< indices into InputMesh::cells and InputMesh::others
  bool is_region = true, is_boundary = true;  ///< whether its name may select a region, and a boundary
};

/// The nodes, cells and sets of one mesh input. Nodes and cells are indexed from 0.
///
/// Only rank 0 has a whole mesh. Another rank may have a part() of it, and so code that runs on all ranks
/// must use point(), node_number() and cell() in place of the arrays.
struct InputMesh {
  std::vector<Vec2> points;
  std::vector<double> heights;          ///< the z coordinate of each node
  std::vector<long long> node_numbers;  ///< each node's number in the input, for messages
  std::vector<InputCell> cells;
  std::vector<OtherElement> others;
  std::vector<NodeSet> node_sets;
  std::vector<EdgeSet> edge_sets;
  std::vector<CellSet> cell_sets;
  Bulges true_curves;  ///< the exact shapes of curved edges, which only a .geo file gives
  std::vector<std::string> notes, warnings;  ///< for the log
  std::vector<std::string> files;            ///< all files that were read, including the included ones

  IndexSubset stored_nodes, stored_cells;

  [[nodiscard]] int node_count() const { return stored_nodes.whole_size(count(points)); }
  [[nodiscard]] int cell_count() const { return stored_cells.whole_size(count(cells)); }
  [[nodiscard]] Vec2 point(int node) const { return points[stored_nodes.position(node)]; }
  [[nodiscard]] long long node_number(int node) const { return node_numbers[stored_nodes.position(node)]; }
  [[nodiscard]] const InputCell& cell(int index) const { return cells[stored_cells.position(index)]; }

  /// Returns some cells of a whole mesh with their nodes, and some further nodes. It has no sets or curves.
  [[nodiscard]] InputMesh part(const std::vector<int>& some_cells, std::vector<int> further_nodes = {}) const;

  int add_node(long long number, const std::array<double, 3>& position) {
    points.push_back({position[0], position[1]});
    heights.push_back(position[2]);
    node_numbers.push_back(number);
    return static_cast<int>(points.size()) - 1;
  }

  /// Serializes the mesh, to send it to another process of the same program.
  [[nodiscard]] std::string to_bytes() const;
  static InputMesh from_bytes(const std::string& bytes);
  /// These two let cereal serialize the mesh as part of something else.
  template <class Archive>
  [[nodiscard]] std::string save_minimal(const Archive& /*archive*/) const {
    return to_bytes();
  }
  template <class Archive>
  void load_minimal(const Archive& /*archive*/, const std::string& bytes) {
    *this = from_bytes(bytes);
  }
};

}  // namespace mortise

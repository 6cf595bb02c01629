#pragma once

#include <filesystem>
#include <map>

#include "mortise/base/assertion.h"
#include "mortise/model/input_mesh.h"
#include "mortise/model/mesh_items.h"

namespace mortise {

/// One InputMesh that several bodies are cut from, and whose nodes, sides and cells the supports, loads and
/// equations address by index. An Abaqus deck gives one. All load steps share it, and its bodies come first
/// in Problem::bodies.
///
/// Only rank 0 has all of `mesh` and `body_cells`. The other ranks have the cells and nodes that the
/// problem's formulas, interpolated sides and point masses read, and get their own cells when the bodies are
/// distributed.
struct SharedMesh {
  /// A named group of consecutive nodes, within which the node numbers of the input are unique.
  struct Instance {
    std::string name;  ///< empty for the level of the assembly
    int end_of_nodes = 0;
  };
  /// A node that belongs to no cell, and stands for the reference point of a coupling.
  struct ReferenceNode {
    int node = 0, coupling = 0;
  };
  /// Where the mesh came from, and how the input names its nodes. Only the reader, the log and the table of
  /// nodal results use this, and the solution does not depend on it.
  struct Origin {
    std::filesystem::path file;
    std::vector<Instance> instances;
    std::vector<ReferenceNode> reference_nodes;
    /// Maps each coincident node of a collapsed quadrilateral to the node that the cells use in its place.
    std::map<int, int> merged_nodes;
    std::vector<std::string> notes;  ///< for the log
    double reading_seconds = 0;

    [[nodiscard]] const std::string& instance_of(int node) const {
      MORTISE_ASSERT(!instances.empty() && node < instances.back().end_of_nodes, "an instance has the node");
      return std::partition_point(instances.begin(), instances.end(),
                                  [&](const Instance& i) { return i.end_of_nodes <= node; })
          ->name;
    }
  };

  Origin origin;
  InputMesh mesh;
  std::vector<std::vector<int>> body_cells;  ///< the cells of each body, sorted
  /// A seam is an edge that two bodies have in common, given as a side of a cell of each. Each body gets its
  /// own nodes there, and constraints join them.
  std::vector<std::array<CellSide, 2>> seams;
  std::vector<int> shared_nodes;  ///< the corner nodes that belong to several bodies
  std::vector<Equation> equations;
};

}  // namespace mortise

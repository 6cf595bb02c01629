#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "mortise/mesh/bulge.h"

namespace mortise {

struct FileCell {
  long long number = 0;        ///< the element's own, for messages
  int size = 0;                ///< 3, 4, 6, 8 or 9 nodes
  std::array<int, 9> nodes{};  ///< corners, then the middles of the edges, then the centre

  [[nodiscard]] int corners() const { return size == 3 || size == 6 ? 3 : 4; }
};

/// A physical group, set or surface: a region if it has cells, and a boundary of the bodies it touches.
struct Group {
  std::string name, alias;  ///< the alias is a Gmsh group's number, or a set's name without its instance
  std::vector<int> cells;
  std::vector<std::array<int, 2>> edges;
  std::vector<int> nodes;
  /// An Abaqus node set also stands for the edges between its nodes, and an element set for its free faces.
  bool spans_edges = false;
};

/// What a mesh file holds, whatever its format. Nodes and cells are indexed from 0.
struct MeshFile {
  std::vector<Vec2> points;
  std::vector<double> heights;  ///< z, until check_flat() has seen it
  std::vector<FileCell> cells;
  std::vector<Group> groups;
  Bulges true_curves;  ///< of a .geo file
  std::vector<std::string> notes;
  std::vector<std::string> files;  ///< that were read

  /// Refuses a mesh with no cells, or one that does not lie at a constant z.
  void check_flat(const std::string& file);
  [[nodiscard]] std::string to_bytes() const;
  static MeshFile from_bytes(const std::string& bytes);
};

/// Collective: rank 0 reads the file and shares it. `place` is where the user named it.
MeshFile read_mesh_file(const std::filesystem::path& file, const std::string& place);

constexpr std::size_t most_mesh_bytes = std::size_t{4} << 30U;

}  // namespace mortise

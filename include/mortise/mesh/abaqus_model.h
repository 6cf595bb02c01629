#pragma once

// The parts, instances and sets of an Abaqus file, before their numbers and names are resolved.
#include <map>
#include <string>
#include <vector>

#include "mortise/mesh/mesh_file.h"

namespace mortise::abaqus {

using Point = std::array<double, 3>;

struct Element {
  bool is_cell = false;  ///< else a line, whose nodes are its two ends
  std::vector<long long> nodes;
};

enum class SetKind { nodes, elements, element_surface, node_surface };

/// A number, a generated range, or the name of another set.
struct Member {
  std::string instance, set_name;
  long long first = 0, last = 0, step = 1;
  int face = 0;  ///< from 1; 0 for all free faces
};

struct Set {
  std::string name, place;
  std::vector<Member> members;
};

/// A part, an instance, or the level of the assembly.
struct Scope {
  std::string name;
  std::map<long long, Point> nodes;
  std::map<long long, Element> elements;
  std::map<std::pair<SetKind, std::string>, Set> sets;  ///< by lower-case name
};

/// Puts all scopes into one mesh. The first is the assembly, and the others are instances.
MeshFile flatten(const std::vector<Scope>& scopes, const std::string& file);

}  // namespace mortise::abaqus

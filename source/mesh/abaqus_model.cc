#include "mortise/mesh/abaqus_model.h"

#include <fmt/format.h>

#include "mortise/common/containers.h"
#include "mortise/common/faults.h"
#include "mortise/common/text.h"

namespace mortise::abaqus {
namespace {

bool holds_nodes(SetKind kind) { return kind == SetKind::nodes || kind == SetKind::node_surface; }

class Flattener {
 public:
  Flattener(const std::vector<Scope>& scopes, const std::string& file)
      : scopes_(scopes), file_(file), nodes_(scopes.size()), elements_(scopes.size()) {}

  MeshFile run() {
    for (int s = 0; s < count(scopes_); ++s) {
      scope_indices_[lower(scopes_[s].name)] = s;
      const int first_cell = count(mesh_.cells);
      add_nodes_and_elements(s);
      if (s == 0) continue;
      Group instance{scopes_[s].name, "", std::vector<int>(mesh_.cells.size() - first_cell), {}, {}};
      std::iota(instance.cells.begin(), instance.cells.end(), first_cell);
      mesh_.groups.push_back(std::move(instance));
    }
    for (int s = 0; s < count(scopes_); ++s)
      for (const auto& [key, set] : scopes_[s].sets) add_group(s, key.first, set);
    mesh_.check_flat(file_);
    return std::move(mesh_);
  }

 private:
  void add_nodes_and_elements(int s) {
    for (const auto& [number, point] : scopes_[s].nodes) {
      nodes_[s][number] = count(mesh_.points);
      mesh_.points.push_back({point[0], point[1]});
      mesh_.heights.push_back(point[2]);
    }
    for (const auto& [number, element] : scopes_[s].elements) {
      FileCell cell{number, count(element.nodes), {}};
      for (int k = 0; k < cell.size; ++k) {
        const auto node = nodes_[s].find(element.nodes[k]);
        if (node == nodes_[s].end())
          refuse(file_, fmt::format("element {} uses node {}, which is not defined; add it under *NODE",
                                    number, element.nodes[k]));
        cell.nodes[k] = node->second;
      }
      elements_[s][number] = element.is_cell ? count(mesh_.cells) : -1 - count(lines_);
      if (element.is_cell)
        mesh_.cells.push_back(cell);
      else
        lines_.push_back({cell.nodes[0], cell.nodes[1]});
    }
  }

  /// The scope that a member refers to, with any "instance." taken off its name.
  int locate(int s, Member& member, const Set& set) const {
    const std::size_t dot = member.set_name.find('.');
    if (dot != std::string::npos && dot > 0 &&
        scope_indices_.count(lower(member.set_name.substr(0, dot))) > 0) {
      member.instance = member.set_name.substr(0, dot);
      member.set_name.erase(0, dot + 1);
      if (const auto number = parse_number(member.set_name); number && std::abs(*number) < 1e15) {
        member.first = member.last = static_cast<long long>(*number);
        member.set_name.clear();
      }
    }
    if (member.instance.empty()) return s;
    const auto found = scope_indices_.find(lower(member.instance));
    if (found == scope_indices_.end())
      refuse(set.place,
             fmt::format("there is no instance {}; define it with *INSTANCE", in_quotes(member.instance)));
    return found->second;
  }

  /// Indices of nodes, or of elements, with the lines below zero.
  std::vector<int> resolve(int s, SetKind kind, Member member, const Set& set, int depth) {
    s = locate(s, member, set);
    if (!member.set_name.empty()) {
      const auto& sets = scopes_[s].sets;
      const auto found =
          sets.find({holds_nodes(kind) ? SetKind::nodes : SetKind::elements, lower(member.set_name)});
      if (found == sets.end())
        refuse(set.place, fmt::format("{} refers to {}, which is neither a number nor a set; define that set",
                                      in_quotes(set.name), in_quotes(member.set_name)));
      return resolve(s, kind, found->second, depth + 1);
    }
    // Numbers of element types that were passed over, and gaps in a range, select nothing.
    const auto& indices = holds_nodes(kind) ? nodes_[s] : elements_[s];
    std::vector<int> result;
    for (auto it = indices.lower_bound(member.first); it != indices.end() && it->first <= member.last; ++it)
      if ((it->first - member.first) % member.step == 0) result.push_back(it->second);
    if (result.empty() && holds_nodes(kind) && member.first == member.last)
      refuse(set.place, fmt::format("{} holds node {}, which is not defined; add it under *NODE",
                                    in_quotes(set.name), member.first));
    return result;
  }

  const std::vector<int>& resolve(int s, SetKind kind, const Set& set, int depth) {
    if (const auto known = resolved_.find(&set); known != resolved_.end()) return known->second;
    constexpr int deepest = 64;
    if (depth > deepest)
      refuse(set.place, fmt::format("{} contains itself, or sets nest more than {} deep; list its members",
                                    in_quotes(set.name), deepest));
    std::vector<int> indices;
    for (const Member& member : set.members) {
      if (member.instance.empty() && lower(member.set_name) == lower(set.name) && is_plain(s, kind, set))
        continue;
      append(indices, resolve(s, kind, member, set, depth));
      if (indices.size() > 4 * (mesh_.points.size() + mesh_.cells.size() + lines_.size()))
        sort_unique(indices);
    }
    sort_unique(indices);
    return resolved_[&set] = std::move(indices);
  }

  /// A set may name itself to grow; a surface that names a set of its own name means that set.
  [[nodiscard]] bool is_plain(int s, SetKind kind, const Set& set) const {
    const auto found =
        scopes_[s].sets.find({holds_nodes(kind) ? SetKind::nodes : SetKind::elements, lower(set.name)});
    return found != scopes_[s].sets.end() && &found->second == &set;
  }

  void add_elements(Group& group, const std::vector<int>& elements, int face, const Set& set) const {
    for (const int element : elements) {
      if (element < 0) {
        group.edges.push_back(lines_[-1 - element]);
      } else if (face == 0) {
        group.cells.push_back(element);
      } else {
        const FileCell& cell = mesh_.cells[element];
        if (face > cell.corners())
          refuse(set.place, fmt::format("element {} has no face S{}; mend the surface {}", cell.number, face,
                                        in_quotes(set.name)));
        group.edges.push_back({cell.nodes[face - 1], cell.nodes[face % cell.corners()]});
      }
    }
  }

  void add_group(int s, SetKind kind, const Set& set) {
    Group group;
    group.name = s == 0 ? set.name : scopes_[s].name + "." + set.name;
    group.alias = set.name;
    group.spans_edges = true;
    if (holds_nodes(kind))
      group.nodes = resolve(s, kind, set, 0);
    else if (kind == SetKind::elements)
      add_elements(group, resolve(s, kind, set, 0), 0, set);
    else
      for (const Member& member : set.members)
        add_elements(group, resolve(s, kind, member, set, 0), member.face, set);
    mesh_.groups.push_back(std::move(group));
  }

  const std::vector<Scope>& scopes_;
  const std::string& file_;
  MeshFile mesh_;
  std::vector<std::map<long long, int>> nodes_, elements_;
  std::vector<std::array<int, 2>> lines_;
  std::map<std::string, int> scope_indices_;
  std::map<const Set*, std::vector<int>> resolved_;
};

}  // namespace

MeshFile flatten(const std::vector<Scope>& scopes, const std::string& file) {
  return Flattener(scopes, file).run();
}

}  // namespace mortise::abaqus

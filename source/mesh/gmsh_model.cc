#include "mortise/mesh/gmsh_model.h"

#include <map>

#include <fmt/format.h>
#include <gmsh.h>

#include "mortise/common/containers.h"
#include "mortise/common/faults.h"
#include "mortise/common/text.h"

namespace mortise {
namespace {

struct ElementList {
  int size = 0;  // nodes per element
  std::vector<std::size_t> numbers, nodes;
};

class ModelCopier {
 public:
  explicit ModelCopier(const GmshJob& job) : job_(job) {}

  MeshFile copy() {
    copy_nodes();
    gmsh::vectorpair entities;
    gmsh::model::getEntities(entities);
    std::stable_sort(entities.begin(), entities.end(), [](auto a, auto b) { return a.first > b.first; });
    gmsh::vectorpair surface_groups;
    gmsh::model::getPhysicalGroups(surface_groups, 2);
    for (const auto& [dimension, tag] : entities) {
      const std::vector<int> groups = groups_of(dimension, tag);
      // As Gmsh does when it saves: with physical surfaces, the others are left out.
      if (job_.script && dimension == 2 && groups.empty() && !surface_groups.empty()) continue;
      for (const ElementList& list : elements_of(dimension, tag)) {
        copy_elements(dimension, list, groups);
        if (job_.script && dimension == 1) sample_curve(tag, list);
      }
    }
    mesh_.check_flat(job_.named);
    return std::move(mesh_);
  }

 private:
  void copy_nodes() {
    std::vector<std::size_t> tags;
    std::vector<double> xyz;
    std::vector<double> parameters;
    gmsh::model::mesh::getNodes(tags, xyz, parameters, -1, -1, false, false);
    for (std::size_t i = 0; i < tags.size(); ++i) {
      node_indices_[tags[i]] = count(mesh_.points);
      mesh_.points.push_back({xyz[3 * i], xyz[3 * i + 1]});
      mesh_.heights.push_back(xyz[3 * i + 2]);
    }
  }

  std::vector<int> groups_of(int dimension, int entity) {
    std::vector<int> tags;
    if (!job_.version_2)
      gmsh::model::getPhysicalGroupsForEntity(dimension, entity, tags);
    else if (entity != 0)
      tags = {entity};
    for (int& tag : tags) {
      const auto [known, is_new] = group_indices_.insert({{dimension, std::abs(tag)}, count(mesh_.groups)});
      if (is_new) {
        Group group;
        gmsh::model::getPhysicalName(dimension, std::abs(tag), group.name);
        group.alias = std::to_string(std::abs(tag));
        group.name = group.name.empty() ? group.alias : squeeze(group.name);
        mesh_.groups.push_back(group);
      }
      tag = known->second;
    }
    return tags;
  }

  [[nodiscard]] std::vector<ElementList> elements_of(int dimension, int entity) const {
    std::vector<int> types;
    std::vector<std::vector<std::size_t>> numbers;
    std::vector<std::vector<std::size_t>> nodes;
    gmsh::model::mesh::getElements(types, numbers, nodes, dimension, entity);
    std::vector<ElementList> lists;
    for (std::size_t i = 0; i < types.size(); ++i) {
      if (numbers[i].empty()) continue;
      const std::vector<int> supported_cells{2, 3, 9, 10, 16};
      if (dimension == 3)
        refuse(job_.named,
               fmt::format("element {} is 3D; give a 2D mesh of triangles or quadrilaterals", numbers[i][0]));
      if (dimension == 2 && std::count(supported_cells.begin(), supported_cells.end(), types[i]) == 0)
        refuse(job_.named, fmt::format("element {} is of Gmsh type {}; mesh at first or second order",
                                       numbers[i][0], types[i]));
      lists.push_back({static_cast<int>(nodes[i].size() / numbers[i].size()), std::move(numbers[i]),
                       std::move(nodes[i])});
    }
    return lists;
  }

  void copy_elements(int dimension, const ElementList& list, const std::vector<int>& groups) {
    for (std::size_t e = 0; e < list.numbers.size(); ++e) {
      FileCell cell{static_cast<long long>(list.numbers[e]), std::min(list.size, 9), {}};
      for (int k = 0; k < cell.size; ++k) cell.nodes[k] = node_indices_.at(list.nodes[e * list.size + k]);
      const int index = dimension == 2 ? add_cell(cell) : -1;
      for (const int g : groups) {
        if (dimension == 0) mesh_.groups[g].nodes.push_back(cell.nodes[0]);
        if (dimension == 1) mesh_.groups[g].edges.push_back({cell.nodes[0], cell.nodes[1]});
        if (dimension == 2) mesh_.groups[g].cells.push_back(index);
      }
    }
  }

  int add_cell(const FileCell& cell) {
    // Version 2 repeats an element for each of its groups.
    if (job_.version_2) {
      std::array<int, 9> key = cell.nodes;
      std::sort(key.begin(), key.end());
      const auto [known, is_new] = cell_indices_.insert({key, count(mesh_.cells)});
      if (!is_new) return known->second;
    }
    mesh_.cells.push_back(cell);
    return count(mesh_.cells) - 1;
  }

  void sample_curve(int curve, const ElementList& lines) {
    std::string type;
    gmsh::model::getType(1, curve, type);
    if (type == "Line" || starts_with(type, "Discrete")) return;
    std::vector<std::size_t> inner_tags;
    std::vector<double> xyz;
    std::vector<double> inner_parameters;
    gmsh::model::mesh::getNodes(inner_tags, xyz, inner_parameters, 1, curve);
    std::map<int, double> parameters;
    for (std::size_t i = 0; i < inner_parameters.size(); ++i)
      parameters[node_indices_.at(inner_tags[i])] = inner_parameters[i];
    std::vector<double> low;
    std::vector<double> high;
    gmsh::model::getParametrizationBounds(1, curve, low, high);
    const auto at = [&](double u) {
      gmsh::model::getValue(1, curve, {u}, xyz);
      return Vec2{xyz[0], xyz[1]};
    };
    const double opening = norm(at(low[0]) - at(high[0]));
    // The end nodes carry no parameter, and on a closed curve one node is both ends.
    const auto parameter = [&](int node, int neighbour) {
      if (parameters.count(node) > 0) return parameters[node];
      const Vec2 point = mesh_.points[node];
      if (opening < 1e-6 * norm(point - mesh_.points[neighbour]))
        return 2 * parameters[neighbour] < low[0] + high[0] ? low[0] : high[0];
      return norm(at(low[0]) - point) < norm(at(high[0]) - point) ? low[0] : high[0];
    };
    for (std::size_t e = 0; e < lines.numbers.size(); ++e) {
      const int one = node_indices_.at(lines.nodes[e * lines.size]);
      const int other = node_indices_.at(lines.nodes[e * lines.size + 1]);
      const int a = std::min(one, other);
      const int b = std::max(one, other);
      const double from = parameter(a, b);
      const double to = parameter(b, a);
      mesh_.true_curves[edge_key(a, b)] = sample_bulge([&](double t) { return at(from + t * (to - from)); });
    }
  }

  const GmshJob& job_;
  MeshFile mesh_;
  std::unordered_map<std::size_t, int> node_indices_;
  std::map<std::pair<int, int>, int> group_indices_;
  std::map<std::array<int, 9>, int> cell_indices_;
};

void refuse_last_error(const GmshJob& job) {
  std::string error;
  gmsh::logger::getLastError(error);
  if (error.empty()) return;
  refuse(job.named, fmt::format("Gmsh reports: {}; open the file in Gmsh and mend it",
                                squeeze(replace_all(error, job.opened, job.named))));
}

}  // namespace

MeshFile load_gmsh_model(const GmshJob& job) {
  gmsh::initialize(0, nullptr, false);
  gmsh::option::setNumber("General.NumThreads", 1);
  // Version 2 gives a group to each element, but Gmsh would give it to the element's whole entity.
  gmsh::option::setNumber("Mesh.SwitchElementTags", job.version_2 ? 1 : 0);
  try {
    gmsh::open(job.opened);
    refuse_last_error(job);
    std::vector<int> meshed_types;
    gmsh::model::mesh::getElementTypes(meshed_types, 2);
    if (job.script && gmsh::model::getDimension() == 3)
      refuse(job.named, "the geometry has volumes, so it is 3D; give plane surfaces alone");
    if (job.script && meshed_types.empty()) gmsh::model::mesh::generate(2);
    refuse_last_error(job);
    return ModelCopier(job).copy();
  } catch (const InputError&) {
    throw;
  } catch (...) {  // Gmsh throws strings and integers.
    refuse_last_error(job);
    refuse(job.named, "Gmsh cannot read this file; export it again");
  }
}

}  // namespace mortise

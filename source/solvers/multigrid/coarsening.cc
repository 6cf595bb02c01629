#include "mortise/solvers/multigrid/coarsening.h"

#include "mortise/solvers/multigrid/anisotropic/lengthwise_links.h"
#include "mortise/solvers/multigrid/anisotropic/line_level.h"
#include "mortise/solvers/multigrid/anisotropic/slender_bodies.h"
#include "mortise/solvers/multigrid/anisotropic/thin_cells.h"
#include "mortise/solvers/multigrid/coarsener.h"

namespace mortise {
namespace {

/// Describes the level that has the owned local nodes `nodes`. `roles` is indexed by owned unknown, or is
/// empty.
LevelNodes level_nodes(const ConstrainedNodes& map, const std::vector<int>& nodes,
                       const std::vector<Role>& roles) {
  LevelNodes level;
  level.points.reserve(nodes.size());
  level.free.reserve(nodes.size());
  level.always_kept.reserve(nodes.size());
  const int first = map.ranges.first();
  for (const int node : nodes) {
    level.points.push_back(map.position(node));
    level.free.push_back(map.free_components(node));
    const bool is_kept =
        map.is_auxiliary(node) || (!roles.empty() && roles[map.unknowns[node] - first] == Role::always_kept);
    level.always_kept.push_back(is_kept ? 1 : 0);
  }
  return level;
}

/// Collective: converts lines from the ids of unknowns to the rows of the level that has the owned `nodes`.
/// Returns nothing if no rank has a line.
std::optional<Lines> lines_on_level(Lines lines, const ConstrainedNodes& map, const std::vector<int>& nodes) {
  if (map.ranges.communicator.max(lines.size()) == 0) return std::nullopt;
  for (int& member : lines.items) {
    const int node = map.nodes[member - map.ranges.first()];
    MORTISE_ASSERT(std::binary_search(nodes.begin(), nodes.end(), node),
                   "no coarsening removes a node of a tie's line");
    member = sorted_position(nodes, node);
  }
  return lines;
}

}  // namespace

bool has_coarser_meshes(const Mesh& mesh, int at_least) {
  return mesh.communicator().max(mesh.node_parents.last_generation()) >= at_least &&
         !mesh.communicator().any(!mesh.hanging.empty());
}

MeshLevels finest_level(const Mesh& mesh, const ConstrainedNodes& map) {
  MeshLevels levels;
  levels.coarsest = level_nodes(map, map.all_nodes, {});
  levels.has_thin_cells =
      10 * mesh.communicator().sum<long long>(count(find_thin_cells(mesh).connections)) > mesh.total_cells;
  return levels;
}

MeshLevels coarsen(const Mesh& mesh, const ConstrainedNodes& map, const BodyProperties& bodies) {
  const auto& [contrasts, hard, enhanced, stiffening] = bodies;
  MORTISE_ASSERT(count(mesh.blocks) == BlockKey::count_for(count(contrasts)),
                 "there is a contrast for each body");
  MORTISE_ASSERT(hard.size() == contrasts.size(), "there is a flag for each body");
  if (map.ranges.total() < fewest_nodes_to_coarsen) return finest_level(mesh, map);
  LinePlan plan = plan_lines(mesh, map, contrasts, hard, stiffening);
  MeshLevels levels;
  std::vector<int> nodes = map.all_nodes;
  if (has_coarser_meshes(mesh, 1)) {
    Coarsener coarsener(mesh, map, plan.roles, contrasts);
    while (auto prolongator = coarsener.descend()) levels.prolongators.push_back(std::move(*prolongator));
    nodes = coarsener.nodes();
  }
  auto lengthwise_links = find_lengthwise_links(mesh, enhanced, nodes);
  coarsen_lines(plan, map, nodes, levels);
  if (levels.lines) levels.lengthwise_links = std::move(lengthwise_links);
  if (!map.jumps.empty()) levels.auxiliary_nodes = count(nodes) - sorted_position(nodes, count(mesh.points));
  if (map.has_rotations) keep_narrow_bodies(mesh, map, nodes, contrasts, plan.roles);
  levels.coarsest = level_nodes(map, nodes, plan.roles);
  levels.tie_lines = lines_on_level(std::move(plan.tie_lines), map, nodes);
  return levels;
}

}  // namespace mortise

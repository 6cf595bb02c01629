#include "mortise/solvers/multigrid/coarsener.h"

#include "mortise/base/memory.h"
#include "mortise/solvers/multigrid/anisotropic/slender_bodies.h"
#include "mortise/solvers/multigrid/level_nodes.h"
#include "mortise/solvers/multigrid/truncation.h"

namespace mortise {
namespace {

constexpr int not_on_level = -1;

/// Collective: returns the local nodes, together with the parents of the owned ones.
IndexMap find_needed_nodes(const Mesh& mesh) {
  std::vector<int> remote = mesh.remote_parents();
  for (int node = mesh.nodes.owned(); node < mesh.nodes.size(); ++node) remote.push_back(mesh.nodes.id(node));
  return {mesh.nodes.ranges(), remote};
}

/// Returns the boundary node of each of the `needed_nodes`, where there is one.
std::vector<std::optional<int>> find_in_boundary_mesh(const IndexMap& needed_nodes,
                                                      const BoundaryMesh& boundary_mesh) {
  std::vector<std::optional<int>> nodes(needed_nodes.size());
  for (int s = 0; s < boundary_mesh.size(); ++s)
    if (const int node = needed_nodes.index(boundary_mesh.ids[s]); node >= 0) nodes[node] = s;
  return nodes;
}

/// Returns a node's distance from the mean of its parents, divided by its distance from the first parent.
/// That is about the angle by which a curved edge bends there. `points` is indexed like `needed_nodes`.
double bend(const NodeParents& node_parents, int node, const IndexMap& needed_nodes,
            const std::vector<Vec2>& points) {
  const auto arm = [&](int k) { return points[needed_nodes.index(node_parents.parents[k])] - points[node]; };
  Vec2 offset;
  for (int k = 0; k < node_parents.parent_count(); ++k) offset += node_parents.share() * arm(k);
  return norm(offset) / norm(arm(0));
}

/// Collective: returns the generation of each owned node, with 0 for those that must stay. Beside the nodes
/// that `roles` keeps, these are the nodes without which coarser elastic cells would lock: in a slender body,
/// and on a curve of a stiff body, where the mean of the parents does not reproduce a rigid rotation.
std::vector<int> schedule_removals(const Mesh& mesh, const ConstrainedNodes& map,
                                   const IndexMap& needed_nodes, const std::vector<Role>& roles,
                                   const std::vector<double>& contrasts, const std::vector<double>& last) {
  MORTISE_ASSERT(count(roles) == map.ranges.owned(), "there is a role for each owned unknown");
  std::vector<int> generations(mesh.node_parents.size());
  for (int node = 0; node < count(generations); ++node)
    generations[node] = mesh.node_parents[node].generation;
  for (int i = 0; i < count(map.nodes); ++i)
    if (roles[i] != Role::ordinary) generations[map.nodes[i]] = 0;
  if (!map.has_rotations) return generations;

  constexpr double highest_harmless_contrast = 30;
  std::vector<Vec2> points;
  if (largest_contrast(contrasts) > highest_harmless_contrast) {
    points.assign(mesh.points.begin(), mesh.points.begin() + needed_nodes.owned());
    points.resize(needed_nodes.size());
    needed_nodes.update(points.data());
  }
  for (const CellBlock& block : mesh.blocks) {
    const bool stiff = contrasts[block.body] > highest_harmless_contrast;
    if (!stiff && last[block.body] == infinity) continue;
    for (const int node : block.nodes) {
      if (node >= count(generations) || generations[node] == 0) continue;
      if (generations[node] > last[block.body] ||
          (stiff && map.unknowns[node] >= 0 &&
           bend(mesh.node_parents[node], node, needed_nodes, points) > most_bend(contrasts[block.body])))
        generations[node] = 0;
    }
  }
  return generations;
}

/// Collective: returns the parents of each boundary node, with the generation that its owner has scheduled.
std::vector<NodeParents> gather_boundary_parents(const Mesh& mesh, const std::vector<int>& generations) {
  std::vector<NodeParents> node_parents(mesh.boundary_mesh.size());
  for (int s = 0; s < mesh.boundary_mesh.size(); ++s) {
    if (!mesh.nodes.ranges().owns(mesh.boundary_mesh.ids[s])) continue;
    const int node = mesh.nodes.index(mesh.boundary_mesh.ids[s]);
    node_parents[s] = {generations[node], mesh.node_parents[node].parents};
  }
  mesh.communicator().reduce_each<int>(node_parents, MPI_MAX);
  return node_parents;
}

/// Collective: returns, by set node, whether it is an auxiliary unknown that `roles` keeps.
std::vector<bool> gather_kept_auxiliary(const ConstrainedNodes& map, const std::vector<Role>& roles) {
  std::vector<bool> kept(map.constraints.node_count());
  for (int i = count(map.nodes); i < map.ranges.owned(); ++i)
    kept[map.row_of[map.all_nodes[i]]] = roles[i] != Role::ordinary;
  return map.ranges.communicator.on_any_rank(kept);
}

/// Collective: replaces the ids in the columns of a prolongator by local indices. Its only ghosts are then
/// those that its rows refer to.
void use_local_columns(MeshProlongator& p, const OwnershipRanges& ranges) {
  std::vector<int>& columns = p.local.columns;
  const int first = ranges.first();
  const int end = first + ranges.owned();
  std::vector<int> remote;
  for (const int id : columns)
    if (id < first || id >= end) remote.push_back(id);
  p.columns = {ranges, std::move(remote)};
  for (int row = 0; row < p.local.rows() && p.columns.size() > p.columns.owned(); ++row) {
    // The ghosts with lower ids move behind the owned columns, so that the row stays sorted.
    const int begin = p.local.starts[row];
    int owned = begin;
    while (owned < p.local.starts[row + 1] && columns[owned] < first) ++owned;
    int higher = owned;
    while (higher < p.local.starts[row + 1] && columns[higher] < end) ++higher;
    const auto rotate = [&](auto& all) {
      std::rotate(all.begin() + begin, all.begin() + owned, all.begin() + higher);
    };
    rotate(columns);
    rotate(p.local.blocks);
  }
  for (int& column : columns) column = p.columns.index(column);
  for (OffDiagonal& entry : p.off_diagonals) entry.column = p.columns.index(entry.column);
}

}  // namespace

Coarsener::Coarsener(const Mesh& mesh, const ConstrainedNodes& map, const std::vector<Role>& roles,
                     const std::vector<double>& contrasts)
    : mesh_(mesh),
      map_(map),
      needed_nodes_(find_needed_nodes(mesh)),
      boundary_nodes_(find_in_boundary_mesh(needed_nodes_, mesh.boundary_mesh)),
      last_generations_(map.has_rotations ? last_generations(mesh) : std::vector(contrasts.size(), infinity)),
      generations_(schedule_removals(mesh, map, needed_nodes_, roles, contrasts, last_generations_)),
      boundary_parents_(gather_boundary_parents(mesh, generations_)),
      constraints_(map, boundary_parents_, std::min(1e-5, truncation_cutoff(largest_contrast(contrasts)))),
      jumps_(map, boundary_parents_, gather_kept_auxiliary(map, roles), last_generations_),
      nodes_(map.all_nodes) {}

std::optional<MeshProlongator> Coarsener::descend() {
  for (const int s : constraints_.remove(++generation_))
    if (const int id = mesh_.boundary_mesh.ids[s]; mesh_.nodes.ranges().owns(id))
      generations_[mesh_.nodes.index(id)] = 0;
  jumps_.remove(generation_);
  std::vector<int> kept;
  for (const int node : nodes_)
    if (!is_removed(node)) kept.push_back(node);
  const auto coarse = OwnershipRanges::from_local_count(mesh_.communicator(), count(kept));
  const int fine_total = mesh_.communicator().sum(count(nodes_));
  if (fine_total < fewest_nodes_to_coarsen || coarse.total() > 0.7 * fine_total || coarse.total() == 0)
    return std::nullopt;

  const CoarseIds ids = number(kept, coarse.first());
  MeshProlongator prolongator;
  prolongator.local.reserve(nodes_.size(), 5 * nodes_.size() / 2);
  std::vector<Term> row;
  std::vector<Term> jumps;  // The terms of the row whose columns are the DoFs of jumps.
  for (const int node : nodes_) {
    row.clear();
    jumps.clear();
    if (!is_removed(node))
      row.push_back({map_.is_auxiliary(node) ? ids.of_set[map_.row_of[node]] : ids.of_mesh[node], {1, 1}});
    else if (map_.is_auxiliary(node))
      add_jump_parents(node, jumps);
    else
      add_parents(node, ids, row, jumps);
    for (const auto& [dof, motion] : jumps) {
      const int id = ids.of_set[map_.node_of(dof)];
      // The weight in the jump's own component lies on the diagonal of the block, and the other one off it.
      const Vec2 own = map_.has_rotations ? weighted(axes[dof % 2], motion) : motion;
      row.push_back({id, own});
      if (norm(motion - own) > 0)
        prolongator.off_diagonals.push_back({prolongator.local.rows(), id, motion - own});
    }
    add_row(row, prolongator.local);
  }
  use_local_columns(prolongator, coarse);
  release_unused_capacity(prolongator.local.columns);
  release_unused_capacity(prolongator.local.blocks);
  nodes_ = std::move(kept);
  return prolongator;
}

/// Returns whether the latest coarsening removes an owned local node.
bool Coarsener::is_removed(int node) const {
  return generation_ == (map_.is_auxiliary(node) ? jumps_.generation(map_.row_of[node]) : generations_[node]);
}

/// Collective: numbers the `kept` nodes, starting from `first`.
Coarsener::CoarseIds Coarsener::number(const std::vector<int>& kept, int first) const {
  CoarseIds ids{std::vector(needed_nodes_.size(), not_on_level),
                std::vector(map_.constraints.node_count(), not_on_level)};
  for (int i = 0; i < count(kept); ++i) {
    const int node = kept[i];
    (map_.is_auxiliary(node) ? ids.of_set[map_.row_of[node]] : ids.of_mesh[node]) = first + i;
    if (!map_.is_auxiliary(node) && boundary_nodes_[node]) ids.of_set[*boundary_nodes_[node]] = first + i;
  }
  needed_nodes_.update(ids.of_mesh.data());
  mesh_.communicator().reduce_each<int>(ids.of_set, MPI_MAX);
  return ids;
}

/// Appends the interpolation of a removed mesh node to `row`, with the coarse level's ids as columns, and to
/// `jumps`.
void Coarsener::add_parents(int node, const CoarseIds& ids, std::vector<Term>& row,
                            std::vector<Term>& jumps) const {
  const NodeParents& node_parents = mesh_.node_parents[node];
  const Vec2 weight = node_parents.share() * map_.free_components(node);
  for (int k = 0; k < node_parents.parent_count(); ++k) {
    const int parent = needed_nodes_.index(node_parents.parents[k]);
    if (!boundary_nodes_[parent]) {
      row.push_back({ids.of_mesh[parent], weight});
      continue;
    }
    for (const Term& term : constraints_.terms(*boundary_nodes_[parent]))
      row.push_back({ids.of_set[term.column], weighted(weight, term.value)});
    for (const Term& term : jumps_.terms(*boundary_nodes_[parent]))
      jumps.push_back({term.column, weighted(weight, term.value)});
  }
}

/// Appends the interpolation of a removed auxiliary node to `jumps`.
void Coarsener::add_jump_parents(int node, std::vector<Term>& jumps) const {
  const int n = map_.constraints.components();
  for (int c = 0; c < n; ++c)
    for (const auto& [dof, weight] : jumps_.parents(n * map_.row_of[node] + c))
      jumps.push_back({dof, weight * (n == 1 ? Vec2{1, 1} : axes[c])});
}

}  // namespace mortise

#include "mortise/solver/coarsening.h"

#include <unordered_map>

namespace mortise {
namespace {

/// The mean, over a body, of a cell's length over its width. Beyond about this, aggregation does better,
/// since it can coarsen across the cells alone.
constexpr double most_stretch = 3.5;
/// Smaller levels are left to MueLu.
constexpr int fewest_nodes = 1000;

/// Collective: by body.
std::vector<bool> find_stretched_bodies(const Mesh& mesh) {
  std::vector<Vec2> sums(mesh.blocks.size() / 2);  // of stretches, and of cells
  for (const CellBlock& block : mesh.blocks) {
    for (int c = 0; c < block.size(); ++c) {
      const auto corner = [&](int k) { return mesh.points[block.cell(c)[k % block.corners]]; };
      double longest = 0;
      for (int k = 0; k < block.corners; ++k)
        longest = std::max(longest, dot(corner(k + 1) - corner(k), corner(k + 1) - corner(k)));
      const double doubled_area = cross(corner(2) - corner(0), corner(3) - corner(1));
      sums[block.body] += {block.corners == 3 ? longest / doubled_area - 0.5 : 2 * longest / doubled_area, 1};
    }
  }
  parallel::reduce_each<double>(sums, MPI_SUM);
  std::vector<bool> stretched;
  for (const Vec2 sum : sums) stretched.push_back(sum.x > most_stretch * sum.y);
  return stretched;
}

class Coarsener {
 public:
  Coarsener(const Mesh& mesh, const NodeMap& map, const std::vector<bool>& stretched)
      : mesh_(mesh),
        map_(map),
        alive_(map.nodes),
        generations_(mesh.lineage.size()),
        rules_(mesh.skeleton.size()) {
    for (int node = 0; node < count(generations_); ++node) generations_[node] = mesh.lineage[node].generation;
    for (const CellBlock& block : mesh.blocks)
      for (const int node : block.nodes)
        if (stretched[block.body] && node < count(generations_) && generations_[node] >= block.degree)
          generations_[node] = 0;
    share_skeleton();
    std::vector<int> remote;
    for (const int node : alive_)
      for (const int parent : mesh.lineage[node].parents)
        if (parent >= 0 && mesh.nodes.index(parent) < 0) remote.push_back(parent);
    for (int node = mesh.nodes.owned(); node < mesh.nodes.size(); ++node)
      remote.push_back(mesh.nodes.id(node));
    for (const int id : mesh.skeleton.ids)
      if (!mesh.nodes.ranges().owns(id)) remote.push_back(id);
    family_ = Halo(mesh.nodes.ranges(), remote);
    rule_of_.assign(family_.size(), -1);
    for (int s = 0; s < mesh.skeleton.size(); ++s) rule_of_[family_.index(mesh.skeleton.ids[s])] = s;
  }

  /// Adds the next level. False if it would hardly be smaller, or if there is little left to coarsen.
  bool add_level(int generation, MeshLevels& levels) {
    coarsen_rules(generation);
    std::vector<int> kept;
    for (const int node : alive_)
      if (generations_[node] != generation) kept.push_back(node);
    const auto ranges = parallel::Ranges::from_local_count(count(kept));
    const int fine_total = parallel::sum(count(alive_));
    if (fine_total < fewest_nodes || ranges.total() > 0.6 * fine_total || ranges.total() == 0) return false;

    std::vector<int> coarse_ids(family_.size(), -1);
    for (int i = 0; i < count(kept); ++i) coarse_ids[kept[i]] = ranges.first() + i;
    family_.update(coarse_ids.data());
    levels.prolongators.push_back(prolongator(generation, ranges, coarse_ids));
    alive_ = std::move(kept);
    levels.nodes.push_back(level_nodes(mesh_, map_, alive_));
    return true;
  }

  static LevelNodes level_nodes(const Mesh& mesh, const NodeMap& map, const std::vector<int>& nodes) {
    LevelNodes level;
    level.points.reserve(nodes.size());
    level.free.reserve(nodes.size());
    for (const int node : nodes) {
      level.points.push_back(mesh.points[node]);
      level.free.push_back(map.free_components(node));
    }
    return level;
  }

 private:
  /// Every rank gets the skeleton's lineage, and its rules in terms of skeleton nodes.
  void share_skeleton() {
    const Skeleton& skeleton = mesh_.skeleton;
    skeleton_lineage_.resize(skeleton.size());
    std::unordered_map<int, int> by_unknown;
    for (int s = 0; s < skeleton.size(); ++s) {
      by_id_[skeleton.ids[s]] = by_unknown[map_.skeleton_unknowns[s]] = s;
      if (!mesh_.nodes.ranges().owns(skeleton.ids[s])) continue;
      const int node = mesh_.nodes.index(skeleton.ids[s]);
      skeleton_lineage_[s] = {generations_[node], mesh_.lineage[node].parents};
    }
    parallel::reduce_each<int>(skeleton_lineage_, MPI_MAX);
    for (int s = 0; s < skeleton.size(); ++s)
      for (const Term& term : map_.rules[s].terms) rules_[s].push_back({by_unknown[term.column], term.value});
  }

  /// A node that a slave follows, and that would itself be interpolated from a slave, stays on all levels.
  bool must_stay(int s) const {
    const auto& parents = skeleton_lineage_[s].parents;
    return std::any_of(parents.begin(), parents.end(), [&](int id) {
      return id >= 0 && (by_id_.count(id) == 0 || map_.skeleton_tied[by_id_.at(id)]);
    });
  }

  [[nodiscard]] bool is_coarse_slave(int s, int generation) const {
    return map_.skeleton_tied[s] &&
           (skeleton_lineage_[s].generation == 0 || skeleton_lineage_[s].generation > generation);
  }

  /// True if it kept any node, which may then be a coarse slave itself.
  bool keep_needed_nodes(int generation) {
    bool kept = false;
    for (int s = 0; s < count(rules_); ++s) {
      for (int k = 0; k < count(rules_[s]) && is_coarse_slave(s, generation); ++k) {
        const int followed = rules_[s][k].column;
        if (skeleton_lineage_[followed].generation != generation || !must_stay(followed)) continue;
        skeleton_lineage_[followed].generation = 0;
        if (const int id = mesh_.skeleton.ids[followed]; mesh_.nodes.ranges().owns(id))
          generations_[mesh_.nodes.index(id)] = 0;
        kept = true;
      }
    }
    return kept;
  }

  void coarsen_rules(int generation) {
    while (keep_needed_nodes(generation)) {
    }
    for (int s = 0; s < count(rules_); ++s) {
      if (!is_coarse_slave(s, generation)) continue;
      std::vector<Term> terms;
      for (const Term& term : rules_[s]) {
        const Lineage& lineage = skeleton_lineage_[term.column];
        if (lineage.generation != generation) {
          terms.push_back(term);
          continue;
        }
        for (const int id : lineage.parents)
          if (id >= 0)
            terms.push_back(
                {by_id_[id], share(lineage) * weighted(term.value, map_.skeleton_free[by_id_[id]])});
      }
      compress(terms);
      thin_out(terms);
      rules_[s] = std::move(terms);
    }
  }

  static double share(const Lineage& lineage) { return lineage.parents[2] < 0 ? 0.5 : 0.25; }

  /// A preconditioner needs few digits of P, but must keep translations exact.
  static void thin_out(std::vector<Term>& terms) {
    Vec2 dropped;
    const auto end = std::remove_if(terms.begin(), terms.end(), [&](const Term& term) {
      const bool small = norm(term.value) < 1e-5;
      if (small) dropped += term.value;
      return small;
    });
    terms.erase(end, terms.end());
    for (int c = 0; c < 2 && !terms.empty(); ++c) {
      Term& largest = *std::max_element(
          terms.begin(), terms.end(), [&](const Term& a, const Term& b) { return a.value[c] < b.value[c]; });
      if (largest.value[c] > 0) largest.value[c] += dropped[c];
    }
  }

  void add_parents(int node, const std::vector<int>& coarse_ids, std::vector<Term>& row) const {
    const Lineage& lineage = mesh_.lineage[node];
    const Vec2 weight = share(lineage) * map_.free_components(node);
    for (const int id : lineage.parents) {
      if (id < 0) continue;
      const int parent = family_.index(id);
      if (rule_of_[parent] < 0) {
        row.push_back({coarse_ids[parent], weight});
        continue;
      }
      for (const Term& term : rules_[rule_of_[parent]])
        row.push_back(
            {coarse_ids[family_.index(mesh_.skeleton.ids[term.column])], weighted(weight, term.value)});
    }
  }

  Distributed<Vec2> prolongator(int generation, const parallel::Ranges& ranges,
                                const std::vector<int>& coarse_ids) const {
    std::vector<int> remote(coarse_ids.begin() + family_.owned(), coarse_ids.end());
    remote.erase(std::remove(remote.begin(), remote.end(), -1), remote.end());
    Distributed<Vec2> matrix{{ranges, remote}, {}};
    matrix.local.reserve(alive_.size(), 5 * alive_.size() / 2);
    std::vector<Term> row;
    for (const int node : alive_) {
      row.clear();
      if (generations_[node] == generation)
        add_parents(node, coarse_ids, row);
      else
        row.push_back({coarse_ids[node], {1, 1}});
      for (Term& term : row) term.column = matrix.columns.index(term.column);
      compress(row);
      for (const Term& term : row) matrix.local.add(term.column, term.value);
      matrix.local.end_row();
    }
    return matrix;
  }

  const Mesh& mesh_;
  const NodeMap& map_;
  std::vector<int> alive_;                // the owned nodes that are unknowns on the current level
  std::vector<int> generations_;          // by owned node
  std::vector<std::vector<Term>> rules_;  // by skeleton node, over skeleton nodes of the current level
  std::vector<Lineage> skeleton_lineage_;
  std::unordered_map<int, int> by_id_;
  Halo family_;  // the owned nodes, their parents and the skeleton
  std::vector<int> rule_of_;
};

}  // namespace

MeshLevels coarsen(const Mesh& mesh, const NodeMap& map, bool add_levels) {
  const std::vector<bool> stretched = find_stretched_bodies(mesh);
  MeshLevels levels{{Coarsener::level_nodes(mesh, map, map.nodes)},
                    {},
                    std::count(stretched.begin(), stretched.end(), true) > 0};
  const bool has_lineage = std::any_of(mesh.lineage.begin(), mesh.lineage.end(),
                                       [](const Lineage& l) { return l.generation > 0; });
  if (!add_levels) return levels;
  if (parallel::max(has_lineage ? 1 : 0) > 0 && parallel::max(count(mesh.hanging)) == 0) {
    Coarsener coarsener(mesh, map, stretched);
    for (int generation = 1; coarsener.add_level(generation, levels); ++generation) {
    }
  }

  return levels;
}

}  // namespace mortise

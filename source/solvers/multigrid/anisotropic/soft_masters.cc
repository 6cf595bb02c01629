#include "mortise/solvers/multigrid/anisotropic/soft_masters.h"

#include "mortise/mesh/node_bodies.h"
#include "mortise/solvers/multigrid/truncation.h"

namespace mortise {
namespace {

/// Lines help up to this ratio of the slave's modulus to the master's.
constexpr double most_contrast_for_lines = 200;
/// These bound the sum of a master node's weights in the rows of stiff slaves, which is about the number of
/// slave nodes for each master node. Above the second bound a point smoother is enough.
constexpr double least_slave_weight_for_lines = 0.4;
constexpr double most_slave_weight = 1.5;
/// Where a chain passes from one rank to another, this many nodes on each side are kept on all levels.
constexpr int overlap = 12;

enum class Treatment { none, line, always_kept };

/// Collective: returns the treatment of each boundary node.
std::vector<Treatment> choose_treatments(const Mesh& mesh, const ConstrainedNodes& map,
                                         const std::vector<double>& contrasts) {
  const BoundaryMesh& boundary_mesh = mesh.boundary_mesh;
  const auto owner = [&](int s) { return mesh.nodes.ranges().owner(boundary_mesh.ids[s]); };
  std::vector<Treatment> treatments(boundary_mesh.size());
  std::vector<double> moduli;
  for (const int body : boundary_node_bodies(boundary_mesh)) moduli.push_back(body < 0 ? 1 : contrasts[body]);
  std::vector<Vec2> slave_weights(boundary_mesh.size());
  std::vector<double> ratios(boundary_mesh.size());  // The largest ratio of a slave's modulus to its own.
  std::vector<bool> has_remote_slave(boundary_mesh.size());
  for (int s = 0; s < boundary_mesh.size(); ++s) {
    if (moduli[s] < soft_master_contrast || owner(s) != mesh.communicator().rank()) continue;
    for (const Term& term : map.terms(s)) {
      const int master = map.boundary_node_of(term.column);
      if (moduli[s] < soft_master_contrast * moduli[master]) continue;
      slave_weights[master] += term.value;
      ratios[master] = std::max(ratios[master], moduli[s] / moduli[master]);
      // This master moves with the stiff body, and so belongs in one of its aggregates. But an aggregate
      // cannot span two ranks.
      if (norm(term.value) > 0.2 && owner(s) != owner(master)) has_remote_slave[master] = true;
    }
  }
  mesh.communicator().reduce_each<double>(slave_weights, MPI_SUM);
  mesh.communicator().reduce_each<double>(ratios, MPI_MAX);
  has_remote_slave = map.ranges.communicator.on_any_rank(has_remote_slave);
  for (int s = 0; s < boundary_mesh.size(); ++s) {
    if (has_remote_slave[s]) treatments[s] = Treatment::always_kept;
    const double most = std::max(std::abs(slave_weights[s].x), std::abs(slave_weights[s].y));
    if (ratios[s] == 0 || has_remote_slave[s] || most > most_slave_weight) continue;
    const bool too_hard =
        ratios[s] > most_contrast_for_lines || (ratios[s] > 20 && most < least_slave_weight_for_lines);
    treatments[s] = too_hard ? Treatment::always_kept : Treatment::line;
  }
  return treatments;
}

/// Appends the unknowns in those of this rank's rows of T that have large weights. Such a row comes from an
/// equation that is solved for a node with a small coefficient, as under a lug that is narrower than an edge.
/// It couples the other nodes as a penalty would.
void keep_rows_with_large_weights(const ConstrainedNodes& map, std::vector<int>& always_kept) {
  constexpr double most_weight = 4;
  for (int s = 0; s < count(map.boundary_tied); ++s) {
    Vec2 weight;
    for (const Term& term : map.terms(s)) weight += {std::abs(term.value.x), std::abs(term.value.y)};
    if (std::max(weight.x, weight.y) <= most_weight) continue;
    for (const Term& term : map.terms(s))
      if (norm(term.value) > 0.01) always_kept.push_back(term.column);
  }
}

/// Returns the next boundary node along the outline for each, or -1. A sharp corner is no node's successor,
/// so that lines end there. The two sides of a thin body are coupled, and as one line would have a wide band.
std::vector<int> successors(const BoundaryMesh& boundary_mesh) {
  std::vector<Vec2> arriving(boundary_mesh.size());
  const auto chord = [&](const BoundaryEdge& edge) {
    return unit(boundary_mesh.points[edge.nodes[1]] - boundary_mesh.points[edge.nodes[0]]);
  };
  for (const BoundaryEdge& edge : boundary_mesh.edges)
    if (!edge.interior) arriving[edge.nodes[1]] = chord(edge);
  std::vector<bool> is_corner(boundary_mesh.size());
  for (const BoundaryEdge& edge : boundary_mesh.edges)
    if (!edge.interior) is_corner[edge.nodes[0]] = dot(arriving[edge.nodes[0]], chord(edge)) < 0.7;
  std::vector<int> next(boundary_mesh.size(), -1);
  for (const BoundaryEdge& edge : boundary_mesh.edges) {
    if (edge.interior) continue;
    const auto [start, end, middle] = edge.nodes;
    if (middle >= 0) next[start] = middle;
    if (!is_corner[end]) next[middle >= 0 ? middle : start] = end;
  }
  return next;
}

/// Returns the chains of consecutive boundary nodes that need a line, each in its order along the outline.
/// Open chains come first, and then closed loops.
std::vector<std::vector<int>> find_chains(const std::vector<int>& next,
                                          const std::vector<Treatment>& treatments) {
  MORTISE_ASSERT(next.size() == treatments.size(), "both are indexed by boundary node");
  std::vector<bool> waiting(next.size());
  std::vector<bool> follows(next.size());
  for (int s = 0; s < count(next); ++s) {
    waiting[s] = treatments[s] == Treatment::line;
    if (waiting[s] && next[s] >= 0) follows[next[s]] = true;
  }
  std::vector<std::vector<int>> chains;
  for (const bool loops : {false, true}) {
    for (int first = 0; first < count(next); ++first) {
      if (!waiting[first] || (follows[first] && !loops)) continue;
      chains.emplace_back();
      for (int s = first; s >= 0 && waiting[s]; s = next[s]) {
        chains.back().push_back(s);
        waiting[s] = false;
      }
    }
  }
  return chains;
}

}  // namespace

SoftMasters find_soft_masters(const Mesh& mesh, const ConstrainedNodes& map,
                              const std::vector<double>& contrasts) {
  SoftMasters result;
  keep_rows_with_large_weights(map, result.always_kept);
  if (largest_contrast(contrasts) < soft_master_contrast) return result;
  std::vector<Treatment> treatments = choose_treatments(mesh, map, contrasts);
  const auto owner = [&](int s) { return map.ranges.owner(map.boundary_unknowns[s]); };
  for (const std::vector<int>& chain : find_chains(successors(mesh.boundary_mesh), treatments)) {
    for (int k = 1; k < count(chain); ++k)
      if (owner(chain[k - 1]) != owner(chain[k]))
        for (int near = std::max(0, k - overlap); near < std::min(count(chain), k + overlap); ++near)
          treatments[chain[near]] = Treatment::always_kept;
    std::vector<int> line;
    for (const int s : chain)
      if (owner(s) == mesh.communicator().rank()) line.push_back(map.boundary_unknowns[s]);
    if (line.size() > 1) result.lines.add_row(line);
  }
  for (int s = 0; s < count(treatments); ++s)
    if (treatments[s] == Treatment::always_kept && owner(s) == mesh.communicator().rank())
      result.always_kept.push_back(map.boundary_unknowns[s]);
  return result;
}

}  // namespace mortise

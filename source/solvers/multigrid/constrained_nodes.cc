#include "mortise/solvers/multigrid/constrained_nodes.h"

namespace mortise {
namespace {

/// Returns the free jumps of the auxiliary nodes that have no other free DoF.
template <int n>
std::vector<JumpDof> separate_jumps(const ConstraintMap<n>& map) {
  std::vector<int> others(map.constraints.node_count());  // By set node: its free DoFs that are not jumps.
  for (int dof = 0; dof < map.constraints.dof_count(); ++dof) others[dof / n] += map.is_free(dof) ? 1 : 0;
  for (const JumpDof& jump : map.constraints.jumps) others[jump.dof / n] -= map.is_free(jump.dof) ? 1 : 0;
  std::vector<JumpDof> jumps;
  for (const JumpDof& jump : map.constraints.jumps)
    if (map.is_free(jump.dof) && others[jump.dof / n] == 0) jumps.push_back(jump);
  return jumps;
}

/// Returns the terms of a boundary node's row that are in the DoFs of the marked set nodes.
template <int n>
std::vector<Term> terms_in(const std::vector<bool>& marked, int node, const ConstraintMap<n>& map) {
  constexpr double negligible = 1e-8;
  std::vector<Term> terms;
  for (int c = 0; c < n; ++c) {
    if (!map.elimination.is_eliminated(n * node + c)) continue;
    for (const auto& [dof, weight] : map.elimination.row(n * node + c))
      if (marked[dof / n] && map.is_free(dof) && std::abs(weight) > negligible)
        terms.push_back({dof, weight * (n == 1 ? Vec2{1, 1} : axes[c])});
  }
  compress(terms);
  return terms;
}

}  // namespace

template <int n>
ConstrainedNodes::ConstrainedNodes(const ConstraintMap<n>& map)
    : has_rotations(n == 2),
      mesh(map.mesh),
      constraints(map.constraints),
      ranges(map.ranges),
      unknowns(map.unknowns),
      row_of(map.row_of),
      boundary_unknowns(map.set_unknowns),
      all_nodes(map.nodes),
      nodes(map.nodes.data(), map.nodes.data() + map.mesh_unknowns()),
      boundary_tied(map.constraints.boundary_node_count()),
      boundary_jointed(boundary_tied.size()),
      jumps(separate_jumps(map)) {
  const Communicator& communicator = ranges.communicator;
  for (int s = 0; s < constraints.node_count(); ++s)
    set_free_.push_back({map.is_free(n * s) ? 1.0 : 0.0, map.is_free(n * s + n - 1) ? 1.0 : 0.0});
  std::vector<bool> is_jump(constraints.node_count());
  for (const JumpDof& jump : jumps) is_jump[jump.dof / n] = true;
  std::unordered_map<int, int> auxiliary;  // The set node of an unknown.
  for (int s = constraints.boundary_node_count(); s < constraints.node_count(); ++s) {
    if (boundary_unknowns[s] < 0) continue;
    auxiliary[boundary_unknowns[s]] = s;
    if (!is_jump[s]) joint_unknowns.push_back(boundary_unknowns[s]);
  }
  std::vector<int> in_joint_rows;
  std::vector<Term> row;
  const auto add_term = [&](int unknown, const NodeBlock<n>& block) {
    if (auxiliary.count(unknown) == 0 && (block.front() != 0 || block.back() != 0))
      row.push_back({unknown, {block.front(), block.back()}});
  };

  for (int e = 0; e < count(constraints.equations); ++e)
    if (const int pivot = map.elimination.pivot(e);
        pivot >= 0 && constraints.equations[e].remote && !constraints.is_auxiliary(pivot))
      boundary_jointed[pivot / n] = true;
  boundary_jointed = communicator.on_any_rank(boundary_jointed);
  for (int s = 0; s < constraints.boundary_node_count(); ++s) {
    row.clear();
    boundary_nodes_[boundary_unknowns[s]] = s;
    boundary_free.push_back(set_free_[s]);
    if (!map.elimination.has_rows_of(s)) {
      terms_.add_row({});
      jump_terms_.add_row({});
      continue;
    }
    map.for_each_block_of_set_node(s, [&](int unknown, const NodeBlock<n>& block) {
      add_term(unknown, block);
      if (unknown != boundary_unknowns[s]) boundary_tied[s] = true;
      const auto found = auxiliary.find(unknown);
      const bool mixes_components = n == 2 && (block[n - 1] != 0 || block[n * n - n] != 0);
      if (found != auxiliary.end() ? !is_jump[found->second] : mixes_components) boundary_jointed[s] = true;
    });
    terms_.add_row(row);
    jump_terms_.add_row(boundary_jointed[s] || jumps.empty() ? std::vector<Term>()
                                                             : terms_in(is_jump, s, map));
    if (!boundary_jointed[s]) continue;
    boundary_tied[s] = true;
    map.for_each_block_of_set_node(
        s, [&](int unknown, const NodeBlock<n>&) { in_joint_rows.push_back(unknown); });
  }
  sort_unique(in_joint_rows);
  append(joint_unknowns, communicator.gather_all(in_joint_rows));
  sort_unique(joint_unknowns);
  boundary_tied = communicator.on_any_rank(boundary_tied);
  boundary_jointed = communicator.on_any_rank(boundary_jointed);

  while (terms_.size() < constraints.node_count()) terms_.add_row({});
  for (const HangingNode& hanging : constraints.hanging_nodes) {
    row.clear();
    map.for_each_block(hanging.node, add_term);
    compress(row);
    terms_.add_row(row);
  }
}

std::vector<bool> ConstrainedNodes::masters(double least_weight) const {
  std::vector<bool> is_master(boundary_tied.size());
  for (int s = 0; s < count(is_master); ++s)
    for (const Term& term : terms(s))
      if (boundary_tied[s] && norm(term.value) > least_weight)
        is_master[boundary_node_of(term.column)] = true;
  return ranges.communicator.on_any_rank(is_master);
}

template ConstrainedNodes::ConstrainedNodes(const ConstraintMap<1>&);
template ConstrainedNodes::ConstrainedNodes(const ConstraintMap<2>&);

}  // namespace mortise

#include "mortise/constraints/constraint_set.h"

namespace mortise {

ConstraintSet::ConstraintSet(int components, int boundary_nodes)
    : components_(components),
      boundary_nodes_(boundary_nodes),
      dirichlet_(static_cast<std::size_t>(components) * boundary_nodes) {
  MORTISE_ASSERT(components == 1 || components == 2, "a node has one or two unknowns");
}

void ConstraintSet::set_dirichlet(int dof) {
  MORTISE_ASSERT(dof >= 0 && !is_auxiliary(dof), "the DoF belongs to the boundary mesh");
  dirichlet_[dof] = true;
}

int ConstraintSet::add_free_dof(int host) {
  MORTISE_ASSERT(host >= 0 && host < boundary_nodes_, "the host is a node of the boundary mesh");
  const int dof = add_dof(host);
  dirichlet_[dof] = false;
  return dof;
}

int ConstraintSet::add_dof(int host) {
  if (const auto spare = spare_dofs_.extract(host)) return spare.mapped();
  const int dof = dof_count();
  hosts_.push_back(host);
  dirichlet_.resize(dof_count(), true);  // A component that is never handed out stays zero.
  if (components_ == 2) spare_dofs_[host] = dof + 1;
  return dof;
}

int ConstraintSet::add_own_equations(int size) {
  const int first = count(equations);
  MORTISE_ASSERT(first == own_equation_count(), "there is no shared equation yet");
  equations.resize(own_ends_.emplace_back(first + size));
  return first;
}

std::vector<GatheredEquation> ConstraintSet::gather_own_equations(const std::function<bool(int)>& is_wanted,
                                                                  const WorkSplit& work_split) const {
  struct Header {
    int part, index, preferred;
    Source source;
    bool optional, glue, remote;
  };
  std::vector<GatheredEquation> gathered;
  for (int group = 1; group < count(own_ends_); ++group) {
    std::vector<Header> headers;
    SparseRows rows;
    for (int e = own_ends_[group - 1]; e < own_ends_[group]; ++e) {
      if (!is_wanted(e)) continue;
      const auto& [row, source, preferred, optional, glue, remote, avoided] = equations[e];
      MORTISE_ASSERT(preferred.size() <= 1 && avoided.empty(), "an own equation is that of one multiplier");
      headers.push_back(
          {work_split.part, e, preferred.empty() ? -1 : preferred[0], source, optional, glue, remote});
      rows.add_row(row);
    }
    headers = work_split.join(std::move(headers));
    rows = work_split.join(std::move(rows));
    for (int k = 0; k < count(headers); ++k) {
      const auto [part, index, preferred, source, optional, glue, remote] = headers[k];
      gathered.push_back({{rows[k].copy(), source, std::vector<int>(preferred < 0 ? 0 : 1, preferred),
                           optional, glue, remote},
                          part == work_split.part ? index : -1});
    }
  }
  return gathered;
}

SparseRow edge_weights(const EdgeNodes& nodes, double t) {
  const auto shapes = edge_shapes(node_count(nodes), t);
  SparseRow weights;
  for (int k = 0; k < node_count(nodes); ++k)
    if (shapes[k] != 0) weights.push_back({nodes[k], shapes[k]});
  return weights;
}

ConstraintEquation equation_for(int node, Vec2 direction, Source source) {
  ConstraintEquation equation{{}, source};
  add_along(equation.row, node, direction);
  for (const SparseEntry& entry : equation.row) equation.preferred.push_back(entry.column);
  return equation;
}

}  // namespace mortise

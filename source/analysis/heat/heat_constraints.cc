#include "mortise/analysis/heat/heat_constraints.h"

#include <fmt/format.h>

#include "mortise/analysis/step_groups.h"
#include "mortise/base/text.h"
#include "mortise/constraints/tie_matrices.h"
#include "mortise/physics/heat/conduction.h"

namespace mortise {
namespace {

std::optional<double> conductance_of(const Problem& problem, const mortar::Segment& segment) {
  return segment.tie < count(problem.ties) ? problem.ties[segment.tie].conductance : std::nullopt;
}

/// Returns the largest conductivity of the body that has an edge of the boundary mesh.
double conductivity_at(const Model& model, int edge) {
  return largest_conductivity(model.problem, model.mesh.boundary_mesh.edges[edge].body);
}

}  // namespace

HeatConstraints::HeatConstraints(const Model& model, const HeatBoundary& boundary)
    : interface(model.ties.interface), set(1, model.mesh.boundary_mesh.size()), model_(model) {
  const Problem& problem = model.problem;
  for (int t = 0; t < count(interface.traits); ++t) {
    mortar::TieTraits& traits = interface.traits[t];
    traits.has_jump = t < count(problem.ties) && problem.ties[t].conductance;
    traits.special = traits.has_jump || traits.placement;
  }
  std::vector<bool> is_retained;
  for (int node = 0; node < count(boundary.fixed_by); ++node) {
    is_retained.push_back(boundary.fixed_by[node] >= 0 ||
                          (problem.unit_cell && node == model.joints.unit_cell_node));
    if (is_retained.back()) set.set_dirichlet(node);
  }
  set.hanging_nodes = model.mesh.hanging;
  for (const auto& [node, masters] : model.joints.seam_nodes) {
    is_retained[node] = true;
    for (const SparseEntry& master : masters) is_retained[master.column] = true;
  }
  mortar::MortarMatrices matrices = integrate_mortar_matrices(
      interface, make_multipliers(interface, is_retained, problem.settings.mortar.dual));
  add_mortar_equations(interface, matrices, 0, set);
  space = std::move(matrices.space);
  add_tie_jumps();
  for (const auto& [node, masters] : model.joints.seam_nodes) {
    set.equations.push_back({{{node, 1}}, {Source::Kind::seam}, {node}});
    add_scaled(set.equations.back().row, -1, masters);
  }
  add_contacts();
}

/// A jump is the sum of the unknowns of a conductance, and of a unit cell's mean gradient times its period.
void HeatConstraints::add_tie_jumps() {
  const Problem& problem = model_.problem;
  for (int c = 0; c < 2 && problem.unit_cell; ++c) mean_gradient[c] = set.add_dirichlet_dof();
  const auto law_of = [&](const mortar::Segment& segment) -> std::optional<JumpLaw> {
    const std::optional<double> conductance = conductance_of(problem, segment);
    if (!conductance) return std::nullopt;
    return JumpLaw{*conductance, conductivity_at(model_, segment.slave), segment.tie};
  };
  jumps_ = add_jump_dofs(interface, space, law_of, set);
  for (int s = 0; s < count(jumps_); ++s) {
    const mortar::Segment& segment = interface.segments[s];
    const std::optional<Placement>& placement = interface.traits_of(segment).placement;
    for (int c = 0; c < 2 && problem.unit_cell && placement; ++c)
      jumps_[s].push_back({mean_gradient[c], {{placement->shift[c], 0, 0}}});
    for (const mortar::Piece& piece : space.pieces[s]) {
      SparseRow& row = set.equations[piece.multiplier].row;
      for (const JumpFunction& function : jumps_[s])
        for (const mortar::TiePoint& point : interface.points[s])
          row.push_back({function.dof, -piece.shape(point.t) * function.shape(point.t) * point.area});
      if (!jumps_[s].empty()) compress(row);
    }
  }
}

/// The jump across a contact has the basis of its normal direction, with standard multipliers.
void HeatConstraints::add_contacts() {
  const BoundaryMesh& boundary_mesh = model_.mesh.boundary_mesh;
  std::vector<SparseEntry> scaled_dofs;
  for (const auto& [contact, node, pair, has_tangent] : model_.contacts.nodes) {
    const Formula& conductance = model_.problem.contacts[contact].conductance;
    contact_equations_.push_back(conductance.is_zero() ? -1 : count(set.equations));
    scaled_dofs.emplace_back();
    if (conductance.is_zero()) continue;
    scaled_dofs.back() = {set.add_free_dof(node), jump_scale(std::abs(conductance(pair.position)),
                                                             boundary_mesh.curve(pair.slave).size(),
                                                             conductivity_at(model_, pair.slave))};
    set.equations.push_back({{}, {Source::Kind::contact, contact}, {node}});
  }
  for (const ContactEdge& edge : model_.contacts.edges) {
    if (model_.problem.contacts[edge.contact].conductance.is_zero()) continue;
    const std::vector<ContactEdge::Function> basis = edge.basis(0);
    for (const auto& [j, test] : basis) {
      SparseRow& row = set.equations[contact_equations_[j]].row;
      for (const ContactSegment& segment : edge.segments) {
        for (int q = 0; q < count(segment.points); ++q) {
          const PointPair& point = segment.points[q];
          const double weight = test(point.t) * contact_area(model_.problem, boundary_mesh, segment, q);
          add_scaled(row, weight, edge_weights(boundary_mesh.edges[point.slave].nodes, point.t));
          add_scaled(row, -weight, edge_weights(boundary_mesh.edges[point.master].nodes, point.master_t));
          for (const auto& [k, shape] : basis) {
            const double value = shape(point.t) * scaled_dofs[k].value;
            row.push_back({scaled_dofs[k].column, -weight * value});
            set.springs.push_back({scaled_dofs[j].column, scaled_dofs[k].column,
                                   test(point.t) * scaled_dofs[j].value * value *
                                       contact_conductance(model_, edge, segment, q)});
          }
        }
      }
      compress(row);
    }
  }
}

std::vector<double> HeatConstraints::prescribed(const LoadStep& step, const HeatBoundary& boundary) const {
  std::vector<double> values = boundary.temperatures;
  values.resize(set.node_count());
  for (int c = 0; c < 2 && model_.problem.unit_cell; ++c) values[mean_gradient[c]] = step.mean_gradient[c];
  return values;
}

double HeatConstraints::tie_flux(int segment, double t, const std::vector<double>& multipliers) const {
  double sum = 0;
  for (const mortar::Piece& piece : space.pieces[segment])
    sum += multipliers[piece.multiplier] * piece.shape(t);
  return sum;
}

double HeatConstraints::tie_jump(int segment, double t, const std::vector<double>& on_set) const {
  double sum = 0;
  for (const JumpFunction& function : jumps_[segment]) sum += on_set[function.dof] * function.shape(t);
  return sum;
}

double HeatConstraints::contact_flux(const ContactEdge& edge, double t,
                                     const std::vector<double>& multipliers) const {
  double sum = 0;
  for (const auto& [node, shape] : edge.basis(0))
    if (contact_equations_[node] >= 0) sum += multipliers[contact_equations_[node]] * shape(t);
  return sum;
}

double contact_conductance(const Model& model, const ContactEdge& edge, const ContactSegment& segment,
                           int q) {
  const Formula& formula = model.problem.contacts[edge.contact].conductance;
  const Vec2 at = segment.points[q].position;
  const double value = formula(at);
  if (value < 0)
    refuse(formula.location(),
           fmt::format("the conductance is {:g} at {}; give 0 or more", value, to_text(at)));
  return value * contact_area(model.problem, model.mesh.boundary_mesh, segment, q);
}

void check_temperature_is_fixed(const Model& model, const mortar::Segmentation& ties,
                                const HeatBoundary& boundary, Diagnostics& diagnostics) {
  const Problem& problem = model.problem;
  const RigidParts& parts = model.parts;
  const int ground = count(parts.boxes);
  DisjointSets joined(ground + 1);
  const auto of_node = [&](int node) { return std::max(parts.of_boundary_nodes[node], 0); };
  const auto of_edge = [&](int edge) { return of_node(model.mesh.boundary_mesh.edges[edge].nodes[0]); };
  for (const RigidParts::Link& link : parts.links) joined.join(link.first, link.second);
  for (const auto& [node, masters] : model.joints.seam_nodes)
    joined.join(of_node(node), of_node(masters[0].column));
  for (const mortar::Segment& segment : ties.segments)
    if (conductance_of(problem, segment) != 0.0 && !ties.is_sliver(segment))
      joined.join(of_edge(segment.slave), of_edge(segment.master));
  for (const ContactEdge& edge : model.contacts.edges)
    for (const ContactSegment& segment : edge.segments)
      for (int q = 0; q < count(segment.points); ++q)
        if (contact_conductance(model, edge, segment, q) > 0)
          joined.join(of_edge(edge.edge), of_edge(segment.points[q].master));
  for (int node = 0; node < count(boundary.fixed_by); ++node)
    if (boundary.fixed_by[node] >= 0) joined.join(of_node(node), ground);
  for (const HeatBoundary::Point& point : boundary.points)
    if (point.film * point.area > 0) joined.join(of_edge(point.edge), ground);
  if (problem.unit_cell) joined.join(of_node(model.joints.unit_cell_node), ground);

  std::map<int, std::vector<int>> adrift;  // the parts of each group
  for (int part = 0; part < ground; ++part)
    if (joined.find(part) != joined.find(ground)) adrift[joined.find(part)].push_back(part);
  for (const auto& [first, group] : adrift) {
    std::vector<std::string> names;
    for (const int part : group) names.push_back(in_quotes(problem.bodies[parts.bodies_of_parts[part]].name));
    sort_unique(names);
    diagnostics.add(
        problem.bodies[parts.bodies_of_parts[first]].location,
        fmt::format(
            "nothing fixes the temperature of {} around {}; {}", list_names(names),
            to_text(parts.boxes[first].center()),
            problem.unit_cell
                ? "join all bodies of the unit cell by ties that conduct"
                : "add a Heat section with a Temperature or a Film coefficient, or a tie that conducts"));
  }
}

void check_prescribed(const Model& model, const LoadStep& step, const HeatBoundary& boundary,
                      const Elimination& elimination, const std::vector<double>& prescribed) {
  double low = infinity;
  double high = -infinity;
  for (int node = 0; node < count(boundary.fixed_by); ++node) {
    if (boundary.fixed_by[node] < 0) continue;
    low = std::min(low, prescribed[node]);
    high = std::max(high, prescribed[node]);
  }
  for (const ReducedEquation& redundancy : elimination.redundancies()) {
    double residual = 0;
    std::optional<int> node;
    for (const auto& [dof, weight] : redundancy.row) {
      residual += weight * prescribed[dof];
      if (dof < count(boundary.fixed_by) && boundary.fixed_by[dof] >= 0 && std::abs(weight) > 1e-3)
        node = dof;
    }
    // Two meshes interpolate one smooth field differently, so only a gross difference counts.
    if (node && std::abs(residual) > 2e-2 * (high - low) + 1e-9 * std::max(std::abs(low), std::abs(high)))
      refuse(
          step.heat[boundary.fixed_by[*node]].location,
          fmt::format(
              "the temperatures that are prescribed on the two sides of a perfect joint differ near {}; make "
              "them agree, or give the tie a Conductance{}",
              to_text(model.mesh.boundary_mesh.points[*node]), step_suffix(model.problem, step)));
  }
}

}  // namespace mortise

#include "mortise/constraints/restraints.h"

#include "mortise/constraints/contact/round_contacts.h"
#include "mortise/constraints/ties/tie_plan.h"

namespace mortise {
namespace {

/// Returns points of a part of an edge at which the chord's normal is that of the true curve: both ends if
/// the edge is straight, and else the middle of the chord, which is exact for a circle.
std::vector<Vec2> trusted_points(const mortar::Outline& outline, int edge, double from, double to) {
  const EdgeCurve& curve = outline.curve(edge);
  if (outline.is_curved(edge)) return {curve.start + 0.5 * curve.chord};
  return {curve.at(from), curve.at(to)};
}

/// Returns the outward normal (0) or the tangent (1) of an edge's chord.
Vec2 chord_axis(const mortar::Outline& outline, int edge, int direction) {
  const Vec2 tangent = unit(outline.curve(edge).chord);
  return direction == 0 ? -1 * turned_left(tangent) : tangent;
}

}  // namespace

Restraints::Restraints(const Problem& problem, const LoadStep& step, const Bodies& bodies,
                       const BoundaryMesh& boundary_mesh, const Supports& supports,
                       const mortar::Segmentation& segmentation, const Joints& joints,
                       const ContactLayout& contacts)
    : first_pieces(mortise::first_pieces(problem, bodies)) {
  const auto piece = [&](int body, int coarse_cell) {
    return first_pieces[body] + bodies.coarse(body).piece(coarse_cell);
  };
  for (const BoundaryEdge& edge : boundary_mesh.edges)
    edge_pieces.push_back(piece(edge.body, bodies.coarse(edge.body).edges[edge.coarse_edge].cell));
  node_pieces_.resize(boundary_mesh.size());
  for (int e = 0; e < count(boundary_mesh.edges); ++e)
    for (int k = 0; k < node_count(boundary_mesh.edges[e].nodes); ++k)
      node_pieces_[boundary_mesh.edges[e].nodes[k]] = edge_pieces[e];
  for (const AddressedNode& addressed : boundary_mesh.addressed_nodes)
    node_pieces_[addressed.node] = piece(addressed.body, addressed.coarse_cell);
  for (int b = 0; b < count(problem.bodies); ++b)
    for (const auto& [point, pieces] : bodies.coarse(b).hinges)
      for (const Vec2 axis : axes)
        conditions.push_back(
            {{{first_pieces[b] + pieces[0], point, axis}, {first_pieces[b] + pieces[1], point, -1 * axis}}});
  for (int s = 0; s < count(step.supports); ++s) {
    for (const Supports::DirichletNode& supported : supports.nodes(s))
      for (int c = 0; c < 2; ++c)
        if (step.supports[s].displacement.components[c].given())
          conditions.push_back({{{piece(supported.body, supported.coarse_cell),
                                  boundary_mesh.points[supported.node], axes[c]}}});
    if (!step.supports[s].frame)
      add_inclined_support(step.supports[s], supports.edges(s), segmentation.outline);
  }
  for (const InclinedDof& dof : joints.inclined)
    if (step.supports[dof.support].frame)
      conditions.push_back({{{node_pieces_[dof.node], boundary_mesh.points[dof.node], dof.direction}}, true});
  add_ties(problem, segmentation);
  for (int k = 0; k < count(problem.couplings); ++k)
    add_coupling(problem, step, k, boundary_mesh, joints.coupled[k]);
  add_contacts(problem, contacts);
  if (problem.shared_mesh) add_shared_mesh(*problem.shared_mesh, bodies, boundary_mesh, joints);
  for (int c = 0; c < 2 && problem.unit_cell; ++c)
    conditions.push_back(
        {{{edge_pieces[0], boundary_mesh.points[boundary_mesh.edges[0].nodes[0]], axes[c]}}});
}

void Restraints::add_inclined_support(const Support& support, const std::vector<int>& edges,
                                      const mortar::Outline& outline) {
  for (int direction = 0; direction < 2; ++direction)
    for (int k = 0; k < count(edges) && support.inclined.components[direction].given(); ++k)
      for (const Vec2 point : trusted_points(outline, edges[k], 0, 1))
        conditions.push_back(
            {{{edge_pieces[edges[k]], point, chord_axis(outline, edges[k], direction)}}, true});
}

void Restraints::add_ties(const Problem& problem, const mortar::Segmentation& segmentation) {
  for (const mortar::Segment& segment : segmentation.segments) {
    if (segmentation.is_sliver(segment)) continue;
    const int slave = edge_pieces[segment.slave];
    const int master = edge_pieces[segment.master];
    const bool slides = segment.tie < count(problem.ties) && problem.ties[segment.tie].slides();
    const std::optional<Placement>& moved = segmentation.traits_of(segment).placement;
    if (!slides && !moved) {
      rigid_pairs.push_back({slave, master});
      continue;
    }
    const Placement placement = moved.value_or(Placement{});
    for (const Vec2 point : trusted_points(segmentation.outline, segment.slave, segment.from, segment.to)) {
      for (int direction = 0; direction < (slides ? 1 : 2); ++direction) {
        const Vec2 axis = chord_axis(segmentation.outline, segment.slave, direction);
        conditions.push_back(
            {{{slave, point, axis},
              {master, placement.turn_back(point - placement.shift), -1 * placement.turn_back(axis)}},
             true});
      }
    }
  }
}

void Restraints::add_contacts(const Problem& problem, const ContactLayout& contacts) {
  const std::vector<std::optional<Vec2>> centers = find_round_centers(contacts, count(problem.contacts));
  for (const auto& [contact, node, pair, has_tangent] : contacts.nodes) {
    contact_nodes.push_back(node);
    const std::optional<int>& coupling = problem.contacts[contact].obstacle_point;
    for (int direction = 0; direction < (has_tangent ? 2 : 1); ++direction) {
      const Vec2 axis = direction == 0 ? pair.normal : turned_left(pair.normal);
      const Vec2 point = direction == 0 ? centers[contact].value_or(pair.position) : pair.position;
      std::vector<Term> terms{{edge_pieces[pair.slave], point, axis}};
      if (pair.master >= 0) terms.push_back({edge_pieces[pair.master], point, -1 * axis});
      if (coupling) terms.push_back({first_pieces.back() + *coupling, point, -1 * axis});
      conditions.push_back({std::move(terms), true});
    }
  }
}

Restraints::Term Restraints::point_term(int coupling, int component, double factor) const {
  MORTISE_ASSERT(coupling < count(point_boxes), "the coupling has been added");
  const int piece = first_pieces.back() + coupling;
  if (component == 2) return {piece, {}, {}, factor};
  return {piece, point_boxes[coupling].center(), factor * axes[component]};
}

void Restraints::add_coupling(const Problem& problem, const LoadStep& step, int number,
                              const BoundaryMesh& boundary_mesh, const CoupledBoundary& coupled) {
  const Coupling& coupling = problem.couplings[number];
  const int own = first_pieces.back() + number;
  point_boxes.push_back(
      {coupling.point - coupled.radius * axes[0], coupling.point + coupled.radius * axes[0]});
  for (int k = 0; k < 3; ++k)
    if (step.coupling_loads[number].prescribed_displacements[k] || (coupled.axial && k != 1))
      conditions.push_back({{point_term(number, k, k < 2 ? 1 : coupled.radius)}});
  if (coupling.is_fully_rigid())
    for (const int edge : coupled.edges) rigid_pairs.push_back({edge_pieces[edge], own});
  if (coupling.rigid) {
    if (coupling.is_fully_rigid() && coupled.addressed_nodes.empty()) return;
    for (const int node : coupled.nodes) {
      const Vec2 point = boundary_mesh.points[node];
      for (int c = 0; c < 2; ++c)
        if (const Vec2 axis = coupling.frame.axis(point, c); coupling.axes[c])
          conditions.push_back({{{node_pieces_[node], point, axis}, {own, point, -1 * axis}},
                                coupling.frame.center.has_value()});
    }
    return;
  }
  if (coupled.edges.empty()) return;
  const MeanMotion mean(problem, boundary_mesh, coupled.edges);
  for (int k = 0; k < 3; ++k) {
    // The point has the mean motion of the edges. Edges on the axis have no mean, and are refused later.
    // Until then they fix the point.
    const double arm = !(mean.area > 0) ? 1
                       : k < 2          ? cross(coupling.point - mean.centroid, axes[k])
                                        : std::sqrt(mean.inertia / mean.area);
    Condition& condition = conditions.emplace_back(Condition{{point_term(number, k, k < 2 ? -1 : -arm)}});
    for (int i = 0; i < count(mean.shares) && mean.area > 0; ++i) {
      const NodeShare& share = mean.shares[i];
      condition.terms.push_back({node_pieces_[share.node], boundary_mesh.points[share.node],
                                 arm * share.rotation + (k < 2 ? share.translation * axes[k] : Vec2{})});
    }
  }
}

void Restraints::add_shared_mesh(const SharedMesh& shared_mesh, const Bodies& bodies,
                                 const BoundaryMesh& boundary_mesh, const Joints& joints) {
  const auto piece_of = [&](Bodies::Item edge) {
    return edge_pieces[boundary_mesh.edges_of(edge.first, edge.second).first];
  };
  for (const auto& [own, other] : bodies.seam_twins())
    rigid_pairs.push_back({piece_of(own), piece_of(other)});
  for (const auto& [node, masters] : joints.seam_nodes)
    for (const Vec2 axis : axes)
      conditions.push_back({{{node_pieces_[node], boundary_mesh.points[node], axis},
                             {node_pieces_[masters[0].column], boundary_mesh.points[node], -1 * axis}}});
  for (const Equation& equation : shared_mesh.equations) {
    double size = 0;
    for (const Equation::Term& term : equation.terms)
      size = std::max(size,
                      std::abs(term.factor) / (term.component == 2 ? joints.coupled[term.index].radius : 1));
    Condition& condition = conditions.emplace_back();
    for (const auto& [index, of_point, component, factor] : equation.terms) {
      const int node = of_point ? 0 : boundary_mesh.addressed_node(index).node;
      condition.terms.push_back(
          of_point ? point_term(index, component, factor / size)
                   : Term{node_pieces_[node], boundary_mesh.points[node], factor / size * axes[component]});
    }
  }
}

}  // namespace mortise

#include "mortise/constraints/nodal_constraints.h"

#include "mortise/constraints/long_equations.h"
#include "mortise/model/cell_finder.h"
#include "mortise/model/cell_topology.h"

namespace mortise {
namespace {

/// Returns the boundary nodes on a coarse edge, keyed by their parameter along it. The parameters are exact
/// binary fractions, so they can be compared for equality.
std::map<double, int> nodes_along(const BoundaryMesh& boundary_mesh, Bodies::Item coarse) {
  std::map<double, int> nodes;
  for (auto [e, end] = boundary_mesh.edges_of(coarse.first, coarse.second); e < end; ++e) {
    const BoundaryEdge& edge = boundary_mesh.edges[e];
    for (int k = 0; k < node_count(edge.nodes); ++k)
      nodes[edge.from + edge_node_parameters[k] * (edge.to - edge.from)] = edge.nodes[k];
  }
  return nodes;
}

/// Returns the boundary nodes and weights that interpolate a field at the parameter t of a coarse edge.
SparseRow weights_at(const BoundaryMesh& boundary_mesh, Bodies::Item coarse, double t) {
  const auto [first, end] = boundary_mesh.edges_of(coarse.first, coarse.second);
  const BoundaryEdge& edge =
      *std::partition_point(boundary_mesh.edges.begin() + first, boundary_mesh.edges.begin() + end - 1,
                            [&](const BoundaryEdge& e) { return e.to < t; });
  return edge_weights(edge.nodes, (t - edge.from) / (edge.to - edge.from));
}

/// A node that refinement or Degree = 2 has added. Its displacement along `direction` is interpolated from
/// `masters`, which are nodes of the input mesh.
struct InterpolatedNode {
  int node = 0;
  Vec2 direction;
  SparseRow masters;
};

std::vector<InterpolatedNode> nodes_added_to_side(const Problem& problem, const Bodies& bodies,
                                                  const BoundaryMesh& boundary_mesh,
                                                  const InterpolatedSide& interpolated_side) {
  const Bodies::Item coarse = bodies.shared_mesh_index().edge(interpolated_side.side);
  const std::map<double, int> nodes = nodes_along(boundary_mesh, coarse);
  const int size = count(interpolated_side.directions);
  const int master_count = problem.bodies[coarse.first].degree == 2 ? size : 2;
  const InputMesh& file = problem.shared_mesh->mesh;
  const EdgeNodes ends = side_nodes(file, interpolated_side.side);
  const Vec2 chord = file.point(ends[1]) - file.point(ends[0]);
  const bool reversed = dot(chord, boundary_mesh.points[nodes.at(1)] - boundary_mesh.points[nodes.at(0)]) < 0;
  std::vector<InterpolatedNode> added;
  for (const auto& [t, node] : nodes) {
    if (std::count(edge_node_parameters.begin(), edge_node_parameters.begin() + master_count, t) > 0)
      continue;
    // A straight side has one direction, so that a constant pressure on it is carried exactly.
    const double along = size == 2 ? 0.5 : reversed ? 1 - t : t;
    InterpolatedNode& next = added.emplace_back(InterpolatedNode{
        node, unit(interpolate({0, 1, size == 2 ? -1 : 2}, interpolated_side.directions, along)), {}});
    for (int k = 0; k < master_count; ++k)
      next.masters.push_back({nodes.at(edge_node_parameters[k]), edge_shapes(master_count, t)[k]});
  }
  return added;
}

std::vector<InterpolatedNode> nodes_added_to_cell(const Problem& problem, const Bodies& bodies,
                                                  const BoundaryMesh& boundary_mesh,
                                                  const InterpolatedSide& interpolated_side) {
  const InputMesh& file = problem.shared_mesh->mesh;
  const InputCell& cell = file.cell(interpolated_side.side.cell);
  const Bodies::Item coarse = bodies.shared_mesh_index().cell(interpolated_side.side.cell);
  const std::vector<AddressedNode> addressed_nodes = boundary_mesh.addressed_nodes_in(coarse);
  const int corners = cell.corners();
  const int size = problem.bodies[coarse.first].degree == 2 ? cell.size : corners;
  std::vector<int> masters;
  for (int k = 0; k < size; ++k) {
    const auto is_nearer = [&, point = file.point(cell.nodes[k])](const auto& a, const auto& b) {
      return norm(boundary_mesh.points[a.node] - point) < norm(boundary_mesh.points[b.node] - point);
    };
    masters.push_back(std::min_element(addressed_nodes.begin(), addressed_nodes.end(), is_nearer)->node);
  }
  std::vector<InterpolatedNode> added;
  for (const AddressedNode& addressed : addressed_nodes) {
    if (std::count(masters.begin(), masters.end(), addressed.node) > 0) continue;
    const CellPosition position =
        position_in_cell(file, interpolated_side.side.cell, boundary_mesh.points[addressed.node]);
    InterpolatedNode& next = added.emplace_back(InterpolatedNode{addressed.node, {}, {}});
    for (int k = 0; k < cell.size; ++k) {
      if (std::abs(position.weights[k]) < 1e-12) continue;
      next.direction += position.weights[k] * interpolated_side.directions[k];
      // Degree = 1 has no node in the middle of a side, so its ends share that weight.
      if (k < size) next.masters.push_back({masters[k], position.weights[k]});
      for (int end = 0; end < 2 && k >= size; ++end)
        next.masters.push_back({masters[(k + end) % corners], position.weights[k] / 2});
    }
    next.direction = unit(next.direction);
  }
  return added;
}

}  // namespace

std::vector<SeamNode> find_seam_nodes(const Problem& problem, const Bodies& bodies,
                                      const BoundaryMesh& boundary_mesh, const BodyModulus& modulus) {
  const auto is_softer = [&](int a, int b) {
    const auto stiffness = [&](int body) { return modulus(body) * problem.bodies[body].depth.thickness; };
    return std::pair(stiffness(a), b) < std::pair(stiffness(b), a);
  };
  std::vector<SeamNode> result;
  for (const int shared : problem.shared_mesh->shared_nodes) {
    const AddressedNode* first = &boundary_mesh.addressed_node(shared);
    const AddressedNode* end = std::find_if(first, &boundary_mesh.addressed_nodes.back() + 1,
                                            [&](const AddressedNode& a) { return a.input_node != shared; });
    const AddressedNode* master = std::max_element(
        first, end,
        [&](const AddressedNode& a, const AddressedNode& b) { return is_softer(a.body, b.body); });
    for (const AddressedNode* copy = first; copy != end; ++copy)
      if (copy != master) result.push_back({copy->node, {{master->node, 1}}});
  }
  for (const auto& [own, other] : bodies.seam_twins()) {
    for (const auto& [t, node] : nodes_along(boundary_mesh, own)) {
      SparseRow masters = weights_at(boundary_mesh, other, 1 - t);
      if (t > 0 && t < 1 && (masters.size() > 1 || is_softer(own.first, other.first)))
        result.push_back({node, std::move(masters)});
    }
  }
  return result;
}

std::vector<ConstraintEquation> seam_constraints(const std::vector<SeamNode>& seam_nodes) {
  std::vector<ConstraintEquation> list;
  for (const auto& [node, masters] : seam_nodes) {
    for (int c = 0; c < 2; ++c) {
      ConstraintEquation& constraint = list.emplace_back(equation_for(node, axes[c], {Source::Kind::seam}));
      for (const auto& [master, weight] : masters) constraint.row.push_back({2 * master + c, -weight});
    }
  }
  return list;
}

std::vector<ConstraintEquation> interpolation_constraints(const Problem& problem, const LoadStep& step,
                                                          const Bodies& bodies,
                                                          const BoundaryMesh& boundary_mesh,
                                                          std::vector<std::vector<Vec2>>& directions) {
  std::vector<ConstraintEquation> list;
  for (const InterpolatedSide& interpolated_side : step.interpolated_sides) {
    for (const auto& [node, direction, masters] :
         interpolated_side.side.number == InterpolatedSide::whole_cell
             ? nodes_added_to_cell(problem, bodies, boundary_mesh, interpolated_side)
             : nodes_added_to_side(problem, bodies, boundary_mesh, interpolated_side)) {
      // On an arc the direction of a support at a new node differs a little from the one that is
      // interpolated.
      std::vector<Vec2>& known = directions[node];
      const auto differs = [&](Vec2 other) { return std::abs(cross(known[0], other)) > 0.5; };
      if (!known.empty() && (!differs(direction) || std::any_of(known.begin(), known.end(), differs)))
        continue;
      known.push_back(direction);
      ConstraintEquation& constraint =
          list.emplace_back(equation_for(node, direction, {Source::Kind::interpolated_side}));
      for (const auto& [master, weight] : masters) add_along(constraint.row, master, direction, -weight);
    }
  }
  return list;
}

void add_equation_constraints(const SharedMesh& shared_mesh, const BoundaryMesh& boundary_mesh,
                              const std::vector<RigidMotion>& points, ConstraintSet& constraints) {
  BranchSums branches(constraints);
  for (int e = 0; e < count(shared_mesh.equations); ++e) {
    const Equation& equation = shared_mesh.equations[e];
    ConstraintEquation whole{{}, {Source::Kind::equation, e}};
    whole.remote = true;
    SparseRow of_nodes;
    for (const auto& [index, of_point, component, factor] : equation.terms) {
      if (of_point)
        whole.row.push_back(
            {points[index].dofs[component], component == 2 ? factor / points[index].radius : factor});
      else
        of_nodes.push_back({2 * boundary_mesh.addressed_node(index).node + component, factor});
    }
    // An equation that defines a free point couples no nodes, however long it is.
    const bool defines_point = equation.terms[0].of_point && !constraints.is_dirichlet(whole.row[0].column);
    if (!defines_point) of_nodes = branches.shorten(of_nodes, whole.source);
    whole.row.insert(equation.terms[0].of_point ? whole.row.end() : whole.row.begin(), of_nodes.begin(),
                     of_nodes.end());
    if (whole.row.empty()) continue;
    whole.preferred = {whole.row[0].column};
    constraints.equations.push_back(std::move(whole));
  }
}

}  // namespace mortise

// The error estimator of heat_results.h. It has the terms of that for the displacements, with the flux for
// the stress.
#include "mortise/analysis/heat/heat_constraints.h"
#include "mortise/analysis/heat/heat_results.h"

namespace mortise {
namespace {

/// Returns w = 1 / (12 p^2 k). A residual r adds w h^2 r^2 on a cell of size h, and w h r^2 on an edge.
double residual_weight(const Problem& problem, int body) {
  const std::array<double, 3>& k = *problem.material_of(body).conductivity;
  return 1 / (12.0 * std::pow(problem.bodies[body].degree, 2) * std::sqrt(k[0] * k[1]));
}

/// Returns the energy of the difference between the smoothed flux and the cell's own, plus the residual
/// source - div q.
double cell_error(const HeatSolution& solution, const ConductionLaw& law, const CellValues& values,
                  double weight) {
  const std::array<Vec2, most_cell_nodes> own = nodal_fluxes(law, values, solution.temperature);
  const Formula& source = solution.step.body_loads[values.block().body].heat_source;
  double area = 0;
  double recovery_error = 0;
  double squared_residual = 0;
  for (int q = 0; q < values.n_quadrature_points(); ++q) {
    const Vec2 position = values.quadrature_point(q);
    Vec2 flux;
    double residual = source(position);
    for (int k = 0; k < values.n_nodes(); ++k) {
      flux += values.shape_value(k, q) * own[k];
      residual -= dot(own[k], values.shape_grad(k, q));
    }
    if (solution.model.problem.depth.axisymmetric) residual -= flux.x / position.x;
    const Vec2 difference = values.function_value(solution.flux, q) - flux;
    const double volume = law.volume(values, q);
    area += values.JxW(q);
    recovery_error += volume * dot(difference, law.at(position).inverse().times(difference));
    squared_residual += volume * residual * residual;
  }
  return recovery_error + area * weight * squared_residual;
}

/// Collective: returns the squared errors by edge of the boundary mesh: the residual of the normal flux, and
/// on slave edges the jump of the temperature that the tie does not allow.
std::vector<double> edge_errors(const HeatSolution& solution) {
  const Model& model = solution.model;
  const Problem& problem = model.problem;
  const BoundaryMesh& boundary_mesh = model.mesh.boundary_mesh;
  const HeatConstraints& constraints = *solution.constraints;
  std::vector<double> squares(boundary_mesh.edges.size());
  // Several conditions may act on parts of one edge, so the residual is summed as its moments against the
  // shape functions.
  std::vector<std::array<double, 3>> moments(squares.size());
  const auto add_inflow = [&](int edge, double t, double flow) {
    const std::array<double, 3> shapes = edge_shapes(node_count(boundary_mesh.edges[edge].nodes), t);
    for (int k = 0; k < 3; ++k) moments[edge][k] += shapes[k] * flow;
  };
  const auto temperature = [&](int edge, double t) {
    return interpolate_scalar(boundary_mesh.edges[edge].nodes, solution.on_set, t);
  };
  for (int s = 0; s < count(constraints.interface.segments); ++s) {
    const mortar::Segment& segment = constraints.interface.segments[s];
    const double conductivity =
        std::min(largest_conductivity(problem, boundary_mesh.edges[segment.slave].body),
                 largest_conductivity(problem, boundary_mesh.edges[segment.master].body));
    for (const mortar::TiePoint& point : constraints.interface.points[s]) {
      const double flow = point.area * constraints.tie_flux(s, point.t, solution.multipliers);
      add_inflow(segment.slave, point.t, -flow);
      add_inflow(segment.master, point.master_t, flow);
      const double jump = temperature(segment.slave, point.t) - temperature(segment.master, point.master_t) -
                          constraints.tie_jump(s, point.t, solution.on_set);
      squares[segment.slave] +=
          conductivity / boundary_mesh.curve(segment.slave).size() * jump * jump * point.area;
    }
  }
  model.mesh.communicator().reduce_each<double>(moments, MPI_SUM);
  model.mesh.communicator().reduce_each<double>(squares, MPI_SUM);
  for (const HeatBoundary::Point& point : solution.boundary.points)
    add_inflow(point.edge, point.t,
               point.area * (point.supply - point.film * temperature(point.edge, point.t)));
  for (const ContactEdge& edge : model.contacts.edges) {
    for (const ContactSegment& segment : edge.segments) {
      for (int q = 0; q < count(segment.points) && segment.points[q].master >= 0; ++q) {
        const PointPair& point = segment.points[q];
        const double flow = contact_area(problem, boundary_mesh, segment, q) *
                            constraints.contact_flux(edge, point.t, solution.multipliers);
        add_inflow(point.slave, point.t, -flow);
        add_inflow(point.master, point.master_t, flow);
      }
    }
  }

  std::vector<bool> is_seam(squares.size());
  for (const int edge : model.joints.seam_edges) is_seam[edge] = true;
  const std::vector<Vec2> flux = model.mesh.on_boundary(solution.flux);
  for (const EdgeCell& own : model.mesh.edge_cells) {
    const BoundaryEdge& edge = boundary_mesh.edges[own.edge];
    if (edge.interior || is_seam[own.edge] ||
        (solution.boundary.fixed_by[edge.nodes[0]] >= 0 && solution.boundary.fixed_by[edge.nodes[1]] >= 0))
      continue;
    const EdgeCurve curve = boundary_mesh.curve(own.edge);
    double area = 0;
    for (const auto& [t, weight] : line_quadrature) {
      const double part = weight * norm(curve.tangent(t)) * problem.bodies[edge.body].depth.at(curve.at(t));
      add_inflow(own.edge, t, part * dot(interpolate(edge.nodes, flux, t), curve.normal(t)));
      area += part;
    }
    // The lumped mass matrix of the edge turns the moments into the integral of the squared residual.
    const std::array<double, 3> shares =
        node_count(edge.nodes) == 2 ? std::array{0.5, 0.5, 1.0} : std::array{1 / 6.0, 1 / 6.0, 2 / 3.0};
    for (int k = 0; k < 3 && area > 0; ++k)
      squares[own.edge] += curve.size() * residual_weight(problem, edge.body) *
                           std::pow(moments[own.edge][k], 2) / (shares[k] * area);
  }
  return squares;
}

}  // namespace

Indicator estimate_heat_error(const HeatSolution& solution, double energy) {
  const Problem& problem = solution.model.problem;
  const Mesh& mesh = solution.model.mesh;
  Indicator indicator;
  for (const CellBlock& block : mesh.blocks) {
    const ConductionLaw law(problem, block.body);
    const double weight = residual_weight(problem, block.body);
    CellValues values(mesh, block, Element::of(block).standard);
    std::vector<double>& squares = indicator.squares.emplace_back(block.size());
    for (int c = 0; c < block.size(); ++c) {
      values.reinit(c);
      squares[c] = cell_error(solution, law, values, weight);
    }
  }
  const std::vector<double> edge_squares = edge_errors(solution);
  for (const EdgeCell& own : mesh.edge_cells)
    indicator.squares[own.block][own.cell] += edge_squares[own.edge];
  for (const std::vector<double>& squares : indicator.squares)
    indicator.total += std::accumulate(squares.begin(), squares.end(), 0.0);
  indicator.total = mesh.communicator().sum(indicator.total);
  if (indicator.total > 0)
    indicator.relative_error = std::sqrt(indicator.total / (2 * energy + indicator.total));
  // Without a flow, the relative error would be a ratio of round-off errors.
  if (!solution.balance.is_loaded) indicator.set_zero();
  return indicator;
}

}  // namespace mortise

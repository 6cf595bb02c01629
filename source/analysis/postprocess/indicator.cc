#include "mortise/analysis/postprocess/indicator.h"

#include "mortise/analysis/postprocess/contact_traces.h"

namespace mortise {
namespace {

/// Returns w = 1 / (12 p^2 E). A residual r adds w h^2 |r|^2 on a cell of size h, and w h |r|^2 on an edge.
double residual_weight(const Problem& problem, int body) {
  const Body& part = problem.bodies[body];
  const auto& young = problem.materials[part.material].young;
  return 1 / (12.0 * part.degree * part.degree * std::sqrt(young[0] * young[1]));
}

/// The force of inertia per volume in a mode of vibration, which is the density times omega^2 times the
/// displacement. It is zero in a static analysis.
struct Inertia {
  double factor;
  const std::vector<Vec2>& displacements;

  [[nodiscard]] Vec2 force(const CellValues& values, int q) const {
    return factor == 0 ? Vec2{} : factor * values.function_value(displacements, q);
  }
};

/// Returns a cell's squared error: the energy of the difference between the smoothed stress and the cell's
/// own (the recovery error of Zienkiewicz and Zhu), plus the residual of equilibrium, div stress + body
/// force. `weight` is the body's residual_weight().
double cell_error(const CellStresses& cell, const Stresses& smoothed, BodyLaw& law, const Inertia& inertia,
                  double weight) {
  const CellValues& values = cell.values();
  std::array<Voigt, most_cell_nodes> own;
  for (int k = 0; k < values.n_nodes(); ++k) own[k] = cell.stress(k);
  double area = 0;
  double recovery_error = 0;
  double squared_residual = 0;
  for (int q = 0; q < values.n_quadrature_points(); ++q) {
    const Vec2 position = values.quadrature_point(q);
    Voigt stress{};
    Vec2 residual = law.body_force(values, q) + inertia.force(values, q);
    for (int k = 0; k < values.n_nodes(); ++k) {
      stress += values.shape_value(k, q) * own[k];
      residual += traction(own[k], values.shape_grad(k, q));
    }
    residual += law.hoop_factor(position) * Vec2{stress[0] - stress[2], stress[3]};
    const Voigt difference = values.function_value(smoothed.stress, q) - stress;
    const double volume = law.volume(values, q);
    area += values.JxW(q);
    recovery_error += volume * dot(difference, law.at(position).compliance(difference));
    squared_residual += volume * dot(residual, residual);
  }
  return recovery_error + area * weight * squared_residual;
}

/// Returns cell_error() for a linear triangle with a one-point rule, whose own stress is constant. That rule
/// cannot integrate the quadratic recovery error, but the midpoints of the three edges do so exactly.
double constant_stress_cell_error(const CellStresses& cell, const Stresses& smoothed, BodyLaw& law,
                                  const Inertia& inertia, double weight) {
  const CellValues& values = cell.values();
  const SymmetricMap& compliance = law.at(values.quadrature_point(0)).compliance;
  const Voigt own = cell.stress(0);
  double recovery_error = 0;
  for (int k = 0; k < 3; ++k) {
    const Voigt difference =
        0.5 * (smoothed.stress[values.node(k)] + smoothed.stress[values.node((k + 1) % 3)]) - own;
    recovery_error += dot(difference, compliance(difference));
  }
  const Vec2 force = law.body_force(values, 0) + inertia.force(values, 0);
  return law.volume(values, 0) * (recovery_error / 3 + values.JxW(0) * weight * dot(force, force));
}

/// Computes the squared errors on the edges of the boundary mesh: the residual of the traction, and on slave
/// edges the jump of the displacement across a tie, or the violation of a contact.
class EdgeErrors {
 public:
  /// Collective. It already adds the errors on the ties of all ranks.
  EdgeErrors(const Solution& solution, const Stresses& stresses)
      : solution_(solution),
        boundary_mesh_(solution.mesh.boundary_mesh),
        stress_(solution.mesh.on_boundary(stresses.stress)),
        squares_(boundary_mesh_.edges.size()),
        tied_lengths_(boundary_mesh_.edges.size()),
        constrained_directions_(boundary_mesh_.edges.size()),
        constrained_components_(boundary_mesh_.edges.size()) {
    for (const Solution::Term& term : solution.solved_terms()) add_supports(*term.solution);
    for (const CoupledBoundary& coupled : solution.joints.coupled)
      for (const int edge : coupled.edges) constrained_directions_[edge] = {true, true};
    for (const int edge : solution.joints.seam_edges) constrained_directions_[edge] = {true, true};
    std::vector<bool> is_interpolated(boundary_mesh_.size());
    for (const ConstraintEquation& constraint : solution.joints.interpolation)
      for (const SparseEntry& entry : constraint.row) is_interpolated[entry.column / 2] = true;
    for (int e = 0; e < count(boundary_mesh_.edges); ++e)
      if (is_interpolated[boundary_mesh_.edges[e].nodes[0]] &&
          is_interpolated[boundary_mesh_.edges[e].nodes[1]])
        constrained_directions_[e] = {true, true};

    const Communicator& communicator = solution.mesh.communicator();
    communicator.together([&] {
      for (int s = 0; s < count(solution.interface.segments); ++s) add_segment(s);
    });
    communicator.reduce_each<double>(squares_, MPI_SUM);
    communicator.reduce_each<double>(tied_lengths_, MPI_SUM);
  }

  /// Returns the squared errors by edge. Only those of this rank's own edges are complete.
  std::vector<double> compute() {
    const std::vector<ContactSample> values = contact_node_values(solution_);
    for (const ContactEdge& edge : solution_.model.contacts.edges)
      for (const ContactSegment& segment : edge.segments) add_contact_segment(edge, segment, values);
    for (const EdgeCell& own : solution_.mesh.edge_cells) {
      const BoundaryEdge& edge = boundary_mesh_.edges[own.edge];
      if (edge.interior) continue;
      const EdgeCurve curve(edge.nodes, boundary_mesh_.points);
      const double free_length = std::max(0.0, curve.size() - tied_lengths_[own.edge]);
      const Depth& depth = solution_.problem.bodies[edge.body].depth;
      for (const auto& [t, weight] : line_quadrature)
        add_traction_error(own.edge, t, {}, weight * free_length * depth.at(curve.at(t)));
    }
    return squares_;
  }

 private:
  void add_supports(const Solution& solved) {
    for (int s = 0; s < count(solved.step.supports); ++s)
      for (const int edge : solved.supports.edges(s))
        for (int d = 0; d < 2; ++d)
          constrained_directions_[edge][d] |=
              solved.step.supports[s].inclined.components[d].given() || solved.step.supports[s].frame;
    for (int e = 0; e < count(boundary_mesh_.edges); ++e) {
      const EdgeNodes& nodes = boundary_mesh_.edges[e].nodes;
      for (int c = 0; c < 2; ++c)
        constrained_components_[e][c] |=
            solved.supports.support_at(nodes[0], c) >= 0 && solved.supports.support_at(nodes[1], c) >= 0;
    }
  }

  void add_segment(int s) {
    const mortar::Segment& segment = solution_.interface.segments[s];
    const BoundaryEdge& slave = boundary_mesh_.edges[segment.slave];
    const BoundaryEdge& master = boundary_mesh_.edges[segment.master];
    const auto modulus = [&](int body) { return solution_.problem.material_of(body).young[0]; };
    const Placement placement = solution_.interface.traits_of(segment).placement.value_or(Placement{});
    const double slave_size = solution_.interface.outline.curve(segment.slave).size();
    for (const mortar::TiePoint& point : solution_.interface.points[s]) {
      const Vec2 lambda = solution_.lambda(s, point.t, true);
      add_traction_error(segment.slave, point.t, -1 * lambda, point.area);
      add_traction_error(segment.master, point.master_t, placement.turn_back(lambda), point.area);
      tied_lengths_[segment.slave] += point.length;
      tied_lengths_[segment.master] += point.length;
      // The jump counts for the slave edge alone, because only a finer slave side can reduce it.
      Vec2 jump = interpolate(slave.nodes, solution_.boundary_displacements, point.t) -
                  placement.turn(interpolate(master.nodes, solution_.boundary_displacements, point.master_t));
      jump -= solution_.sum([&](const Solution& term) {
        return term.constraints->ties.jump(term.step, s, point, term.boundary_displacements);
      });
      squares_[segment.slave] +=
          std::min(modulus(slave.body), modulus(master.body)) / slave_size * dot(jump, jump) * point.area;
    }
  }

  /// An open part of a contact is a free surface, unless the sides overlap there. Where it presses, any
  /// opening between its nodes is an error too.
  void add_contact_segment(const ContactEdge& edge, const ContactSegment& segment,
                           const std::vector<ContactSample>& values) {
    const Problem& problem = solution_.problem;
    const Contact& contact = problem.contacts[edge.contact];
    const ContactConstraints& constraints = solution_.constraints->contacts;
    for (int q = 0; q < count(segment.points); ++q) {
      const PointPair& pair = segment.points[q];
      const auto [pressure, shear] = contact_traction(edge, pair.t, values);
      const Vec2 on_slave = shear * turned_left(pair.normal) - pressure * pair.normal;
      const double area = constraints.area(segment, q);
      double modulus = problem.material_of(boundary_mesh_.edges[pair.slave].body).young[0];
      add_traction_error(pair.slave, pair.t, on_slave, area);
      tied_lengths_[pair.slave] += segment.weight(q) * edge.length;
      // Across a wide gap the master is larger or smaller than the slave, so only what presses is passed on.
      if (pair.master >= 0 && pressure != 0) {
        add_traction_error(pair.master, pair.master_t, -1 * on_slave, area);
        tied_lengths_[pair.master] += segment.weight(q) * edge.length;
      }
      if (pair.master >= 0)
        modulus = std::min(modulus, problem.material_of(boundary_mesh_.edges[pair.master].body).young[0]);
      const double opening = initial_gap(contact, solution_.step.contact_loads[edge.contact], pair) +
                             pressure / contact.stiffness.value_or(infinity) -
                             dot(pair.normal, constraints.relative_displacement(
                                                  edge.contact, pair, solution_.boundary_displacements));
      squares_[pair.slave] +=
          area * (opening < 0 ? modulus / edge.length * opening * opening
                              : std::min(modulus / edge.length * opening, std::max(pressure, 0.0)) * opening);
    }
  }

  /// Adds the residual of the traction at the parameter t of edge e, but not in its constrained directions.
  void add_traction_error(int e, double t, Vec2 tie_traction, double area) {
    const BoundaryEdge& edge = boundary_mesh_.edges[e];
    const EdgeCurve curve(edge.nodes, boundary_mesh_.points);
    const auto shapes = edge_shapes(node_count(edge.nodes), t);
    Vec2 residual =
        tie_traction + solution_.sum([&](const Solution& term) { return term.loads.traction(e, curve, t); });
    for (int k = 0; k < node_count(edge.nodes); ++k)
      residual -= shapes[k] * traction(stress_[edge.nodes[k]], curve.normal(t));
    for (int c = 0; c < 2; ++c)
      if (constrained_components_[e][c]) residual[c] = 0;
    for (int d = 0; d < 2; ++d)
      if (const Vec2 axis = d == 0 ? curve.normal(t) : turned_left(curve.normal(t));
          constrained_directions_[e][d])
        residual -= dot(residual, axis) * axis;
    squares_[e] +=
        curve.size() * residual_weight(solution_.problem, edge.body) * dot(residual, residual) * area;
  }

  const Solution& solution_;
  const BoundaryMesh& boundary_mesh_;
  std::vector<Voigt> stress_;                   // by node of the boundary mesh
  std::vector<double> squares_, tied_lengths_;  // by edge
  // By edge: whether a support or a joint exerts an unknown traction along the normal, and along the tangent.
  std::vector<std::array<bool, 2>> constrained_directions_;
  std::vector<std::array<bool, 2>> constrained_components_;  // the same along x and y
};

}  // namespace

Indicator estimate_error(const Solution& solution, const Stresses& stresses, double eigenvalue) {
  MORTISE_ASSERT(stresses.stress.size() == solution.mesh.points.size(),
                 "the stresses are those of this mesh");
  Indicator indicator;
  EdgeErrors edges(solution, stresses);
  solution.mesh.communicator().together([&] {
    for (const CellBlock& block : solution.mesh.blocks) {
      BodyLaw law(solution.problem, block.body, solution.body_loads[block.body]);
      auto& squares = indicator.squares.emplace_back(block.size());
      CellStresses cell(solution, block);
      const double weight = residual_weight(solution.problem, block.body);
      const Inertia inertia{eigenvalue * solution.problem.material_of(block.body).density.value_or(0),
                            solution.displacements};
      const auto error_of =
          cell.values().n_quadrature_points() == 1 ? constant_stress_cell_error : cell_error;
      for (int c = 0; c < block.size(); ++c) {
        cell.reinit(c);
        squares[c] = error_of(cell, stresses, law, inertia, weight);
      }
    }
    const std::vector<double> edge_squares = edges.compute();
    for (const EdgeCell& own : solution.mesh.edge_cells)
      indicator.squares[own.block][own.cell] += edge_squares[own.edge];
  });
  for (const auto& squares : indicator.squares)
    indicator.total += std::accumulate(squares.begin(), squares.end(), 0.0);
  indicator.total = solution.mesh.communicator().sum(indicator.total);
  if (indicator.total > 0)
    indicator.relative_error = std::sqrt(indicator.total / (2 * stresses.strain_energy + indicator.total));
  return indicator;
}

void Indicator::set_zero() {
  for (std::vector<double>& block : squares) std::fill(block.begin(), block.end(), 0);
  total = relative_error = 0;
}

void Indicator::add_load_case(const Indicator& other) {
  // Each case counts by its own relative error, since the sizes of their loads are arbitrary.
  const double weight = other.total > 0 ? other.relative_error * other.relative_error / other.total : 0;
  MORTISE_ASSERT(squares.empty() || squares.size() == other.squares.size(), "the load cases share one mesh");
  squares.resize(other.squares.size());
  for (int b = 0; b < count(squares); ++b) {
    squares[b].resize(other.squares[b].size());
    for (int c = 0; c < count(squares[b]); ++c) squares[b][c] += weight * other.squares[b][c];
  }
  total += weight * other.total;
  relative_error = std::max(relative_error, other.relative_error);
}

std::vector<std::vector<bool>> mark_cells(const Indicator& indicator, double fraction,
                                          const Communicator& communicator) {
  // Cells are flagged by whole classes of a logarithmic histogram, each about 10 % wide. So round-off, and
  // with it the number of ranks, does not decide between cells whose errors are equal by symmetry.
  constexpr int classes = 400;
  const auto class_of = [&](double square) {
    return square > 0
               ? static_cast<int>(std::clamp(-9.7 * std::log(square / indicator.total), 0.0, classes - 1.0))
               : classes - 1;
  };
  std::vector<double> sums(classes);
  for (const auto& squares : indicator.squares)
    for (const double square : squares) sums[class_of(square)] += square;
  communicator.reduce_each<double>(sums, MPI_SUM);
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  const int last = indicator.total > 0 ? sorted_position(sums, fraction * indicator.total) : classes;
  std::vector<std::vector<bool>> flags;
  for (const auto& squares : indicator.squares) {
    flags.emplace_back();
    for (const double square : squares) flags.back().push_back(class_of(square) <= last);
  }
  return flags;
}

}  // namespace mortise

#include "mortise/analysis/postprocess/exact_errors.h"

#include "mortise/physics/elasticity/law.h"

namespace mortise {
namespace {

/// Returns the gradients of both components by central differences. `step` must be a small part of the cell,
/// so that no sample crosses a branch cut or a tie.
std::array<Vec2, 2> exact_gradients(const VectorFormula& exact, Vec2 point, double step) {
  std::array<Vec2, 2> gradients;
  for (int d = 0; d < 2; ++d) {
    Vec2 ahead = point;
    Vec2 behind = point;
    ahead[d] += step;
    behind[d] -= step;
    const Vec2 slope = 1 / (ahead[d] - behind[d]) * (exact(ahead) - exact(behind));
    gradients[0][d] = slope.x;
    gradients[1][d] = slope.y;
  }
  return gradients;
}

double squared(Vec2 v) { return dot(v, v); }

/// Returns 2 pi r in an axisymmetric model, and 1 in a plane one, whose norms are per unit thickness.
double norm_weight(const Problem& problem, Vec2 point) {
  return Depth{problem.depth.axisymmetric, 1}.at(point);
}

/// Adds the squares of the L2 norm and the H1 seminorm of the error on the current cell.
void add_cell_errors(const Problem& problem, const std::vector<Vec2>& field, const VectorFormula& formula,
                     const CellValues& values, Errors& squares) {
  for (int q = 0; q < values.n_quadrature_points(); ++q) {
    const Vec2 position = values.quadrature_point(q);
    const Jacobian& jacobian = values.jacobian(q);
    const double weight = values.JxW(q) * norm_weight(problem, position);
    const double width =
        jacobian.determinant() / std::max(norm(jacobian.columns[0]), norm(jacobian.columns[1]));
    const auto gradients = values.function_gradients(field, q);
    const auto exact = exact_gradients(formula, position, 1e-3 * width);
    squares.l2 += weight * squared(values.function_value(field, q) - formula(position));
    squares.h1 += weight * (squared(gradients[0] - exact[0]) + squared(gradients[1] - exact[1]));
  }
}

/// Returns this rank's share of the sum over slave edges of h times the integral of |lambda + sigma n|^2.
/// `solved` is the solved change of temperature by boundary node, or empty.
double squared_traction_error(const Solution& solution, const std::vector<double>& solved) {
  const auto solved_at = [&](int edge, double t) {
    double value = 0;
    for (const auto& [node, weight] : edge_weights(solution.interface.outline.nodes(edge), t))
      value += solved.empty() ? 0 : weight * solved[node];
    return value;
  };
  double sum = 0;
  for (int s = 0; s < count(solution.interface.segments); ++s) {
    const int edge = solution.interface.segments[s].slave;
    const EdgeCurve& curve = solution.interface.outline.curve(edge);
    const int body = solution.interface.outline.edges()[edge].body;
    BodyLaw law(solution.problem, body, solution.body_loads[body]);
    for (const mortar::TiePoint& point : solution.interface.points[s]) {
      // The exact strain may jump across the tie, so it is taken just inside the slave body.
      const double step = 1e-6 * curve.size();
      const Vec2 normal = curve.normal(point.t);
      const Vec2 at = curve.at(point.t) - 1.5 * step * normal;
      const Voigt stress =
          law.stress(law.strain(solution.step.exact(at), exact_gradients(solution.step.exact, at, step), at),
                     at, solved_at(edge, point.t));
      sum += curve.size() * point.length * norm_weight(solution.problem, curve.at(point.t)) *
             squared(solution.lambda(s, point.t) + traction(stress, normal));
    }
  }
  return sum;
}

}  // namespace

Errors field_errors(const Problem& problem, const Mesh& mesh, const std::vector<Vec2>& field,
                    const VectorFormula& exact) {
  const Communicator& communicator = mesh.communicator();
  MORTISE_ASSERT(field.size() == mesh.points.size(), "each local node has a value");
  Errors local;
  communicator.together([&] {
    for (const CellBlock& block : mesh.blocks) {
      CellValues values(mesh, block, Element::of(block).fine);
      for (int c = 0; c < block.size(); ++c) {
        values.reinit(c);
        add_cell_errors(problem, field, exact, values, local);
      }
    }
    for (int node = 0; node < mesh.nodes.owned(); ++node) {
      const Vec2 error = field[node] - exact(mesh.points[node]);
      local.max = std::max({local.max, std::abs(error.x), std::abs(error.y)});
    }
  });
  return {std::sqrt(communicator.sum(local.l2)), std::sqrt(communicator.sum(local.h1)),
          communicator.max(local.max)};
}

Errors measure_errors(const Solution& solution) {
  const Mesh& mesh = solution.mesh;
  Errors errors = field_errors(solution.problem, mesh, solution.displacements, solution.step.exact);
  const auto& temperature = solution.body_loads[0].solved_temperature;
  const std::vector<double> solved = temperature ? mesh.on_boundary(*temperature) : std::vector<double>();
  mesh.communicator().together([&] { errors.lambda = squared_traction_error(solution, solved); });
  errors.lambda = std::sqrt(mesh.communicator().sum(errors.lambda));
  return errors;
}

Errors convergence_rates(const Errors& coarse, long long coarse_cells, const Errors& fine,
                         long long fine_cells) {
  const double log_ratio = std::log(static_cast<double>(fine_cells) / static_cast<double>(coarse_cells)) / 2;
  const auto rate = [&](double Errors::*norm) { return std::log(coarse.*norm / fine.*norm) / log_ratio; };
  return {rate(&Errors::l2), rate(&Errors::h1), rate(&Errors::max), rate(&Errors::lambda)};
}

}  // namespace mortise

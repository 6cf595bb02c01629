// The condenser and the linear solver on other matrices than the stiffness: a tied Laplace problem, and a
// mass matrix.
#include "mortise/condensation/condenser.h"

#include "mortise/analysis/model_constraints.h"
#include "mortise/condensation/boundary_rows.h"
#include "mortise/fe/assembly_loops.h"
#include "mortise/solvers/linear_solver.h"
#include "text_model.h"

namespace mortise {
namespace {

void laplace_kernel(const CellValues& values, CellMatrix<1>& matrix) {
  for (int q = 0; q < values.n_quadrature_points(); ++q)
    for (int i = 0; i < values.n_nodes(); ++i)
      for (int j = 0; j < values.n_nodes(); ++j)
        matrix(i, j) += dot(values.shape_grad(i, q), values.shape_grad(j, q)) * values.JxW(q);
}

template <int n>
void mass_kernel(const CellValues& values, CellMatrix<n>& matrix) {
  for (int q = 0; q < values.n_quadrature_points(); ++q)
    for (int i = 0; i < n * values.n_nodes(); ++i)
      for (int j = i % n; j < n * values.n_nodes(); j += n)
        matrix(i, j) += values.shape_value(i / n, q) * values.shape_value(j / n, q) * values.JxW(q);
}

/// Returns the constraints of a scalar field that is tied as the model is, and prescribed on all other
/// outlines.
ConstraintSet scalar_constraints(const Model& model, bool dual) {
  const BoundaryMesh& boundary = model.mesh.boundary_mesh;
  std::vector<bool> dirichlet(boundary.size());
  for (const BoundaryEdge& edge : boundary.edges)
    if (std::abs(boundary.points[edge.nodes[0]].y - 1) + std::abs(boundary.points[edge.nodes[1]].y - 1) >
        1e-9)
      for (int k = 0; k < node_count(edge.nodes); ++k) dirichlet[edge.nodes[k]] = true;

  ConstraintSet constraints(1, boundary.size());
  for (int node = 0; node < boundary.size(); ++node)
    if (dirichlet[node]) constraints.set_dirichlet(node);
  constraints.hanging_nodes = model.mesh.hanging;
  const mortar::Interface& interface = model.ties.interface;
  add_mortar_equations(interface,
                       integrate_mortar_matrices(interface, make_multipliers(interface, dirichlet, dual)), 0,
                       constraints);
  return constraints;
}

/// Solves for two harmonic fields that the cells hold exactly, with one condenser and one solver.
void expect_exact_temperatures(const std::vector<std::string>& settings, bool dual, System form) {
  TextModel text(tied_blocks, settings);
  const Mesh& mesh = text.model.mesh;
  const ConstraintSet constraints = scalar_constraints(text.model, dual);
  const Condenser<1> condenser(mesh, constraints, 1e-14, form);
  LocalMatrix<1> k = assemble_matrix<1>(mesh, laplace_kernel, true);
  const BoundaryRows<1> rows(k, condenser.map(), {1});
  SolverSettings solver_settings = text.model.problem.settings.solver;
  solver_settings.tolerance = 1e-12;
  solver_settings.system = form;
  if (form == System::saddle_point) solver_settings.method = Method::direct;
  LinearSolver<1> solver(condenser.matrix(std::move(k), {1}), solver_settings, {}, text.clock);

  for (const Vec2 gradient : {Vec2{0.5, 2}, Vec2{-3, -1}}) {
    const auto exact = [&](Vec2 point) { return 7 + dot(gradient, point); };
    std::vector<double> prescribed;
    for (const Vec2 point : mesh.boundary_mesh.points) prescribed.push_back(exact(point));
    const std::vector<double> g = condenser.map().offsets(prescribed);
    const std::vector<double> f(mesh.points.size());
    const auto result = solver.solve(condenser.vector(rows.lift(f, g), g));
    ASSERT_TRUE(result.outcome.converged());
    EXPECT_EQ(result.outcome.fallback, Fallback::none);
    EXPECT_LT(result.outcome.iterations, 40);

    const std::vector<double> temperature = condenser.expand(result.unknowns, g);
    double error = 0;
    for (int node = 0; node < count(mesh.points); ++node)
      error = std::max(error, std::abs(temperature[node] - exact(mesh.points[node])));
    EXPECT_LT(error, 1e-8);
    // The multiplier is the heat flux out of the slave, whose normal is +y.
    const std::vector<double> fluxes = condenser.multipliers(rows.residual(rows.forces(f), temperature));
    ASSERT_GT(mesh.communicator().sum(count(fluxes)), 10);
    for (const double flux : fluxes) EXPECT_NEAR(flux, -gradient.y, 1e-6);
  }
}

TEST(Condenser, SolvesATiedLaplaceProblem) {
  expect_exact_temperatures({"Refinement/Initial=3"}, false, System::condensed);
}

TEST(Condenser, SolvesATiedLaplaceProblemWithDualMultipliersOnQuadraticCells) {
  expect_exact_temperatures({"Refinement/Initial=2", "Model/Degree=2"}, true, System::condensed);
}

TEST(Condenser, SolvesATiedLaplaceProblemAsASaddlePointSystem) {
  expect_exact_temperatures({"Refinement/Initial=1"}, false, System::saddle_point);
}

/// Collective: returns x^T A x.
double quadratic_form(const BlockMatrix& a, std::vector<Vec2> x) {
  x.resize(a.columns.size());
  a.columns.update(x.data());
  double sum = 0;
  for (int row = 0; row < a.local.rows(); ++row)
    for (int k = a.local.starts[row]; k < a.local.starts[row + 1]; ++k)
      sum += dot(x[row], product(a.local.blocks[k], x[a.local.columns[k]]));
  return a.columns.communicator().sum(sum);
}

// The field u = (y, 2 y) satisfies the support and the tie. So x^T T^T M T x must be the integral of u . u,
// which is 5 y^2 over the rectangle [0, 1] x [0, 2], or 40/3. A tie with springs adds auxiliary unknowns,
// which are zero here.
TEST(Condenser, CondensesAMassMatrixAfterTheStiffness) {
  for (const bool with_springs : {false, true}) {
    std::vector<std::string> settings{"Refinement/Initial=1", "Body lower/Corners=0, 0; 1, 1",
                                      "Body upper/Corners=0, 1; 1, 2"};
    if (with_springs) settings.emplace_back("Tie joint/Shear stiffness=3");
    const TextModel text(tied_blocks, settings);
    const Mesh& mesh = text.model.mesh;
    const ModelConstraints constraints(text.model);
    const Condenser<2> condenser(mesh, constraints.set);
    const ConstraintMap<2>& map = condenser.map();
    EXPECT_EQ(mesh.communicator().any(map.mesh_unknowns() < count(map.nodes)), with_springs);

    std::vector<Vec2> x(map.nodes.size());
    for (int i = 0; i < map.mesh_unknowns(); ++i) x[i] = mesh.points[map.nodes[i]].y * Vec2{1, 2};
    // With E = 20 and nu = 0.3 in plane strain, the strain eyy = 2 with the engineering shear 1 has this
    // energy.
    const double twice_energy = 2 * (4 * 20 * 0.7 / (1.3 * 0.4) + 20 / 2.6);
    EXPECT_NEAR(
        quadratic_form(condenser.matrix(assemble_stiffness(text.model.problem, mesh).matrix).matrix, x),
        twice_energy, 1e-9);
    EXPECT_NEAR(quadratic_form(condenser.matrix(assemble_matrix<2>(mesh, mass_kernel<2>, true)).matrix, x),
                40.0 / 3, 1e-11);
  }
}

}  // namespace
}  // namespace mortise

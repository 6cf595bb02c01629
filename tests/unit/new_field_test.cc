// The recipe "A new field" of doc/architecture.md, which quotes this file.
#include <gtest/gtest.h>

#include "mortise/analysis/model_builder.h"
#include "mortise/condensation/boundary_rows.h"
#include "mortise/condensation/condenser.h"
#include "mortise/constraints/tie_matrices.h"
#include "mortise/fe/assembly_loops.h"
#include "mortise/input/mesh_file.h"
#include "mortise/solvers/linear_solver.h"

namespace mortise {
namespace {

TEST(NewField, SolvesATiedPoissonProblem) {
  const std::string file = MORTISE_EXAMPLES "/model3.prm";

  // 1. Make the mesh and the mortar interface.
  const auto problem = read_case(file);
  const Communicator world = Communicator::world();
  Diagnostics diagnostics;
  Log log(true, world);
  StageClock clock;
  ModelBuilder builder(*problem, read_mesh_files(*problem, world), world, diagnostics, log, clock);
  const Model model = builder.make_model(0, builder.make_mesh(false));
  const Mesh& mesh = model.mesh;
  const mortar::Interface& interface = model.ties.interface;

  // 2. Write the kernels, which are the bodies of deal.II cell loops, and assemble them.
  const auto laplace = [](const CellValues& values, CellMatrix<1>& matrix) {
    for (int q = 0; q < values.n_quadrature_points(); ++q)
      for (int i = 0; i < values.n_nodes(); ++i)
        for (int j = 0; j < values.n_nodes(); ++j)
          matrix(i, j) += dot(values.shape_grad(i, q), values.shape_grad(j, q)) * values.JxW(q);
  };
  const auto source = [](const CellValues& values, CellVector<1>& vector) {
    for (int q = 0; q < values.n_quadrature_points(); ++q)
      for (int i = 0; i < values.n_nodes(); ++i) vector[i] += values.shape_value(i, q) * values.JxW(q);
  };
  LocalMatrix<1> k = assemble_matrix<1>(mesh, laplace, /*translation_invariant=*/true);
  const std::vector<double> f = assemble_vector<1>(mesh, source);

  // 3. Collect the constraints. `dirichlet` and `prescribed` have an entry for each node of the boundary
  // mesh.
  std::vector<bool> dirichlet;
  for (const Vec2 point : mesh.boundary_mesh.points) dirichlet.push_back(std::abs(point.y) < 1e-9);
  const std::vector<double> prescribed(dirichlet.size(), 0.0);
  ConstraintSet constraints(1, mesh.boundary_mesh.size());
  for (int node = 0; node < mesh.boundary_mesh.size(); ++node)
    if (dirichlet[node]) constraints.set_dirichlet(node);
  constraints.hanging_nodes = mesh.hanging;
  const auto space = make_multipliers(interface, dirichlet, /*dual=*/false);
  add_mortar_equations(interface, integrate_mortar_matrices(interface, space), /*component=*/0, constraints);

  // 4. Condense the matrix. {1} says that a constant field is in its null space.
  const Condenser<1> condenser(mesh, constraints);
  const BoundaryRows<1> rows(k, condenser.map(), {1});
  LinearSolver<1> solver(condenser.matrix(std::move(k), {1}), problem->settings.solver, /*hints=*/{}, clock);

  // 5. Solve, and recover the field and the fluxes across the ties.
  const std::vector<double> g = condenser.map().offsets(prescribed);
  const auto result = solver.solve(condenser.vector(rows.lift(f, g), g));
  if (!result.outcome.converged()) throw ConvergenceError("the temperature has not converged");
  const std::vector<double> temperature = condenser.expand(result.unknowns, g);
  const std::vector<double> fluxes = condenser.multipliers(rows.residual(rows.forces(f), temperature));

  // The exact solution is 2y - y^2/2, so the flux through the tie at y = 1 is 1.
  double error = 0;
  for (int node = 0; node < count(mesh.points); ++node) {
    const double y = mesh.points[node].y;
    error = std::max(error, std::abs(temperature[node] - (2 * y - y * y / 2)));
  }
  EXPECT_LT(error, 1e-3);
  const std::vector<double> all_fluxes = world.gather_all(fluxes);
  ASSERT_GT(count(all_fluxes), 10);
  EXPECT_NEAR(all_fluxes[all_fluxes.size() / 2], -1, 1e-2);
}

}  // namespace
}  // namespace mortise

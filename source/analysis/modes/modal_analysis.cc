#include "mortise/analysis/modes/modal_analysis.h"

#include <random>

#include <fmt/format.h>

#include "mortise/analysis/elastic_solver.h"
#include "mortise/analysis/modes/aligned_basis.h"
#include "mortise/analysis/recovery.h"
#include "mortise/constraints/auxiliary_fit.h"
#include "mortise/solvers/eigen/column_products.h"

namespace mortise {
namespace {

/// Collective: returns the number of DoFs that are solved for.
long long count_free_dofs(const ConstraintMap<2>& map) {
  long long free = 0;
  for (const int node : map.nodes) free += std::lround(dot(map.free_components(node), {1, 1}));
  return map.mesh.communicator().sum(free);
}

/// Returns white noise, scaled by the roots of the masses, so that it excites light and heavy parts alike.
NodalField random_forces(NodalField masses, std::minstd_rand& generator) {
  constexpr double middle = std::minstd_rand::max() / 2.0;
  for (Vec2& mass : masses)
    for (int c = 0; c < 2; ++c)
      mass[c] = std::sqrt(mass[c]) * (static_cast<double>(generator()) / middle - 1);
  return masses;
}

}  // namespace

ModalAnalysis::ModalAnalysis(const Model& model, StageClock& clock, const Progress& progress)
    : model_(model) {
  const auto timer = clock.enter(&Times::mortar);
  constraints_ = std::make_shared<const ModelConstraints>(model);
  clock.move_on(&Times::assembly);
  Stiffness stiffness = assemble_stiffness(model.problem, model.mesh);
  mass_.emplace(model, *constraints_);
  rigid_.emplace(model, *constraints_, *mass_);
  model.mesh.communicator().barrier();  // The wait for a slower rank's assembly is no part of condensation.

  clock.move_on(&Times::condensation);
  condenser_.emplace(model.mesh, constraints_->set, model.problem.settings.mortar.drop_tolerance);
  condenser_->add_springs(stiffness.matrix);
  boundary_rows_.emplace(stiffness.matrix, condenser_->map(), stiffness.translations);
  elastic_.outcome.history = {0};
  if (model.problem.mode_count > rigid_->size())
    solve(condenser_->matrix(std::move(stiffness.matrix), stiffness.translations, &clock), clock, progress);
  clock.move_on(&Times::recovery);
  align_modes();
}

void ModalAnalysis::solve(LinearSystem<2> system, StageClock& clock, const Progress& progress) {
  const SolverSettings& settings = model_.problem.settings.solver;
  const ConstraintMap<2>& map = condenser_->map();
  LinearSolver<2> solver(std::move(system), settings, make_elastic_hints(model_, map), clock, progress);
  clock.move_on(&Times::solve);

  Eigenproblem problem;
  problem.communicator = model_.mesh.communicator();
  problem.size = 2 * count(map.nodes);
  problem.free_dofs = count_free_dofs(map);
  problem.stiffness = [&](const Column& x, Column& y) { solver.multiply(x.data(), y.data()); };
  problem.mass = [&](const Column& x, Column& y) {
    mass_->multiply(displacement(x), work_);
    condense(y);
  };
  problem.preconditioner = [&](const Column& x, Column& y) { solver.precondition(x.data(), y.data()); };
  problem.fall_back = [&] { return solver.fall_back(); };
  // NOLINTNEXTLINE(cert-msc32-c,cert-msc51-cpp): a run must be repeatable.
  std::minstd_rand generator(std::mt19937(problem.communicator.rank())());
  problem.random_force = [&] {
    Column force(problem.size);
    work_ = random_forces(mass_->diagonal(), generator);
    condense(force);
    return force;
  };

  const int wanted = model_.problem.mode_count - rigid_->size();
  // A small model is solved anyway, so that the message can give the exact number.
  if (problem.free_dofs == 0) refuse_count(fmt::format("only {}", rigid_->size()));
  if (wanted > problem.free_dofs && problem.free_dofs > 500)
    refuse_count(fmt::format("at most {}", rigid_->size() + problem.free_dofs));
  elastic_ = solve_eigenproblem(problem, wanted, settings, progress);
  if (elastic_.outcome.converged() && count(elastic_.values) < wanted)
    refuse_count(fmt::format("only {}", rigid_->size() + count(elastic_.values)));
}

void ModalAnalysis::refuse_count(const std::string& modes) const {
  refuse(
      model_.problem.modes_location,
      fmt::format("Count asks for {} modes, but the model has {} on this mesh; ask for fewer, or refine the "
                  "mesh",
                  model_.problem.mode_count, modes));
}

NodalField ModalAnalysis::displacement(const Column& x) const {
  work_.resize(x.size() / 2);
  std::copy(x.begin(), x.end(), by_dof(work_));
  NodalField d = condenser_->expand(work_);
  if (rigid_->size() > 0) {
    mass_->multiply(d, work_);
    rigid_->add(-rigid_->work(work_), d);
  }
  return d;
}

NodalField ModalAnalysis::shape(int index) const {
  if (index >= rigid_->size()) return displacement(elastic_.vectors[index - rigid_->size()]);
  NodalField d(condenser_->map().row_of.size());
  rigid_->add(Eigen::VectorXd::Unit(rigid_->size(), index), d);
  return d;
}

void ModalAnalysis::condense(Column& y) const {
  work_ = condenser_->map().apply_transpose(std::move(work_));
  std::copy_n(by_dof(work_), y.size(), y.begin());
}

std::vector<double> ModalAnalysis::participations(const NodalField& d, int more) const {
  const Mesh& mesh = model_.mesh;
  const NodalField momenta = *mass_ * d;
  std::vector<double> sums(2 + more);
  for (int node = 0; node < count(mesh.points); ++node)
    for (int c = 0; c < 2; ++c) sums[c] += momenta[node][c];
  for (const RigidMotion& point : constraints_->reference_points)
    for (int c = 0; c < 2; ++c) sums[c] += dof_value(momenta, constraints_->local_dof(point.dofs[c]));

  // The further fields are plane waves, ever shorter and in ever other directions.
  Box box;
  for (const Vec2 point : mesh.boundary_mesh.points) box.add(point);
  for (int k = 1; k <= more; ++k) {
    constexpr double golden_angle = 2.399963;
    const Vec2 wave = 5.0 * k / box.diameter() * Vec2{std::cos(golden_angle * k), std::sin(golden_angle * k)};
    const Vec2 direction{std::cos(k), std::sin(k)};
    for (int node = 0; node < count(mesh.points); ++node)
      sums[1 + k] +=
          std::sin(dot(wave, mesh.points[node] - box.center()) + k) * dot(direction, momenta[node]);
  }
  mesh.communicator().reduce_each<double>(sums, MPI_SUM);
  return sums;
}

void ModalAnalysis::align_modes() {
  const std::vector<double>& values = elastic_.values;
  for (int first = 0, end = 0; first < count(values); first = end) {
    Columns repeated{&elastic_.vectors[end++]};
    while (end < count(values) && values[end - 1] > (1 - repeated_eigenvalue_tolerance) * values[end])
      repeated.push_back(&elastic_.vectors[end++]);
    const int waves = count(repeated) + 3;
    Eigen::MatrixXd products(count(repeated), 2 + waves);
    for (int m = 0; m < count(repeated); ++m)
      products.row(m) =
          Eigen::RowVectorXd::Map(participations(displacement(*repeated[m]), waves).data(), products.cols());
    // A product that is zero by symmetry comes out as the error of the shape, and must not decide.
    combine(repeated, aligned_basis(products, 0.03 * products.colwise().norm().maxCoeff()), repeated);
  }
}

Solution ModalAnalysis::at_rest() const {
  Solution solution(model_, {model_.step, model_.loads, {}}, constraints_, *condenser_);
  solution.solver = elastic_.outcome;
  return solution;
}

std::vector<ModeResult> ModalAnalysis::results() const {
  std::vector<ModeResult> modes;
  for (int index = 0; index < model_.problem.mode_count; ++index) {
    const std::vector<double> factors = participations(shape(index), 0);
    const double eigenvalue = index < rigid_->size() ? 0 : elastic_.values[index - rigid_->size()];
    // The radial motions of a body of revolution do not cancel here, as they would in space.
    modes.push_back({std::sqrt(eigenvalue) / (2 * pi), factors[0] * factors[0], factors[1] * factors[1]});
  }
  return modes;
}

Mode ModalAnalysis::mode(int index) const {
  const Mesh& mesh = model_.mesh;
  const ConstraintSet& set = constraints_->set;
  const int elastic = index - rigid_->size();
  Mode mode{at_rest(), {}, elastic < 0 ? 0 : elastic_.values[elastic]};
  Solution& solution = mode.solution;

  // The forces and stresses are those of the pinned model under the mode's inertia, omega^2 M d.
  NodalField d = shape(index);
  Loading loading{{*mass_ * d, {}}, std::vector<Vec2>(set.node_count())};
  for (Vec2& force : loading.forces.nodal) force = mode.eigenvalue * force;
  std::vector<Vec2> unknowns(condenser_->map().nodes.size());
  if (elastic >= 0) std::copy_n(elastic_.vectors[elastic].begin(), 2 * unknowns.size(), by_dof(unknowns));
  recover(unknowns, {loading, *boundary_rows_}, *condenser_, *boundary_rows_, solution);
  mode.stresses = smooth_stresses(solution, model_.problem.settings.output.fields);
  if (rigid_->size() == 0) return mode;

  // The rigid motion is added afterwards. Slips and reference points move along with it.
  d.resize(mesh.points.size());
  std::vector<Vec2> change = d;
  for (int node = 0; node < count(change); ++node) change[node] -= solution.displacements[node];
  solution.displacements = std::move(d);
  change = mesh.on_boundary(change);
  change.resize(set.node_count());
  AuxiliaryFit(set, {}, mesh.communicator()).complete(change);
  for (int node = 0; node < count(change); ++node) solution.boundary_displacements[node] += change[node];
  return mode;
}

void check_modal_settings(const Problem& problem) {
  const SolverSettings& solver = problem.settings.solver;
  const auto refuse_solver = [&](const char* key, const std::string& value, const char* allowed) {
    refuse(solver.location.empty() ? problem.modes_location : solver.location,
           fmt::format("{} = {} is not available in an analysis of modes; use {}", key, value, allowed));
  };
  if (solver.system != System::condensed) refuse_solver("System", word_for(solver.system), "condensed");
  if (solver.method != Method::cg && solver.method != Method::direct)
    refuse_solver("Method", word_for(solver.method), "cg or direct");
  // The test of convergence needs a preconditioner that is close to the inverse of K.
  if (solver.method != Method::direct && solver.preconditioner != Preconditioner::amg &&
      solver.preconditioner != Preconditioner::muelu)
    refuse_solver("Preconditioner", word_for(solver.preconditioner), "amg or muelu");
  if (problem.settings.output.matrices)
    refuse(problem.modes_location,
           "Output/Matrices is not available in an analysis of modes; an analysis of stress writes the "
           "stiffness matrix");
}

}  // namespace mortise

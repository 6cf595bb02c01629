#include "mortise/solver/linear_solver.h"

#include <optional>

#include <fmt/format.h>

#include "mortise/common/stopwatch.h"
#include "mortise/solver/amg.h"
#include "mortise/solver/direct.h"
#include "mortise/solver/ifpack.h"
#include "mortise/solver/krylov.h"
#include "mortise/solver/saddle_point.h"
#include "mortise/solver/system_operator.h"

namespace mortise {
namespace {

using Teuchos::RCP;

bool uses_multigrid(const SolverSettings& settings) {
  return settings.method != Method::direct && (settings.preconditioner == Preconditioner::amg ||
                                               settings.preconditioner == Preconditioner::simple);
}

/// Whether the last quarter of the iterations gained less than one per cent.
bool has_stalled(const std::vector<double>& history) {
  constexpr int fewest_to_judge = 40;
  if (count(history) < fewest_to_judge) return false;
  const auto last_quarter = history.end() - count(history) / 4;
  const auto [best, worst] = std::minmax_element(last_quarter, history.end());
  return *best > 0.99 * *worst;
}

/// Runs the method, checks the true residual, and starts again from that until it is small or stops falling.
SolverResult iterate(const SystemOperator& matrix, const RCP<tpetra::Operator>& preconditioner,
                     const tpetra::Vector& b, tpetra::Vector& x, const SolverSettings& settings,
                     const Progress& progress) {
  const double size = b.norm2();
  SolverResult result{0, size == 0 ? 0.0 : 1.0, false, "", {1}};
  tpetra::Vector residual(b, Teuchos::Copy);
  tpetra::Vector correction(b.getMap(), false);
  const auto record = [&](double reduction) {
    result.history.push_back(reduction * result.residual);
    const int iteration = count(result.history) - 1;
    if (iteration % (iteration <= 50 ? 5 : iteration <= 500 ? 50 : 500) == 0)
      progress(fmt::format("iteration {:4}  residual {:.2e}", iteration, result.history.back()));
  };
  const auto update_residual = [&] {
    matrix.product->apply(x, residual);
    residual.update(1, b, -1);
    result.residual = residual.norm2() / size;
  };
  // BiCGStab tests against its first residual. From zero that has no tie part, and the method breaks down.
  const bool in_blocks = settings.system == System::saddle_point && uses_multigrid(settings);
  if (settings.method == Method::bicgstab && in_blocks && size > 0) {
    preconditioner->apply(b, x);
    update_residual();
  }
  Method method = settings.method;
  while (result.status.empty() && result.residual > settings.tolerance) {
    // Belos has absolute thresholds, so it gets a right-hand side of length one.
    const double length = result.residual * size;
    residual.scale(1 / length);
    KrylovOutcome outcome;
    if (settings.method == Method::direct)
      preconditioner->apply(residual, correction);
    else
      outcome = run_krylov({matrix.product, preconditioner, method, settings.restart,
                            settings.max_iterations - result.iterations,
                            std::clamp(settings.tolerance / result.residual, 1e-15, 0.1), record},
                           residual, correction);
    result.iterations += outcome.iterations;
    if (!std::isfinite(length * correction.norm2())) {
      result.status = "breakdown";
      break;
    }
    x.update(length, correction, 1);
    const double before = result.residual;
    update_residual();
    if (result.residual <= settings.tolerance) break;
    // A solution that has blown up would raise the floor without end.
    constexpr double highest_floor = 1e-2;
    if (result.residual <= std::min(highest_floor, epsilon * matrix.magnitude(x) / size)) {
      result.status = "round-off floor";
    } else if (result.iterations >= settings.max_iterations) {
      result.status = parallel::max(has_stalled(result.history) ? 1 : 0) > 0 ? "stalled" : "iteration limit";
    } else if (outcome.broke_down && method == Method::cg && uses_multigrid(settings)) {
      progress("the multigrid cycle is not positive definite, so flexible GMRES takes over from CG");
      method = Method::gcr;
    } else if (outcome.broke_down && !(result.residual < 1e-3 * before)) {
      result.status = "breakdown";
    } else if (!(result.residual < 0.9 * before)) {
      result.status = "stalled";
    }
  }
  if (result.status.empty()) result.status = "converged";
  result.converged = result.status == "converged" || result.status == "round-off floor";
  if (parallel::rank() > 0) result.history.clear();
  result.history = parallel::gather_all(result.history);
  return result;
}

RCP<tpetra::Operator> make_direct(const tpetra::Matrix& matrix, bool indefinite) {
  const auto solver = std::make_shared<DirectSolver>(
      tpetra::view(matrix),
      indefinite ? DirectSolver::Kind::indefinite : DirectSolver::Kind::positive_definite);
  return tpetra::make_operator(matrix.getRowMap(),
                               [solver](const double* x, double* y) { solver->solve(x, y); });
}

RCP<tpetra::Operator> make_preconditioner(const BlockMatrix& blocks, std::optional<SaddlePoint>& saddle,
                                          MeshLevels levels, const SolverSettings& settings) {
  if (settings.method == Method::direct)
    return saddle ? make_direct(*saddle->matrix(), true) : make_direct(*tpetra::make_matrix(blocks), false);
  if (settings.preconditioner == Preconditioner::none) return {};
  if (saddle) return saddle->make_preconditioner(std::move(levels), settings);
  return uses_multigrid(settings)
             ? make_amg(blocks, std::move(levels), settings)
             : make_ifpack_preconditioner(tpetra::make_matrix(blocks), settings.preconditioner);
}

bool overflows(const SystemOperator& matrix, const tpetra::Vector& b) {
  tpetra::Vector ones(b.getMap(), false);
  ones.putScalar(1);
  return !std::isfinite(b.norm2()) || !std::isfinite(matrix.magnitude(ones));
}

}  // namespace

LinearSolution solve_linear_system(LinearSystem system, const Mesh& mesh, const NodeMap& map,
                                   const SolverSettings& settings, Times& time, const Progress& progress) {
  LinearSolution solution{{}, {}, {0, 0, true, "converged", {}}};
  if (map.ranges.total() == 0) return solution;
  Stopwatch watch;
  MeshLevels levels =
      uses_multigrid(settings) ? coarsen(mesh, map, settings.muelu_xml.empty()) : MeshLevels{};
  watch.lap(time.preconditioner);
  std::optional<SaddlePoint> saddle;
  if (settings.system == System::saddle_point) saddle.emplace(std::exchange(system, {}));
  const SystemOperator matrix = saddle ? SystemOperator(saddle->matrix()) : SystemOperator(system.matrix);
  tpetra::Vector b(matrix.product->getRangeMap(), false);
  tpetra::Vector x(b.getMap());
  tpetra::copy_in(
      saddle ? saddle->right_side().data() : reinterpret_cast<const double*>(system.right_side.data()), b);
  system.right_side = std::vector<Vec2>();
  watch.lap(time.assembly);

  try {
    if (overflows(matrix, b)) throw Breakdown("the numbers overflow");
    const RCP<tpetra::Operator> preconditioner =
        make_preconditioner(system.matrix, saddle, std::move(levels), settings);
    watch.lap(time.preconditioner);
    solution.result = iterate(matrix, preconditioner, b, x, settings, progress);
  } catch (const Breakdown&) {
    solution.result = {0, 1, false, "breakdown", {1}};
  }
  std::vector<double> values(x.getLocalLength());
  tpetra::copy_out(x, values.data());
  solution.unknowns.resize(map.nodes.size());
  for (std::size_t i = 0; i < solution.unknowns.size(); ++i)
    solution.unknowns[i] = {values[2 * i], values[2 * i + 1]};
  if (saddle) solution.multipliers = saddle->multipliers(values);
  watch.lap(time.solve);
  return solution;
}

void check_solver_settings(const SolverSettings& settings) {
  if (!settings.muelu_xml.empty()) check_muelu_list(settings);
}

}  // namespace mortise

#include <fmt/format.h>

#include "mortise/analysis/cycle.h"
#include "mortise/analysis/cycle_results.h"
#include "mortise/analysis/modes/modal_analysis.h"
#include "mortise/analysis/postprocess/extrapolation.h"
#include "mortise/analysis/postprocess/locking.h"
#include "mortise/analysis/postprocess/solution_fields.h"
#include "mortise/analysis/solver_messages.h"

namespace mortise {
namespace {

std::string eigensolver_name(const SolverSettings& solver) {
  return solver.method == Method::direct ? "LOBPCG with the direct solver's factors"
                                         : "LOBPCG with preconditioner " + word_for(solver.preconditioner);
}

std::string eigensolver_failure(const Problem& problem, const SolverOutcome& outcome) {
  const SolverSettings& solver = problem.settings.solver;
  const std::string cause =
      outcome.causes.empty()
          ? fmt::format("after {} iterations the residual is {:.2e} and the tolerance {:g}",
                        outcome.iterations, outcome.residual, solver.tolerance)
          : outcome.causes[0].what();
  const char* advice = outcome.status == SolverStatus::iteration_limit
                           ? "raise Max iterations"
                           : "check the units of the moduli, densities and lengths, and look for a Poisson "
                             "ratio near 0.5 or moduli over 1e9 apart";
  return fmt::format("{}: {} did not converge ({}): {}; {}", solver.location, eigensolver_name(solver),
                     word_for(outcome.status), cause, advice);
}

}  // namespace

CycleEnd run_modal_cycle(ModelBuilder& builder, Mesh mesh, Results& results, StudyObserver& observer,
                         Log& log, StageClock& clock) {
  const Problem& problem = builder.problem();
  const Settings& settings = problem.settings;
  builder.announce(count(results.cycles), mesh);
  results.fields.reset();
  observer.cycle_started(count(results.cycles));
  Model model = builder.make_model_of_last_group(std::move(mesh));
  log.print(fmt::format("  finding {} mode{} by {}", problem.mode_count, problem.mode_count == 1 ? "" : "s",
                        eigensolver_name(settings.solver)));
  const ModalAnalysis analysis(model, clock, [&](const std::string& line) { log.print("    " + line); });

  const Solution at_rest = analysis.at_rest();
  CycleResult& result = results.cycles.emplace_back(with_solver(begin_cycle_result(model), at_rest));
  result.step.clear();  // A deck names its step, but modes belong to none.
  log.print(fmt::format("  {} after {} iteration{}, residual {:.2e}", word_for(at_rest.solver.status),
                        result.solver.iterations, result.solver.iterations == 1 ? "" : "s",
                        result.solver.residual));
  log.print(fmt::format("  {} multipliers, {} rows in the condensed system", result.multiplier_dofs,
                        result.condensed_dofs));
  if (!at_rest.solver.converged()) {
    publish_cycle(builder.communicator(), results, observer, log, clock);
    throw ConvergenceError(eigensolver_failure(problem, at_rest.solver));
  }

  const auto timer = clock.enter(&Times::recovery);
  result.modes = analysis.results();
  CycleEnd end;
  for (int index = 0; index < problem.mode_count; ++index) {
    Mode mode = analysis.mode(index);
    DerivedFields fields{std::move(mode.stresses), {}, trace_ties(model, &mode.solution), {}, {}};
    if (mode.eigenvalue > 0 && end.warnings.empty())
      if (const std::string warning = locking_warning(mode.solution, fields.stresses); !warning.empty())
        end.warnings["locking"] = fmt::format("{} (in mode {})", warning, index + 1);
    if (settings.output.fields || settings.refinement.cycles > 1) {
      fields.indicator = estimate_error(mode.solution, fields.stresses, mode.eigenvalue);
      if (mode.eigenvalue == 0) fields.indicator.set_zero();
      end.indicator.add_load_case(fields.indicator);
      result.estimated_error = end.indicator.relative_error;
    }
    observer.mode_evaluated(index, mode.solution, fields, result);
    if (index + 1 < problem.mode_count) continue;
    result.extrapolation =
        extrapolate(results.cycles, {lowest_degree(problem), settings.refinement.adaptive});
    publish_cycle(builder.communicator(), results, observer, log, clock);
    results.fields =
        make_solution_fields(problem, std::move(model.mesh), std::move(mode.solution.displacements),
                             std::move(fields.stresses.stress));
  }
  return end;
}

}  // namespace mortise

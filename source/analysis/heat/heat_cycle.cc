#include "mortise/analysis/heat/heat_cycle.h"

#include "mortise/analysis/cycle_results.h"
#include "mortise/analysis/heat/heat_analysis.h"
#include "mortise/analysis/heat/heat_results.h"
#include "mortise/analysis/postprocess/extrapolation.h"
#include "mortise/analysis/solver_messages.h"

namespace mortise {
void fail_heat_cycle(const HeatSolution& failed, Results& results, StudyObserver& observer, Log& log,
                     StageClock& clock) {
  const Problem& problem = failed.model.problem;
  results.cycles.push_back(with_solver(begin_cycle_result(failed.model), failed));
  publish_cycle(failed.model.mesh.communicator(), results, observer, log, clock);
  throw ConvergenceError(failure_message(problem.settings.solver, failed.solver, "the temperature") +
                         step_suffix(problem, failed.step));
}

CycleEnd run_heat_cycle(ModelBuilder& builder, Mesh mesh, Results& results, StudyObserver& observer, Log& log,
                        StageClock& clock) {
  const Problem& problem = builder.problem();
  MORTISE_ASSERT(builder.groups().size() == 1, "steps without supports form one group");
  builder.announce(count(results.cycles), mesh);
  observer.cycle_started(count(results.cycles));
  const Model model = builder.make_model_of_last_group(std::move(mesh));
  std::vector<HeatSolution> solutions = solve_heat(model, clock, log);
  if (!solutions.back().solver.converged()) fail_heat_cycle(solutions.back(), results, observer, log, clock);

  const auto timer = clock.enter(&Times::recovery);
  const CycleResult begun = begin_cycle_result(model);
  CycleEnd end;
  std::vector<CycleResult> steps;
  std::vector<bool> is_uniform;
  for (int k = 0; k < count(solutions); ++k) {
    HeatSolution& solution = solutions[k];
    CycleResult& result = steps.emplace_back(with_solver(begun, solution));
    result.heat = evaluate_heat(solution, earlier_result(results, k), log);
    result.imbalance = result.heat->imbalance;
    is_uniform.push_back(!solution.balance.is_loaded);
    Indicator indicator;
    if (problem.settings.output.fields || problem.settings.refinement.cycles > 1) {
      indicator = estimate_heat_error(solution, result.heat->energy);
      result.estimated_error = indicator.relative_error;
    }
    observer.heat_step_evaluated(k, solution, indicator, result);
    end.indicator.add_load_case(indicator);
    solution.flux = {};
  }
  CycleResult& result = append_cycle(problem, steps, is_uniform, results);
  if (problem.unit_cell) {
    const Vec2 first = mean_counterflux(solutions[0]);
    const Vec2 second = mean_counterflux(solutions[1]);
    result.heat->effective = {first.x, (first.y + second.x) / 2, second.y};
  }
  result.extrapolation = extrapolate(results.cycles, study_traits(problem, is_uniform.back()));
  publish_cycle(model.mesh.communicator(), results, observer, log, clock);
  return end;
}

}  // namespace mortise

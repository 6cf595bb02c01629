#include "mortise/analysis/cycle.h"

#include <deque>
#include <set>

#include <fmt/format.h>

#include "mortise/analysis/combinations.h"
#include "mortise/analysis/contact/contact_analysis.h"
#include "mortise/analysis/cycle_results.h"
#include "mortise/analysis/heat/heat_analysis.h"
#include "mortise/analysis/heat/heat_cycle.h"
#include "mortise/analysis/heat/heat_results.h"
#include "mortise/analysis/postprocess/contact_warnings.h"
#include "mortise/analysis/postprocess/exact_errors.h"
#include "mortise/analysis/postprocess/extrapolation.h"
#include "mortise/analysis/postprocess/locking.h"
#include "mortise/analysis/postprocess/round_off.h"
#include "mortise/analysis/postprocess/solution_fields.h"
#include "mortise/analysis/postprocess/summary.h"
#include "mortise/analysis/postprocess/tie_warnings.h"
#include "mortise/analysis/postprocess/unit_cell.h"
#include "mortise/analysis/solver_messages.h"
#include "mortise/analysis/static_analysis.h"
#include "mortise/base/memory.h"
#include "mortise/fe/solution_transfer.h"

namespace mortise {
namespace {

class Cycle {
 public:
  Cycle(const Problem& problem, EarlierSolution earlier, Results& results, StudyObserver& observer, Log& log,
        StageClock& clock)
      : problem_(problem),
        step_results_(problem.steps.size()),
        stress_free_(step_results_.size()),
        combinations_(problem),
        earlier_(std::move(earlier)),
        results_(results),
        observer_(observer),
        log_(log),
        clock_(clock) {
    observer_.cycle_started(count(results.cycles));
  }

  /// Solves and evaluates the steps of one group.
  void solve(Model given, const StepIndices& group) {
    model_ = std::make_shared<Model>(std::move(given));
    const Model& model = *model_;
    begun_ = begin_cycle_result(model);
    temperatures_ = problem_.solves_heat() ? solve_heat(model, clock_, log_) : std::vector<HeatSolution>();
    if (!temperatures_.empty() && !temperatures_.back().solver.converged())
      fail_heat_cycle(temperatures_.back(), results_, observer_, log_, clock_);
    std::vector<LoadCase> load_cases;
    const auto add_load_case = [&](const LoadStep& step, const Loads& loads, const Supports& supports) {
      load_cases.push_back({temperatures_.empty()
                                ? step
                                : heated_steps_.emplace_back(heated_step(temperatures_[load_cases.size()])),
                            loads, supports.values(model.mesh.boundary_mesh)});
    };
    add_load_case(model.step, model.loads, model.supports);
    for (const FurtherStep& further : model.further_steps)
      add_load_case(further.step, further.loads, further.supports);
    MORTISE_ASSERT(load_cases.size() == group.size(), "the model has a load case for each step of its group");
    log_.print("  solving by " + solver_name(problem_.settings.solver));
    const Guesser guess = [&](int k) {
      return transfer_field(earlier_.cells, std::exchange(earlier_.displacements[group[k]], {}), model.mesh);
    };
    const Progress progress = [&](const std::string& line) { log_.print("    " + line); };
    std::vector<Solution> solutions =
        problem_.has_history()
            ? solve_contact(model, load_cases, group, step_ends_, clock_, progress)
            : solve_static(model, load_cases, clock_, progress, earlier_.cells.empty() ? nullptr : guess);
    log_solutions(solutions);
    // Rank 0 is about to gather the outputs, which would otherwise come on top of the solver's freed memory.
    if (model.mesh.communicator().size() > 1 && model.mesh.communicator().is_root()) return_free_memory();

    observer_.system_solved(model, load_cases[solutions.size() - 1]);
    if (!solutions.back().solver.converged()) fail(group, solutions);
    MORTISE_ASSERT(solutions.size() == load_cases.size(), "each load case has been solved");
    for (int k = 0; k < count(solutions); ++k) finish_solved(group, k, std::move(solutions[k]));
    model_.reset();
  }

  CycleEnd finish() {
    for (const auto& [tie, steps] : tensions_)
      end_.warnings["tension " + problem_.ties[tie].name] =
          tension_warning(problem_.ties[tie], steps, problem_.steps.size() > 1);
    return std::move(end_);
  }

 private:
  /// Publishes what is known after the last of the solutions has failed, and throws. Steps with a history
  /// come in their order, and all before the failed one are kept.
  [[noreturn]] void fail(const StepIndices& group, std::vector<Solution>& solutions) {
    const Solution& last = solutions.back();
    CycleResult result = begin_result(last);
    if (problem_.has_history()) {
      for (int k = 0; k + 1 < count(solutions); ++k) finish_solved(group, k, std::move(solutions[k]));
      result.steps.assign(step_results_.begin(), step_results_.begin() + group[solutions.size() - 1]);
      for (const auto& [topic, warning] : end_.warnings) log_.warn(topic, warning);
    }
    results_.cycles.push_back(std::move(result));
    publish_cycle(last.mesh.communicator(), results_, observer_, log_, clock_);
    const std::string message =
        (last.contact.failure.empty() ? failure_message(problem_.settings.solver, last.solver)
                                      : last.contact.failure) +
        step_suffix(problem_, last.step);
    if (last.solver.status == SolverStatus::no_equilibrium) throw InputError(message);
    throw ConvergenceError(message);
  }

  void log_solutions(const std::vector<Solution>& solutions) {
    for (const Solution& solution : solutions)
      log_.print("  " + step_prefix(solution.step) + solver_summary(solution.solver));
    log_.print(fmt::format("  {} multipliers, {} rows in the condensed system", solutions[0].multiplier_dofs,
                           solutions[0].condensed_dofs));
  }

  [[nodiscard]] CycleResult begin_result(const Solution& solution) const {
    CycleResult result = with_solver(begun_, solution);
    result.contact_iterations = problem_.contacts.empty() ? 0 : solution.contact.iterations;
    return result;
  }

  /// Finishes the step k of a group, and then the combinations that have waited for it.
  void finish_solved(const StepIndices& group, int k, Solution solution) {
    Combinations::Solved solved{model_, std::move(solution)};
    finish_step(group[k], *model_, solved.solution, temperatures_.empty() ? nullptr : &temperatures_[k]);
    combinations_.keep(group[k], std::move(solved));
    while (const std::optional<int> step = combinations_.next_due()) {
      Combinations::Solved sum = combinations_.combine(*step);
      if (const std::string warning = differing_meshes_warning(sum.solution); !warning.empty())
        log_.warn("combination", warning);
      finish_step(*step, *sum.model, sum.solution, nullptr);
    }
  }

  /// Evaluates a step and hands it to the observer. The last step also completes the cycle, and moves the
  /// model's mesh and the displacements into the results.
  void finish_step(int step, Model& model, Solution& solution, HeatSolution* heat) {
    const bool is_last = step + 1 == count(step_results_);
    step_results_[step] = begin_result(solution);
    DerivedFields fields = evaluate(step, solution);
    if (heat != nullptr) add_heat(step, *heat, fields);
    observer_.step_evaluated(step, solution, fields, step_results_[step]);
    if (step_results_.size() == 1)
      end_.indicator = std::move(fields.indicator);
    else
      end_.indicator.add_load_case(fields.indicator);
    if (count(results_.cycles) + 1 < problem_.settings.refinement.cycles && !problem_.has_history()) {
      end_.solution.displacements.resize(step_results_.size());
      if (solution.terms.empty()) end_.solution.displacements[step] = solution.displacements;
      if (is_last) end_.solution.cells = model.mesh.blocks;
    }
    if (!is_last) return;
    append_result();
    publish_cycle(model.mesh.communicator(), results_, observer_, log_, clock_);
    results_.fields = make_solution_fields(problem_, std::move(model.mesh), std::move(solution.displacements),
                                           std::move(fields.stresses.stress));
  }

  /// Fills in the step's result, and returns its derived fields.
  DerivedFields evaluate(int step, const Solution& solution) {
    const auto timer = clock_.enter(&Times::recovery);
    CycleResult& result = step_results_[step];
    DerivedFields fields{smooth_stresses(solution, problem_.settings.output.fields),
                         {},
                         trace_ties(solution.model, &solution),
                         {},
                         trace_contacts(solution.model, &solution)};
    summarise(solution, fields.stresses, fields.ties, result);
    for (int c = 0; c < count(problem_.contacts); ++c)
      result.contacts[problem_.contacts[c].name] = fields.contacts[c].result;
    for (const auto& [topic, warning] : contact_warnings(solution, result))
      end_.warnings.emplace(topic, warning + step_suffix(problem_, solution.step));
    for (const Path& path : problem_.paths) {
      const PathTrace& trace =
          fields.paths.emplace_back(PathCut(path, solution.mesh).trace(solution, fields.stresses));
      result.paths[path.name] = trace.result;
      result.linearised_stresses[path.name] = trace.linearised;
    }
    if (solution.terms.empty()) check_accuracy(solution, fields.stresses, result);
    stress_free_[step] = solution.terms.empty() ? is_stress_free(solution, fields.stresses, result)
                                                : cancels(solution.step, result);
    if (!stress_free_[step]) check_tractions(solution, fields.ties, result);
    if (problem_.unit_cell) mean_stresses_.push_back(mean_stress(solution, fields.stresses));
    if (solution.step.exact.given()) result.errors = measure_errors(solution);
    if (const CycleResult* before = earlier_result(results_, step); before != nullptr && result.errors)
      result.rates = convergence_rates(*before->errors, before->cells, *result.errors, result.cells);
    if (problem_.settings.output.fields || problem_.settings.refinement.cycles > 1) {
      fields.indicator = estimate_error(solution, fields.stresses);
      if (stress_free_[step]) fields.indicator.set_zero();
      result.estimated_error = fields.indicator.relative_error;
    }
    return fields;
  }

  /// Adds the temperature to a step's result, and its error to the estimate, where the larger relative error
  /// counts.
  void add_heat(int step, HeatSolution& heat, DerivedFields& fields) {
    const auto timer = clock_.enter(&Times::recovery);
    CycleResult& result = step_results_[step];
    result.heat = evaluate_heat(heat, earlier_result(results_, step), log_);
    fields.heat = &heat;
    stress_free_[step] = stress_free_[step] && !heat.balance.is_loaded;
    if (!result.estimated_error) return;
    Indicator both;
    both.add_load_case(fields.indicator);
    both.add_load_case(estimate_heat_error(heat, result.heat->energy));
    fields.indicator = std::move(both);
    result.estimated_error = fields.indicator.relative_error;
  }

  void check_accuracy(const Solution& solution, const Stresses& stresses, const CycleResult& result) {
    if (const std::string warning = round_off_warning(solution, result); !warning.empty())
      log_.warn("equilibrium", warning + step_suffix(problem_, solution.step));
    if (const std::string warning = locking_warning(solution, stresses); !warning.empty())
      end_.warnings["locking"] = warning;
  }

  /// Returns whether the stresses of a combination are only the errors of its terms.
  [[nodiscard]] bool cancels(const LoadStep& combination, const CycleResult& result) const {
    double noise = 0;
    for (const auto& [step, factor] : combination.combination)
      noise += std::abs(factor) * step_results_[step].max_mises * (stress_free_[step] ? 2 : 1e-6);
    return result.max_mises <= noise;
  }

  void check_tractions(const Solution& solution, const std::vector<TieTrace>& traces,
                       const CycleResult& result) {
    // The sign of a unit cell's loads is arbitrary, so tension means nothing there.
    if (!problem_.unit_cell)
      for (const Tension& tension : find_tensions(solution, result))
        tensions_[tension.tie].push_back(tension);
    for (const auto& [tie, warning] : oscillation_warnings(solution, traces, result))
      end_.warnings.emplace("oscillation " + solution.tie_names[tie],
                            warning + step_suffix(problem_, solution.step));
  }

  /// Appends the cycle's result, which is that of the last step together with those of all steps.
  void append_result() {
    MORTISE_ASSERT(std::all_of(step_results_.begin(), step_results_.end(),
                               [](const CycleResult& step) { return step.solver.converged; }),
                   "the last step is solved after all others");
    // A support or a load that is off in a step is listed with a zero force.
    for (const auto kind : {&ForceBalance::supports, &ForceBalance::loads}) {
      std::set<std::string> names;
      for (const CycleResult& step : step_results_)
        for (const auto& force : step.forces.*kind) names.insert(force.first);
      for (CycleResult& step : step_results_)
        for (const std::string& name : names) (step.forces.*kind).try_emplace(name);
    }
    for (CycleResult& step : step_results_)
      for (const auto& support : step.forces.supports) step.reactions.try_emplace(support.first);
    CycleResult& result = append_cycle(problem_, step_results_, stress_free_, results_);
    if (problem_.unit_cell) set_effective_properties(mean_stresses_, result);
    result.extrapolation = extrapolate(results_.cycles, study_traits(problem_, stress_free_.back()));
  }

  const Problem& problem_;
  std::vector<CycleResult> step_results_;  // by step
  std::vector<bool> stress_free_;          // by step
  Combinations combinations_;
  std::shared_ptr<Model> model_;                  // of the group that is being solved
  std::map<int, std::vector<Tension>> tensions_;  // by tie, for the steps that have any
  std::vector<MeanStress> mean_stresses_;         // by step of a unit cell
  std::vector<HeatSolution> temperatures_;        // by step of the group that is being solved
  std::deque<LoadStep> heated_steps_;             // copies of the steps, with those temperatures
  CycleResult begun_;                             // what the results of that group share
  StepEnds step_ends_;
  CycleEnd end_;
  EarlierSolution earlier_;
  Results& results_;
  StudyObserver& observer_;
  Log& log_;
  StageClock& clock_;
};

}  // namespace

CycleEnd run_cycle(ModelBuilder& builder, Mesh mesh, EarlierSolution earlier, Results& results,
                   StudyObserver& observer, Log& log, StageClock& clock) {
  const std::vector<StepIndices>& groups = builder.groups();
  const int last = count(groups) - 1;
  builder.announce(count(results.cycles), mesh);
  results.fields.reset();
  Cycle cycle(builder.problem(), std::move(earlier), results, observer, log, clock);
  // No step is solved if a later one has a mistake. The first group is checked when its turn comes.
  if (results.cycles.empty())
    for (int g = 1; g <= last; ++g) check_constraints(builder.make_model(g, mesh));
  for (int g = 0; g < last; ++g) cycle.solve(builder.make_model(g, mesh), groups[g]);
  cycle.solve(builder.make_model_of_last_group(std::move(mesh)), groups[last]);
  return cycle.finish();
}

}  // namespace mortise

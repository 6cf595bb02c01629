#include "mortise/analysis/contact/contact_analysis.h"

#include <fmt/format.h>

#include "mortise/analysis/axial_strain.h"
#include "mortise/analysis/contact/mechanisms.h"
#include "mortise/analysis/elastic_solver.h"
#include "mortise/analysis/inertia_relief.h"
#include "mortise/base/text.h"
#include "mortise/physics/elasticity/bolt_terms.h"
#include "mortise/solvers/contact/collapse.h"
#include "mortise/solvers/contact/contact_solver.h"

namespace mortise {
namespace {

/// An increment whose states do not settle is halved, at most this many times.
constexpr int most_halvings = 4;

/// What all steps of a model share.
struct Stages {
  const Model& model;
  const ModelConstraints& constraints;
  const Condenser<2>& condenser;
  const BoundaryRows<2>& boundary_rows;
  MechanismFinder& mechanisms;
  ContactSolver& solver;
  AxialStrainSearch& axial_strain;
  StageClock& clock;
  const Progress& progress;
};

/// Takes one step from its start to its end.
class StepSolver : private Stages {
 public:
  StepSolver(const Stages& stages, const StepEnd* before, const Loading& end, Solution& solution)
      : Stages(stages),
        step_(solution.step),
        before_(before),
        end_(end),
        solution_(solution),
        start_(before, step_, constraints, condenser.map()),
        x_(std::move(start_.unknowns)),
        start_w_(solver.controlled(x_)),
        w_(start_w_) {
    if (before != nullptr) set_axial_strain(before->body_loads[0].axial_strain, solution.body_loads);
    const double noise = 1e-10 * w_.cwiseAbs().maxCoeff();
    for (int j = 0; j < count(model.contacts.nodes); ++j) {
      const auto& [contact, node, pair, has_tangent] = model.contacts.nodes[j];
      const Contact& given = model.problem.contacts[contact];
      const double gap = initial_gap(given, step_.contact_loads[contact], pair);
      // The unloaded model has its clearances already, and its overlaps come with the loads.
      const double first = before == nullptr ? std::max(gap, 0.0)
                                             : initial_gap(given, before->step.contact_loads[contact], pair);
      gaps_.push_back({first, gap});
      states_.push_back(w_[index_of(j, 0)] >= std::min(first, gap) - noise ? ContactState::stick
                                                                           : ContactState::open);
    }
  }

  void run() {
    for (int increment = 1; increment <= step_.increments && solution_.solver.converged(); ++increment) {
      const std::vector<ContactState> before = states_;
      const int earlier_iterations = solution_.solver.iterations;
      advance((increment - 1.0) / step_.increments, 1.0 * increment / step_.increments);
      if (solution_.solver.converged() && !states_.empty())
        report(increment, before, solution_.solver.iterations - earlier_iterations);
    }
    solution_.contact.states = states_;
  }

 private:
  [[nodiscard]] int index_of(int node, int direction) const {
    const int dof = constraints.contacts.jumps[node][direction].dof;
    return dof < 0 ? -1 : constraints.controlled_index(dof);
  }

  [[nodiscard]] std::vector<ContactBound> bounds_at(double share) const {
    std::vector<ContactBound> bounds;
    for (int j = 0; j < count(states_); ++j) {
      const Contact& contact = model.problem.contacts[model.contacts.nodes[j].contact];
      const auto& [normal, tangent] = constraints.contacts.jumps[j];
      bounds.push_back({index_of(j, 0), index_of(j, 1), contact.friction * tangent.area / normal.area,
                        contact.stiffness.value_or(0) * normal.area,
                        (1 - share) * gaps_[j][0] + share * gaps_[j][1],
                        tangent.dof < 0 ? 0 : w_[index_of(j, 1)]});
    }
    return bounds;
  }

  /// Returns the shortenings of the bolts that do not hold a force, by controlled DoF.
  [[nodiscard]] std::vector<std::optional<double>> shortenings_at(double share) const {
    std::vector<std::optional<double>> prescribed(w_.size());
    for (int b = 0; b < count(step_.bolt_loads); ++b) {
      const BoltLoad& load = step_.bolt_loads[b];
      const int dof = constraints.controlled_index(constraints.bolt_dofs[b]);
      if (load.control == BoltLoad::Control::locked) prescribed[dof] = start_w_[dof];
      if (load.control == BoltLoad::Control::shortening)
        prescribed[dof] = (1 - share) * start_w_[dof] + share * load.shortening;
    }
    return prescribed;
  }

  /// Goes from one share of the step to another, in smaller parts if the states do not settle.
  void advance(double from, double to) {
    const bool has_friction = std::any_of(model.contacts.nodes.begin(), model.contacts.nodes.end(),
                                          [](const ContactNode& node) { return node.has_tangent; });
    constexpr int parts = 1 << most_halvings;
    for (int done = 0, size = parts; done < parts;) {
      const int next = done + size;
      solve_at(next == parts ? to : from + (to - from) * next / parts);
      if (solution_.solver.converged()) {
        done = next;
      } else if (solution_.solver.status == SolverStatus::unsettled && has_friction && size > 1) {
        progress(step_prefix(step_) + "the states do not settle, so the increment is halved");
        size /= 2;
      } else {
        return;
      }
    }
  }

  /// Solves for a share of the step. The state of the model changes only if that succeeds.
  void solve_at(double share) {
    clock.move_on(&Times::condensation);
    AxialStrainSearch::Progression progression{share};
    if (before_ != nullptr) progression = {share, &before_->body_loads, before_->step.axial_force};
    Trial trial;
    axial_strain.find(interpolate(start_.loading, end_, share), progression, solution_,
                      [&](const Loading& loading) { trial = try_loading(loading, share); });
    if (!solution_.solver.converged()) return;
    x_ = std::move(trial.x);
    w_ = solver.controlled(x_);
    states_ = std::move(trial.states);
    pins_ = trial.pins;
  }

  /// The state of the model after a solve.
  struct Trial {
    std::vector<Vec2> x;
    std::vector<ContactState> states;
    int pins = 0;
  };

  Trial try_loading(const Loading& loading, double share) {
    clock.move_on(&Times::condensation);
    const RightSide<2> b =
        condenser.vector(boundary_rows.lift(loading.forces.nodal, loading.offsets), loading.offsets);
    clock.move_on(&Times::solve);
    mechanisms.set_loads(loading.forces.nodal);
    ActiveSet active_set(bounds_at(share), shortenings_at(share), solver.diagonal(), mechanisms.mechanisms(),
                         states_, w_);
    const Recover recover_from = [&](const std::vector<Vec2>& unknowns) {
      const auto timer = clock.enter(&Times::recovery);
      recover(unknowns, {loading, boundary_rows}, condenser, boundary_rows, solution_);
      clear_noise_at_rest();
      return solution_.equilibrium;
    };
    std::vector<Vec2> x = x_;
    ContactSolver::Result result =
        solver.solve(b.forces, active_set, x, *make_force_check(model, condenser.map(), recover_from));
    result.outcome.iterations += solution_.solver.iterations;
    solution_.solver = std::move(result.outcome);
    solution_.contact.iterations += result.state_changes;
    solution_.contact.failure.clear();
    if (!solution_.solver.converged()) {
      explain_failure(share, active_set);
      return {};
    }
    solution_.contact.force_noise.clear();
    for (int j = 0; j < count(states_); ++j)
      solution_.contact.force_noise.push_back(active_set.threshold(index_of(j, 0), result.noise));
    return {std::move(x), active_set.states(), active_set.pin_count()};
  }

  /// Sets the displacements of an unloaded model to zero if they are only the round-off of an obstacle's
  /// displacement. Nothing else would tell them from a solution that is out of equilibrium.
  void clear_noise_at_rest() {
    if (solution_.equilibrium.is_loaded) return;
    std::vector<Vec2>& on_set = solution_.boundary_displacements;
    double largest_jump = 0;
    for (const int dof : constraints.set.controlled_dofs())
      largest_jump = std::max(largest_jump, std::abs(dof_value(on_set, dof)));
    double largest = 0;
    for (const Vec2 displacement : solution_.displacements) largest = std::max(largest, norm(displacement));
    if (model.mesh.communicator().max(largest) > 1e-12 * largest_jump) return;
    if (solution_.equilibrium.forces > 1e-12 * largest_jump * solver.diagonal().sum()) return;
    std::fill(solution_.displacements.begin(), solution_.displacements.end(), Vec2{});
    std::fill_n(on_set.begin(), model.mesh.boundary_mesh.size(), Vec2{});
    solution_.equilibrium.imbalance = 0;
  }

  /// Sets the message for a failure, unless it is the linear solver's. With friction, loads that have no
  /// equilibrium can also make the states cycle or the system singular, so statics has the last word.
  void explain_failure(double share, const ActiveSet& active_set) {
    SolverStatus& status = solution_.solver.status;
    std::string& message = solution_.contact.failure;
    if (status == SolverStatus::no_equilibrium) {
      message = mechanisms.describe_runaway(*active_set.runaway(), active_set.states());
    } else if (const auto collapse =
                   find_collapse(mechanisms.mechanisms(), bounds_at(share), shortenings_at(share))) {
      status = SolverStatus::no_equilibrium;
      message = mechanisms.describe_runaway(collapse->amplitudes, collapse->states);
    } else if (status == SolverStatus::unsettled) {
      message = describe_unsettled(active_set);
    }
    if (!message.empty() && share < 1) message += fmt::format(" (at {:.3g} % of the step)", 100 * share);
  }

  [[nodiscard]] std::string describe_unsettled(const ActiveSet& active_set) const {
    const auto changed =
        std::mismatch(states_.begin(), states_.end(), active_set.states().begin()).first - states_.begin();
    const Contact& contact = model.problem.contacts[model.contacts.nodes[changed % count(states_)].contact];
    return fmt::format(
        "{}: its nodes do not settle between open and closed{}; {}", contact.location,
        contact.friction > 0 ? ", or between sticking and slipping" : "",
        contact.friction > 0
            ? "raise Increments, or lower Friction, since with much friction the answer need not be unique"
            : "lower Solver/Tolerance, or set Solver/Method = direct");
  }

  void report(int increment, const std::vector<ContactState>& before, int iterations) const {
    int changed = 0;
    int closed = 0;
    int slipping = 0;
    for (int j = 0; j < count(states_); ++j) {
      changed += states_[j] != before[j] ? 1 : 0;
      closed += states_[j] != ContactState::open ? 1 : 0;
      slipping += states_[j] != ContactState::open && states_[j] != ContactState::stick ? 1 : 0;
    }
    progress(fmt::format(
        "{}increment {} of {}: {} of {} nodes changed state, {} closed{}, {} iteration{}{}",
        step_.name.empty() ? "" : step_.name + ", ", increment, step_.increments, changed, states_.size(),
        closed, slipping > 0 ? fmt::format(", {} slipping", slipping) : "", iterations,
        iterations == 1 ? "" : "s",
        pins_ > 0 ? "; a body can move freely, and stays where it is, as no load drives it" : ""));
  }

  const LoadStep& step_;
  const StepEnd* before_;
  const Loading& end_;
  Solution& solution_;
  StepStart start_;
  std::vector<std::array<double, 2>> gaps_;  // by contact node: at the start and at the end
  // These are the unknowns, the controlled DoFs and the states after the last increment.
  std::vector<Vec2> x_;
  Eigen::VectorXd start_w_, w_;
  std::vector<ContactState> states_;
  int pins_ = 0;
};

/// Returns the DoFs of the condensed system that the controlled DoFs are.
std::vector<long long> controlled_unknowns(const ConstraintMap<2>& map) {
  std::vector<long long> unknowns;
  for (const int dof : map.constraints.controlled_dofs())
    unknowns.push_back(2LL * map.set_unknowns[dof / 2] + dof % 2);
  return unknowns;
}

}  // namespace

std::vector<Solution> solve_contact(const Model& model, const std::vector<LoadCase>& load_cases,
                                    const StepIndices& steps, StepEnds& ends, StageClock& clock,
                                    const Progress& progress) {
  const Problem& problem = model.problem;
  const auto timer = clock.enter(&Times::mortar);
  const auto constraints = std::make_shared<const ModelConstraints>(model);
  std::vector<int> bolt_dofs;
  for (const int dof : constraints->bolt_dofs) bolt_dofs.push_back(constraints->local_dof(dof));
  MechanismFinder mechanisms(model, *constraints);

  clock.move_on(&Times::condensation);
  const Condenser<2> condenser(model.mesh, constraints->set, problem.settings.mortar.drop_tolerance);
  check_consistency(model, constraints->set, condenser.elimination());
  clock.move_on(&Times::assembly);
  Stiffness stiffness = assemble_stiffness(problem, model.mesh);
  condenser.add_springs(stiffness.matrix);
  add_bolt_stiffness(problem, model.mesh, model.bolts, bolt_dofs, stiffness.matrix);
  const InertiaRelief inertia_relief(model);
  AxialStrainSearch axial_strain(model, bolt_dofs);
  model.mesh.communicator().barrier();
  clock.move_on(&Times::condensation);
  const BoundaryRows<2> boundary_rows(stiffness.matrix, condenser.map(), stiffness.translations);
  std::string prefix;
  ContactSolver solver(condenser.matrix(std::move(stiffness.matrix), stiffness.translations, &clock),
                       controlled_unknowns(condenser.map()), problem.settings.solver,
                       make_elastic_hints(model, condenser.map()), clock,
                       [&](const std::string& line) { progress(prefix + line); });
  const Stages stages{model,  *constraints, condenser, boundary_rows, mechanisms,
                      solver, axial_strain, clock,     progress};

  std::vector<Solution> solutions;
  for (int k = 0; k < count(load_cases) && (k == 0 || solutions.back().solver.converged()); ++k) {
    clock.move_on(&Times::assembly);
    const LoadStep& step = load_cases[k].step;
    prefix = step_prefix(step);
    Loading loading = assemble_loading(problem, load_cases[k], constraints->set, condenser.map());
    loading.forces.nodal.resize(condenser.map().row_of.size());
    add_bolt_thermal_forces(problem, step.body_loads, model.mesh, model.bolts, bolt_dofs,
                            loading.forces.nodal);
    inertia_relief.balance(step, loading.forces);
    Solution& solution = solutions.emplace_back(model, load_cases[k], constraints, condenser);
    StepSolver(stages, step.after ? &ends.at(*step.after) : nullptr, loading, solution).run();
    clock.move_on(&Times::recovery);
    if (!solution.solver.converged()) break;
    // An end is kept only for as long as a later step follows it.
    const auto is_followed = [&](int index) {
      return std::any_of(problem.steps.begin() + steps[k] + 1, problem.steps.end(),
                         [&](const LoadStep& later) { return later.after == index; });
    };
    if (step.after && !is_followed(*step.after)) ends.erase(*step.after);
    if (is_followed(steps[k])) ends.try_emplace(steps[k], solution, loading);
    inertia_relief.remove_free_motions(solution);
  }
  return solutions;
}

}  // namespace mortise

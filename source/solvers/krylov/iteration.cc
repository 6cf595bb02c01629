#include "mortise/solvers/krylov/iteration.h"

#include <fmt/format.h>

#include "mortise/base/breakdown.h"
#include "mortise/solvers/krylov/krylov.h"

namespace mortise {
namespace {

/// The direct solver may take over after this many iterations. A multigrid that works needs a fifth of them.
constexpr int most_multigrid_iterations = 200;

/// Returns whether the last quarter of the iterations reduced the residual by less than one per cent.
bool has_stalled(const std::vector<double>& history) {
  constexpr int fewest_to_judge = 40;
  if (count(history) < fewest_to_judge) return false;
  const auto last_quarter = history.end() - count(history) / 4;
  const auto [best, worst] = std::minmax_element(last_quarter, history.end());
  return *best > 0.99 * *worst;
}

double norm(const Communicator& communicator, const std::vector<double>& own_part) {
  return std::sqrt(
      communicator.sum(std::inner_product(own_part.begin(), own_part.end(), own_part.begin(), 0.0)));
}

/// Runs one solve. A *pass* is one run of the Krylov method on the current true residual.
class Iteration {
 public:
  Iteration(const IterationJob& job, SolverState& state, tpetra::Vector& b, tpetra::Vector& x)
      : job_(job), settings_(job.settings), state_(state), b_(b), x_(x), b_norm_(b.norm2()) {
    result_.residual = b_norm_ == 0 ? 0 : 1;
    result_.history = {1};
  }

  SolverOutcome run() {
    try {
      start();
    } catch (const Breakdown& error) {
      give_up(SolverStatus::breakdown, error);
    }
    while (!status_) run_pass();
    x();  // The caller gets a vector even if no pass has used it.
    result_.status = *status_;
    result_.fallback = state_.fallback;
    return result_;
  }

 private:
  void start() {
    if (!std::isfinite(b_norm_)) throw Breakdown("the loads overflow", Breakdown::Kind::overflow);
    std::optional<Breakdown> failure;
    try {
      if (state_.make_preconditioner) state_.preconditioner = std::exchange(state_.make_preconditioner, {})();
    } catch (const Breakdown& error) {
      failure = error;
    }
    residual_ = b_;  // While x is zero the residual is b, so both share their values.
    // The correction is allocated only now, since the set-up of the preconditioner needs much memory.
    correction_ = tpetra::Vector(b_.getMap(), false);
    if (failure && !fall_back(fmt::format("multigrid cannot be set up ({})", failure->what())))
      throw Breakdown(*failure);
    // BiCGStab takes its first residual as the shadow vector. From x = 0 that vanishes in the rows of G, and
    // the method breaks down. So it starts from the preconditioned right side.
    if (state_.method == Method::bicgstab && settings_.system == System::saddle_point &&
        uses_multigrid(settings_) && b_norm_ > 0) {
      state_.preconditioner->apply(b_, x());
      update_residual();
    }
    if (job_.set_guess && b_norm_ > 0) start_from_guess();
    if (result_.residual == 0) {
      measure_forces();
      status_ = SolverStatus::converged;
    }
    reduction_ = std::clamp(settings_.tolerance / result_.residual, 1e-15, 0.1);
  }

  /// Starts from the multiple of the guess that has the least error in the energy norm, so that even a poor
  /// guess is never worse than zero.
  void start_from_guess() {
    job_.set_guess(x());
    if (!job_.is_inner) {
      job_.matrix.product->apply(x(), correction_);
      const double factor = x().dot(b_) / x().dot(correction_);
      x().scale(std::isfinite(factor) ? factor : 0);
    }
    update_residual();
    result_.history = {result_.residual};
  }

  /// Makes one pass, and then ends the solve, changes the method, or leaves it to the next pass.
  void run_pass() {
    const double before = result_.residual;
    const double force_error_before = force_error_;
    // Belos has absolute thresholds, so it gets a right side of about length one. A power of two scales it
    // without round-off, which matters because the residual may share its values with b.
    const double length = std::ldexp(1.0, std::ilogb(before * b_norm_));
    residual_.scale(1 / length);
    const KrylovOutcome pass = correct();
    residual_.scale(length);
    result_.iterations += pass.iterations;
    const double change = length * correction_.norm2();
    if (!std::isfinite(change))
      return recover_from(
          pass.breakdown.value_or(Breakdown("the numbers overflow", Breakdown::Kind::overflow)));
    x().update(length, correction_, 1);
    update_residual();
    check_convergence(!pass.breakdown && change <= 1e-3 * x().norm2());
    if (status_) return;
    if (result_.iterations >= settings_.max_iterations)
      return give_up(has_stalled(result_.history) ? SolverStatus::stalled : SolverStatus::iteration_limit);
    if (pass.breakdown && (can_switch_to_gmres() || !(result_.residual < 1e-3 * before)))
      return recover_from(pass.breakdown);
    if (!(result_.residual < 0.9 * before || force_error_ < 0.9 * force_error_before ||
          change < 0.5 * last_change_))
      return recover_from({});
    last_change_ = force_error_ < infinity ? change : 0;
    if (pass.iterations == most_multigrid_iterations && result_.residual > 1e-4 * before)
      fall_back(fmt::format("multigrid has not converged after {} iterations", result_.iterations));
  }

  /// Solves A correction = residual to the accuracy `reduction_`.
  KrylovOutcome correct() {
    if (state_.method == Method::direct) {
      state_.preconditioner->apply(residual_, correction_);
      return {};
    }
    const auto record = [&](double reduction) {
      result_.history.push_back(reduction * result_.residual);
      const int iteration = count(result_.history) - 1;
      if (!job_.is_inner && iteration % (iteration <= 50 ? 5 : iteration <= 500 ? 50 : 500) == 0)
        job_.progress(fmt::format("iteration {:4}  residual {:.2e}", iteration, result_.history.back()));
    };
    const int left = settings_.max_iterations - result_.iterations;
    const int max_iterations = state_.make_factors ? std::min(left, most_multigrid_iterations) : left;
    const KrylovJob job{job_.matrix.product,
                        state_.preconditioner,
                        state_.method,
                        settings_.restart,
                        max_iterations,
                        reduction_,
                        record};
    return run_krylov(job, residual_, correction_);
  }

  void update_residual() {
    job_.matrix.product->apply(x(), residual_);
    residual_.update(1, b_, -1);
    result_.residual = residual_.norm2() / b_norm_;
  }

  /// Sets the status, or else the reduction that the next pass must make. Rounding x leaves a residual of up
  /// to epsilon |A| |x|, the round-off floor, under which a real error can hide. So a solution whose forces
  /// fail the check is accepted at that floor only if x has `settled`, which means that a whole pass has
  /// hardly changed it.
  void check_convergence(bool settled) {
    const double tolerance = settings_.tolerance;
    std::vector<double> magnitudes;
    if (result_.residual > tolerance) {
      magnitudes = job_.matrix.magnitudes(x());
      reduction_ = std::clamp(tolerance / result_.residual, 1e-15, 0.1);
      force_error_ = infinity;
      if (!(result_.residual * b_norm_ <= epsilon * norm(tpetra::communicator_of(*b_.getMap()), magnitudes)))
        return;
    }
    const auto success =
        result_.residual > tolerance ? SolverStatus::round_off_floor : SolverStatus::converged;
    const double imbalance = measure_forces();
    const double residual_error = error_in_forces(residual_.getData().getRawPtr());
    force_error_ = std::max(residual_error, imbalance);
    // A solution that has blown up would raise both the floor and the forces without end.
    constexpr double highest_trusted_floor = 1e-2;
    if (force_error_ <= 1 && (settled || result_.residual <= std::max(tolerance, highest_trusted_floor))) {
      status_ = success;
      return;
    }
    if (result_.residual <= tolerance) magnitudes = job_.matrix.magnitudes(x());
    const double floor = epsilon * error_in_forces(magnitudes.data());
    if (settled && residual_error <= floor) {
      status_ = success;
      result_.limited_by_round_off = true;
    }
    reduction_ = std::min(0.1, std::max(0.3 / force_error_, 1e-3 * std::min(1.0, floor / residual_error)));
  }

  /// These two call the ForceCheck. Without one, any forces pass.
  double measure_forces() {
    return job_.check != nullptr ? job_.check->measure(x().getData().getRawPtr()) : 0;
  }
  [[nodiscard]] double error_in_forces(const double* residual) const {
    return job_.check != nullptr ? job_.check->residual_error(residual) : 0;
  }

  [[nodiscard]] bool can_switch_to_gmres() const {
    return state_.method == Method::cg && uses_multigrid(settings_) && state_.fallback == Fallback::none;
  }

  /// Continues with the direct solver or with GMRES if possible, and otherwise gives up. Without a `cause`
  /// the method has stalled.
  void recover_from(const std::optional<Breakdown>& cause) {
    if (fall_back(cause ? fmt::format("CG with multigrid broke down ({})", cause->what())
                        : "multigrid has stalled"))
      return;
    if (!cause || !can_switch_to_gmres())
      return give_up(cause ? SolverStatus::breakdown : SolverStatus::stalled, cause);
    job_.progress("the multigrid cycle is not positive definite, so flexible GMRES takes over from CG");
    state_.method = Method::gcr;
    state_.fallback = Fallback::gmres;
    update_residual();
  }

  /// Replaces multigrid by a factorisation, and returns whether that was possible. CG goes on with it as the
  /// preconditioner, and so corrects the round-off in the factors of a very ill-conditioned matrix.
  bool fall_back(const std::string& reason) {
    if (!state_.make_factors) return false;
    try {
      state_.use_factors();
    } catch (const Breakdown& error) {
      job_.progress(fmt::format("{}, and the direct solver cannot take over: {}", reason, error.what()));
      result_.causes.emplace_back(fmt::format("the direct solver could not take over: {}", error.what()),
                                  error.kind());
      return false;
    }
    job_.progress(reason + ", so the direct solver takes over");
    if (b_norm_ > 0) update_residual();
    return true;
  }

  /// Returns the solution, which starts as zero. It is allocated on its first use, which is usually after the
  /// Krylov method has freed its own vectors. From then on the residual needs values of its own.
  tpetra::Vector& x() {
    if (!std::exchange(has_solution_, true)) {
      x_ = tpetra::Vector(b_.getMap());
      residual_ = tpetra::Vector(b_, Teuchos::Copy);
    }
    return x_;
  }

  void give_up(SolverStatus status, const std::optional<Breakdown>& cause = {}) {
    status_ = status;
    if (cause) result_.causes.insert(result_.causes.begin(), *cause);
  }

  const IterationJob& job_;
  const SolverSettings& settings_;
  SolverState& state_;
  tpetra::Vector& b_;
  tpetra::Vector& x_;
  bool has_solution_ = false;
  tpetra::Vector residual_, correction_;
  double b_norm_;                       // |b|
  double reduction_ = 0;                // The factor by which the next pass must reduce the residual.
  double force_error_ = infinity;       // The error of the forces over its bound, once they are checked.
  double last_change_ = 0;              // The change of x by the last pass, if the forces were checked.
  std::optional<SolverStatus> status_;  // Is set when the solve is over.
  SolverOutcome result_;
};

}  // namespace

bool uses_multigrid(const SolverSettings& settings) {
  const Preconditioner kind = settings.preconditioner;
  return settings.method != Method::direct &&
         (kind == Preconditioner::amg || kind == Preconditioner::muelu || kind == Preconditioner::simple);
}

SolverOutcome iterate(const IterationJob& job, SolverState& state, tpetra::Vector& b, tpetra::Vector& x) {
  MORTISE_ASSERT(job.settings.tolerance > 0, "the tolerance is positive");
  return Iteration(job, state, b, x).run();
}

}  // namespace mortise

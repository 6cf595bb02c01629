#pragma once

// The loop around the Krylov method, which decides when a solve is over and what takes over if it fails.
#include "mortise/model/solver_settings.h"
#include "mortise/solvers/force_check.h"
#include "mortise/solvers/krylov/system_operator.h"
#include "mortise/solvers/outcome.h"

namespace mortise {

/// The inputs of one solve, apart from its right side.
struct IterationJob {
  const SolverSettings& settings;
  const SystemOperator& matrix;
  ForceCheck* check;  ///< May be null.
  const Progress& progress;
  std::function<void(tpetra::Vector&)> set_guess;  ///< May be empty.
  /// Says that the solve is one of many in a nonlinear iteration. Its guess is then used as it is, and its
  /// iterations are not logged.
  bool is_inner = false;
};

/// The state that one solve leaves for the next with the same matrix.
struct SolverState {
  Method method = Method::cg;
  Fallback fallback = Fallback::none;
  tpetra::RCP<tpetra::Operator> preconditioner;
  /// These set up the preconditioner and the factors to fall back on. Each is emptied when it is called, and
  /// may throw a Breakdown. Only the default solver has `make_factors`.
  std::function<tpetra::RCP<tpetra::Operator>()> make_preconditioner, make_factors;

  /// Collective: makes the factors the preconditioner, which can be tried once. Throws a Breakdown if they
  /// cannot be computed, and the old preconditioner then stays.
  void use_factors() {
    preconditioner = std::exchange(make_factors, {})();
    fallback = Fallback::direct;
  }

  /// Collective: does the same if it can still be tried, and returns whether it has succeeded. A failure is
  /// reported to `progress`.
  bool try_factors(const Progress& progress) {
    if (!make_factors) return false;
    try {
      use_factors();
    } catch (const Breakdown& error) {
      progress(std::string("the direct solver cannot take over: ") + error.what());
      return false;
    }
    return true;
  }
};

/// Returns whether the settings choose an iterative method whose preconditioner contains multigrid.
bool uses_multigrid(const SolverSettings& settings);

/// Collective: solves A x = b by iterative refinement. It runs the method from the guess or from zero, checks
/// the true residual and the forces, and restarts until both meet the tolerance or the limit of round-off. It
/// allocates x. It scales b while it works, and restores it.
SolverOutcome iterate(const IterationJob& job, SolverState& state, tpetra::Vector& b, tpetra::Vector& x);

}  // namespace mortise

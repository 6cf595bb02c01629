#include "mortise/solvers/linear_solver.h"

#include <optional>

#include "mortise/base/memory.h"
#include "mortise/linear_algebra/factorisation.h"
#include "mortise/solvers/krylov/ifpack.h"
#include "mortise/solvers/krylov/iteration.h"
#include "mortise/solvers/krylov/schwarz.h"
#include "mortise/solvers/muelu/amg.h"
#include "mortise/solvers/muelu/hierarchy.h"
#include "mortise/solvers/multigrid/incompressible/substructuring.h"
#include "mortise/solvers/saddle_point/saddle_point.h"

namespace mortise {
namespace {

using Teuchos::RCP;

/// Collective: factors a matrix whose upper triangle may have been dropped.
template <int n>
RCP<tpetra::Operator> make_cholesky(const Distributed<NodeBlock<n>>& matrix) {
  constexpr auto kind = DirectSolver::Kind::positive_definite;
  std::size_t blocks = 0;
  for (int row = 0; row < matrix.local.rows(); ++row)
    blocks += 2UL * (matrix.local.position(row, row) - matrix.local.starts[row]) + 1;
  check_memory_to_factor(matrix.columns.communicator(), blocks * n * n, kind);
  return make_direct_operator(*tpetra::make_matrix(matrix), kind);
}

/// Collective: returns whether the squares of the entries overflow, as multigrid would have to compute them.
/// Only the diagonal blocks are read, since they have the largest entries of a positive definite matrix.
template <class Entry>
bool overflows(const Distributed<Entry>& matrix) {
  double squares = 0;
  for (int row = 0; row < matrix.local.rows(); ++row)
    for (const double entry : matrix.local.blocks[matrix.local.position(row, row)]) squares += entry * entry;
  return !std::isfinite(matrix.columns.communicator().sum(squares));
}

SolverOutcome overflow_outcome() {
  SolverOutcome outcome;
  outcome.status = SolverStatus::breakdown;
  outcome.causes.emplace_back("the stiffness overflows", Breakdown::Kind::overflow);
  outcome.residual = 1;
  outcome.history = {1};
  return outcome;
}

}  // namespace

template <int n>
class LinearSolver<n>::Implementation {
 public:
  Implementation(LinearSystem<n> system, SolverSettings settings, SolverHints hints, StageClock& clock,
                 Progress progress)
      : system_(std::move(system)),
        settings_(std::move(settings)),
        hints_(std::move(hints)),
        clock_(clock),
        progress_(progress ? std::move(progress) : [](const std::string& /*line*/) {}),
        rows_(system_.matrix.local.rows()),
        overflows_(overflows(system_.matrix)) {
    MORTISE_ASSERT(rows_ == system_.matrix.columns.owned(), "the matrix is square");
    MORTISE_ASSERT(settings_.system == System::saddle_point || system_.constraint_rows.empty(),
                   "a condensed system has no constraint rows");
    MORTISE_ASSERT(n == 2 || !hints_.nested_cells, "substructuring needs two unknowns at each node");
    if (system_.matrix.columns.ranges().total() == 0 || overflows_) return;
    if (settings_.system == System::saddle_point) saddle_.emplace(std::exchange(system_, {}));
    matrix_ = saddle_ ? make_system_operator(saddle_->matrix()) : make_system_operator(system_);
    state_.method = settings_.method;
    state_.make_preconditioner = [this] {
      const auto timer = clock_.enter(&Times::preconditioner);
      RCP<tpetra::Operator> preconditioner = make_preconditioner();
      free_upper_triangle();
      return_memory_if_large();
      return preconditioner;
    };
    if (settings_.method == Method::cg && settings_.preconditioner == Preconditioner::amg && !saddle_)
      state_.make_factors = [this] {
        const auto timer = clock_.enter(&Times::preconditioner);
        return make_cholesky<n>(system_.matrix);
      };
  }

  Result solve(RightSide<n> right_side, const Guess& guess, ForceCheck* check) {
    MORTISE_ASSERT(count(right_side.forces) == rows_, "the right side has a value for each owned node");
    MORTISE_ASSERT(!has_broken_down_, "a solver that has broken down is not used again");
    const auto timer = clock_.enter(&Times::solve);
    if (overflows_) return {overflow_outcome(), {}};
    if (!matrix_) {
      if (check != nullptr) check->measure(nullptr);
      return {};
    }
    tpetra::Vector b(matrix_->product->getRangeMap(), false);
    tpetra::copy_in(saddle_ ? saddle_->stack(right_side).data() : by_dof(right_side.forces), b);
    right_side = {};
    IterationJob job{settings_, *matrix_, check, progress_, {}};
    if (guess && !saddle_ && settings_.method != Method::direct)
      job.set_guess = [&](tpetra::Vector& x) {
        const NodeVector<n> start = guess();
        MORTISE_ASSERT(count(start) == rows_, "the guess has a value for each owned node");
        tpetra::copy_in(by_dof(start), x);
      };
    tpetra::Vector x;
    Result result{iterate(job, state_, b, x), {}};
    has_broken_down_ = result.outcome.status == SolverStatus::breakdown;
    if (result.outcome.converged()) {
      result.unknowns.resize(rows_);
      std::copy_n(x.getData().getRawPtr(), std::size_t{n} * rows_, by_dof(result.unknowns));
    }
    return result;
  }

  void multiply(const double* x, double* y) const {
    MORTISE_ASSERT(!saddle_, "the system is condensed");
    if (overflows_) throw Breakdown(overflow_outcome().causes[0]);
    matrix_->on_arrays(x, y);
  }

  void precondition(const double* x, double* y) {
    if (overflows_) throw Breakdown(overflow_outcome().causes[0]);
    if (state_.make_preconditioner) state_.preconditioner = std::exchange(state_.make_preconditioner, {})();
    MORTISE_ASSERT(!saddle_ && !state_.preconditioner.is_null(), "the condensed system has a preconditioner");
    if (!in_) {
      in_.emplace(matrix_->product->getRangeMap());
      out_.emplace(matrix_->product->getRangeMap());
    }
    tpetra::copy_in(x, *in_);
    state_.preconditioner->apply(*in_, *out_);
    tpetra::copy_out(*out_, y);
  }

  bool fall_back() { return state_.try_factors(progress_); }

 private:
  /// Returns the hint that multigrid starts from. A user's MueLu list describes the whole hierarchy, and so
  /// gets no prolongators.
  [[nodiscard]] MeshLevels multigrid_levels() const {
    if (hints_.mesh_levels && settings_.muelu_xml.empty()) {
      MeshLevels levels = hints_.mesh_levels();
      return_memory_if_large();
      return levels;
    }
    MORTISE_ASSERT(n == 1 || hints_.finest_level, "the rigid-body modes need the nodes' positions");
    return hints_.finest_level ? hints_.finest_level() : MeshLevels{};
  }

  /// Returns the heap's free pages to the system, so that the large arrays that follow do not add to the
  /// peak. A small model would only lose time by it.
  void return_memory_if_large() const {
    constexpr int many_rows = 1000000;
    if (rows_ > many_rows) return_free_memory();
  }

  void free_upper_triangle() {
    if (!saddle_ && std::exchange(has_upper_triangle_, false)) drop_upper_triangle(system_.matrix.local);
  }

  RCP<tpetra::Operator> make_preconditioner() {
    const Preconditioner kind = settings_.preconditioner;
    if (settings_.method == Method::direct)
      return saddle_ ? make_direct_operator(*saddle_->matrix(), DirectSolver::Kind::indefinite)
                     : make_cholesky<n>(system_.matrix);
    if (kind == Preconditioner::none) return {};
    if (saddle_)
      return uses_multigrid(settings_) ? saddle_->make_block_preconditioner(multigrid_levels(), settings_)
                                       : saddle_->make_one_level_preconditioner(kind);
    if constexpr (n == 2) {
      if (kind == Preconditioner::amg && settings_.muelu_xml.empty() && hints_.nested_cells)
        return make_substructuring(system_.matrix, hints_.nested_cells());
      if ((kind == Preconditioner::schwarz || kind == Preconditioner::block_jacobi) &&
          settings_.subdomain_solver == SubdomainSolver::cholesky) {
        try {
          return make_exact_schwarz(system_.matrix, kind == Preconditioner::schwarz);
        } catch (const Breakdown& error) {
          progress_(std::string(error.what()) + ", so ILU(0) stands in for Cholesky");
        }
      }
    }
    if (uses_multigrid(settings_))
      return make_amg(system_.matrix, multigrid_levels(), settings_, [this] { free_upper_triangle(); });
    return make_ifpack_preconditioner(tpetra::make_matrix(system_.matrix), kind);
  }

  LinearSystem<n> system_;  // Is empty if saddle_ has taken it.
  SolverSettings settings_;
  SolverHints hints_;
  StageClock& clock_;
  Progress progress_;
  int rows_;
  bool overflows_;
  std::optional<SaddlePoint<n>> saddle_;
  std::optional<SystemOperator> matrix_;  // Is empty if there is nothing to solve.
  SolverState state_;
  std::optional<tpetra::Vector> in_, out_;  // These are the work vectors of precondition().
  bool has_upper_triangle_ = true;
  bool has_broken_down_ = false;
};

template <int n>
LinearSolver<n>::LinearSolver(LinearSystem<n> system, SolverSettings settings, SolverHints hints,
                              StageClock& clock, Progress progress)
    : implementation_(std::make_unique<Implementation>(std::move(system), std::move(settings),
                                                       std::move(hints), clock, std::move(progress))) {}

template <int n>
LinearSolver<n>::~LinearSolver() = default;

template <int n>
typename LinearSolver<n>::Result LinearSolver<n>::solve(RightSide<n> right_side, const Guess& guess,
                                                        ForceCheck* check) {
  return implementation_->solve(std::move(right_side), guess, check);
}

template <int n>
void LinearSolver<n>::multiply(const double* x, double* y) const {
  implementation_->multiply(x, y);
}

template <int n>
void LinearSolver<n>::precondition(const double* x, double* y) {
  implementation_->precondition(x, y);
}

template <int n>
bool LinearSolver<n>::fall_back() {
  return implementation_->fall_back();
}

template class LinearSolver<1>;
template class LinearSolver<2>;

void check_solver_settings(const SolverSettings& settings) {
  if (!settings.muelu_xml.empty()) check_muelu_list(settings);
}

}  // namespace mortise

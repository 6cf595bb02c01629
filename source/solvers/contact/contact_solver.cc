#include "mortise/solvers/contact/contact_solver.h"

#include "mortise/solvers/contact/conditioned_solver.h"
#include "mortise/solvers/krylov/iteration.h"
#include "mortise/solvers/muelu/hierarchy.h"

namespace mortise {
namespace {

using Vector = Eigen::VectorXd;

/// The states are taken not to settle after this many solves with frozen states.
constexpr int most_rounds = 25;
/// A cycle that needs this many iterations in one increment is too weak to find the states.
constexpr int most_multigrid_iterations = 400;
/// The search for the states makes at most this many cycles before the next such solve.
constexpr int most_cycles = 12;
/// The relative uncertainty that round-off leaves in a displacement after a solve.
constexpr double displacement_round_off = 500 * epsilon;

/// Passes the solution of the frozen system on to a check, after adding the values of the fixed DoFs to it.
class LiftedCheck : public ForceCheck {
 public:
  LiftedCheck(ForceCheck& check, const Vector& lift) : check_(check), lift_(lift) {}

  double measure(const double* unknowns) override {
    const Vector whole = Vector::Map(unknowns, lift_.size()) + lift_;
    return check_.measure(whole.data());
  }
  [[nodiscard]] double residual_error(const double* residual) const override {
    return check_.residual_error(residual);
  }

 private:
  ForceCheck& check_;
  const Vector& lift_;
};

}  // namespace

class ContactSolver::Implementation {
 public:
  Implementation(LinearSystem<2> system, const std::vector<long long>& dofs, SolverSettings settings,
                 SolverHints hints, StageClock& clock, Progress progress)
      : system_(std::move(system)),
        communicator_(system_.matrix.columns.communicator()),
        settings_(std::move(settings)),
        hints_(std::move(hints)),
        clock_(clock),
        progress_(std::move(progress)),
        rows_(2 * system_.matrix.local.rows()),
        matrix_(make_system_operator(system_)) {
    MORTISE_ASSERT(!dofs.empty(), "there is a controlled DoF");
    const OwnershipRanges& ranges = system_.matrix.columns.ranges();
    for (const long long dof : dofs)
      local_dofs_.push_back(
          ranges.owns(static_cast<int>(dof / 2)) ? static_cast<int>(dof - 2LL * ranges.first()) : -1);
    Vector entries = Vector::Zero(rows_);
    for (const int dof : local_dofs_)
      if (dof >= 0) entries[dof] = system_.matrix.local.at(dof / 2, dof / 2)[3 * (dof % 2)];
    diagonal = controlled(entries.data());
    state_.preconditioner = tpetra::make_operator(system_.matrix.columns, 2,
                                                  [this](const double* r, double* z) { precondition(r, z); });
    if (settings_.method == Method::cg)
      state_.make_factors = [this] {
        set_up(false);
        return state_.preconditioner;
      };
  }

  Vector controlled(const double* vector) const {
    Vector values(count(local_dofs_));
    for (int k = 0; k < values.size(); ++k) values[k] = local_dofs_[k] < 0 ? 0 : vector[local_dofs_[k]];
    communicator_.reduce_each<double>(values, MPI_SUM);
    return values;
  }

  Result solve(const Vector& b, ActiveSet& active_set, Vector& x, ForceCheck& check) {
    const auto timer = clock_.enter(&Times::solve);
    active_set_ = &active_set;
    result_ = {};
    cycles_ = 0;
    try {
      if (!cycle_) set_up(settings_.method != Method::direct);
      settle(b, x, check);
    } catch (const Breakdown& error) {
      result_.outcome.status = SolverStatus::breakdown;
      result_.outcome.causes.push_back(error);
    }
    result_.outcome.iterations += cycles_;
    return result_;
  }

  Vector diagonal;

 private:
  /// Makes the cycle. Without `levels` it is the solver of the coarsest level alone, for the whole matrix.
  void set_up(bool levels) {
    const auto timer = clock_.enter(&Times::preconditioner);
    CoarseControl control;
    for (const int dof : local_dofs_)
      if (dof >= 0) control.nodes.push_back(dof / 2);
    sort_unique(control.nodes);
    control.make_solver = [&](const tpetra::Matrix& matrix, const std::vector<int>& first_rows) {
      std::vector<long long> rows;
      for (const int dof : local_dofs_)
        rows.push_back(dof < 0 ? 0
                               : matrix.getRowMap()->getGlobalElement(
                                     first_rows[sorted_position(control.nodes, dof / 2)] + dof % 2));
      communicator_.reduce_each<long long>(rows, MPI_SUM);
      coarse_ = std::make_unique<ConditionedSolver>(matrix, rows);
      return [this](const double* residual, double* correction) { solve_coarse(residual, correction); };
    };
    if (levels) {
      std::vector<BlockLevel> upper;
      const LowerLevels lower = build_lower_levels(
          form_upper_levels(system_.matrix, hints_.mesh_levels(), false, upper), settings_);
      freeze();
      w_ = forces_ = Vector::Zero(diagonal.size());
      cycle_ = make_cycle(std::move(upper), lower,
                          settings_.method == Method::cg || settings_.method == Method::gcr, control);
    } else {
      std::vector<int> first_rows = control.nodes;
      for (int& row : first_rows) row *= 2;
      cycle_ = control.make_solver(*tpetra::make_matrix(system_.matrix), first_rows);
    }
    drop_upper_triangle(system_.matrix.local);
  }

  /// Solves the coarsest level. While the states are not frozen, that is the whole contact problem on it.
  void solve_coarse(const double* residual, double* correction) {
    coarse_->set_residual(residual, scale_, forces_);
    ControlledValues values = coarse_->solve(frozen_ ? *frozen_ : active_set_->conditions(), w_);
    active_set_->restart();
    for (int updates = 0; !frozen_; ++updates) {
      const ActiveSet::Noise noise{
          std::max(result_.noise.force, 1e-12 * values.forces.cwiseAbs().maxCoeff()),
          std::max(result_.noise.displacement, displacement_round_off * values.w.cwiseAbs().maxCoeff())};
      // The edge of a contact may move by one node at a time.
      const bool gives_up = updates > 200 + 2 * count(local_dofs_);
      unsettled_cycles_ += gives_up ? 1 : 0;
      if (gives_up || !active_set_->update(values, noise)) break;
      values = coarse_->solve(active_set_->conditions(), w_);
    }
    w_ = std::move(values.w);
    coarse_->get_correction(correction, scale_);
  }

  /// Makes the coarsest level linear, with the rows of the present conditions.
  void freeze() {
    frozen_ = active_set_->conditions();
    for (RowCondition& condition : *frozen_) condition.target = 0;
  }

  /// Applies the cycle to `work_`, which it scales to a size of one unless it is smaller than `least_scale`.
  void run_cycle(double least_scale, double* correction) {
    scale_ = std::max({communicator_.max(rows_ == 0 ? 0 : work_.cwiseAbs().maxCoeff()), least_scale, 1e-300});
    work_ *= 1 / scale_;
    cycle_(work_.data(), correction);
    Vector::Map(correction, rows_) *= scale_;
  }

  void precondition(const double* residual, double* correction) {
    w_.setZero();
    forces_.setZero();
    work_ = Vector::Map(residual, rows_);
    // The coarsest level combines the rows of a slipping node itself, so here that is undone.
    for (int k = 0; k < count(local_dofs_); ++k)
      if (const RowCondition& condition = (*frozen_)[k]; local_dofs_[k] >= 0 && condition.ratio != 0)
        work_[local_dofs_[k]] += condition.ratio * residual[local_dofs_[condition.partner]];
    run_cycle(0, correction);
    for (int k = 0; k < count(local_dofs_); ++k)
      if (local_dofs_[k] >= 0 && (*frozen_)[k].fixed) correction[local_dofs_[k]] = 0;
  }

  /// Returns b - A x.
  [[nodiscard]] Vector residual(const Vector& b, const Vector& x) const {
    Vector product(rows_);
    matrix_.on_arrays(x.data(), product.data());
    return b - product;
  }

  /// Turns the controlled rows of A x, or of a right side, into those of the frozen system.
  void combine_rows(double* vector) const {
    for (int k = 0; k < count(local_dofs_); ++k)
      if (const RowCondition& condition = (*frozen_)[k]; local_dofs_[k] >= 0 && condition.ratio != 0)
        vector[local_dofs_[k]] -= condition.ratio * vector[local_dofs_[condition.partner]];
    for (int k = 0; k < count(local_dofs_); ++k)
      if (local_dofs_[k] >= 0 && (*frozen_)[k].fixed) vector[local_dofs_[k]] = 0;
  }

  void settle(const Vector& b, Vector& x, ForceCheck& check) {
    std::set<std::vector<ContactState>> tried;
    unsettled_cycles_ = 0;
    for (int round = 0, fewest_cycles = 1; round < most_rounds && unsettled_cycles_ < 3; ++round) {
      find_states(b, x, fewest_cycles);
      if (!tried.insert(active_set_->states()).second)
        fewest_cycles = std::min(2 * fewest_cycles, most_cycles);
      solve_frozen(b, x, check);
      if (!result_.outcome.converged()) return;
      active_set_->restart();
      if (!active_set_->update({controlled(x.data()), controlled(residual(b, x).data())}, result_.noise)) {
        if (active_set_->runaway()) result_.outcome.status = SolverStatus::no_equilibrium;
        return;
      }
      ++result_.state_changes;
      if (result_.outcome.iterations > most_multigrid_iterations && state_.try_factors(progress_)) {
        progress_("multigrid does not find the states of the contacts, so the direct solver takes over");
        round = 0;
      }
    }
    result_.outcome.status = SolverStatus::unsettled;
  }

  /// Runs cycles with the contact problem on the coarsest level, until one leaves the states as they are.
  void find_states(const Vector& b, Vector& x, int fewest_cycles) {
    frozen_.reset();
    Vector correction(rows_);
    for (int cycle = 1; cycle <= most_cycles && unsettled_cycles_ < 3; ++cycle) {
      const std::vector<ContactState> before = active_set_->states();
      w_ = controlled(x.data());
      work_ = residual(b, x);
      // The contact forces go around the cycle, as single precision would drown the residual in their
      // round-off.
      forces_ = controlled(work_.data());
      double largest_force = forces_.cwiseAbs().maxCoeff();
      for (int k = 0; k < count(local_dofs_); ++k) {
        if (local_dofs_[k] >= 0) work_[local_dofs_[k]] = 0;
        largest_force =
            std::max(largest_force, diagonal[k] * std::abs(active_set_->conditions()[k].target - w_[k]));
      }
      run_cycle(1e-10 * largest_force, correction.data());
      x += correction;
      const bool has_changed = active_set_->states() != before;
      if (++cycles_ > 1 && has_changed) ++result_.state_changes;
      if (!has_changed && cycle >= fewest_cycles) return;
    }
  }

  /// Solves the linear system of the present states, for x minus the values of the fixed DoFs.
  void solve_frozen(const Vector& b, Vector& x, ForceCheck& check) {
    freeze();
    const std::vector<RowCondition>& conditions = active_set_->conditions();
    Vector lift = Vector::Zero(rows_);
    bool is_symmetric = true;
    for (int k = 0; k < count(local_dofs_); ++k) {
      const RowCondition& condition = conditions[k];
      is_symmetric &= condition.ratio == 0;
      if (local_dofs_[k] >= 0 && condition.fixed) x[local_dofs_[k]] = lift[local_dofs_[k]] = condition.target;
    }
    Vector loads = residual(b, lift);
    combine_rows(loads.data());
    for (int k = 0; k < count(local_dofs_); ++k)
      if (local_dofs_[k] >= 0) loads[local_dofs_[k]] += conditions[k].stiffness * conditions[k].target;
    const auto multiply = [this](const double* in, double* out) {
      matrix_.on_arrays(in, out);
      combine_rows(out);
      for (int k = 0; k < count(local_dofs_); ++k)
        if (local_dofs_[k] >= 0) out[local_dofs_[k]] += (*frozen_)[k].stiffness * in[local_dofs_[k]];
    };
    const SystemOperator frozen_matrix{tpetra::make_operator(matrix_.product->getRangeMap(), multiply),
                                       multiply, matrix_.magnitudes};
    tpetra::Vector right_side(matrix_.product->getRangeMap(), false);
    tpetra::copy_in(loads.data(), right_side);
    loads = Vector();

    const bool needs_symmetry = settings_.method == Method::cg || settings_.method == Method::minres;
    state_.method = needs_symmetry && !is_symmetric ? Method::gcr : settings_.method;
    LiftedCheck lifted_check(check, lift);
    const auto set_guess = [&](tpetra::Vector& guess) { tpetra::copy_in(Vector(x - lift).data(), guess); };
    tpetra::Vector solution;
    const int earlier_iterations = result_.outcome.iterations;
    result_.outcome = iterate({settings_, frozen_matrix, &lifted_check, progress_, set_guess, true}, state_,
                              right_side, solution);
    result_.outcome.iterations += earlier_iterations;
    if (!result_.outcome.converged()) return;
    tpetra::copy_out(solution, x.data());
    x += lift;
    result_.noise = {3 * result_.outcome.residual * right_side.norm2(),
                     displacement_round_off * communicator_.max(rows_ == 0 ? 0 : x.cwiseAbs().maxCoeff())};
  }

  LinearSystem<2> system_;
  Communicator communicator_;
  SolverSettings settings_;
  SolverHints hints_;
  StageClock& clock_;
  Progress progress_;
  int rows_;
  SystemOperator matrix_;
  std::vector<int> local_dofs_;  // by controlled DoF: its row on this rank, or -1
  std::unique_ptr<ConditionedSolver> coarse_;
  tpetra::ArrayFunction cycle_;
  SolverState state_;

  // These belong to the solve that is running.
  ActiveSet* active_set_ = nullptr;
  /// The conditions with targets of zero, while the cycle is a preconditioner.
  std::optional<std::vector<RowCondition>> frozen_;
  /// The controlled DoFs, with the corrections that the running cycle has made so far.
  Vector w_;
  /// The residual that the running cycle corrects: by row, and apart from that by controlled DoF.
  Vector work_, forces_;
  double scale_ = 1;  // the unit of the cycle's vectors
  Result result_;
  int cycles_ = 0, unsettled_cycles_ = 0;
};

ContactSolver::ContactSolver(LinearSystem<2> system, const std::vector<long long>& dofs,
                             SolverSettings settings, SolverHints hints, StageClock& clock, Progress progress)
    : implementation_(std::make_unique<Implementation>(std::move(system), dofs, std::move(settings),
                                                       std::move(hints), clock, std::move(progress))) {}

ContactSolver::~ContactSolver() = default;

const Eigen::VectorXd& ContactSolver::diagonal() const { return implementation_->diagonal; }

Eigen::VectorXd ContactSolver::controlled(const NodeVector<2>& vector) const {
  return implementation_->controlled(by_dof(vector));
}

ContactSolver::Result ContactSolver::solve(const NodeVector<2>& b, ActiveSet& active_set, NodeVector<2>& x,
                                           ForceCheck& check) {
  MORTISE_ASSERT(b.size() == x.size(), "both vectors have this rank's rows");
  auto unknowns = Vector::Map(by_dof(x), 2L * count(x));
  Vector solution = unknowns;
  Result result =
      implementation_->solve(Vector::Map(by_dof(b), unknowns.size()), active_set, solution, check);
  unknowns = solution;
  return result;
}

}  // namespace mortise

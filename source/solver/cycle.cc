#include "mortise/solver/cycle.h"

#include "mortise/common/geometry.h"
#include "mortise/solver/block_kernels.h"
#include "mortise/solver/direct.h"

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace mortise {
namespace {

/// A sweep decays to subnormal numbers away from the loads, and those are slow on many processors.
class FlushToZero {
#ifdef __SSE__
 public:
  FlushToZero() { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); }
  ~FlushToZero() { _MM_SET_FLUSH_ZERO_MODE(before_); }

 private:
  unsigned int before_ = _MM_GET_FLUSH_ZERO_MODE();
#endif
};

template <class Number>
struct Level {
  virtual ~Level() = default;
  /// Improves x, or computes it from zero.
  virtual void solve(bool from_zero) = 0;

  void make_room(std::size_t size) {
    b.resize(std::max(b.size(), size));
    x.resize(b.size());
  }
  std::vector<Number> b, x;
};

template <class Number>
class CoarsestLevel : public Level<Number> {
 public:
  CoarsestLevel(std::unique_ptr<DirectSolver> solver, int rows, double scale)
      : solver_(std::move(solver)), work_(rows), scale_(scale) {
    this->make_room(rows);
  }

  void solve(bool from_zero) override {
    if (!from_zero) return;
    std::copy_n(this->b.begin(), work_.size(), work_.begin());
    solver_->solve(work_.data(), work_.data());
    for (std::size_t i = 0; i < work_.size(); ++i) this->x[i] = static_cast<Number>(work_[i] / scale_);
  }

 private:
  std::unique_ptr<DirectSolver> solver_;
  std::vector<double> work_;
  double scale_;
};

template <class Number, int size, int coarse_size>
class SmoothedLevel : public Level<Number> {
 public:
  SmoothedLevel(const CsrView& matrix, const CsrView& prolongator, double scale,
                std::unique_ptr<Level<Number>> coarse, int coarse_visits)
      : smoother_(matrix, scale),
        prolongator_(prolongator, 1),
        coarse_(std::move(coarse)),
        coarse_visits_(coarse_visits),
        residual_(smoother_.owned()),
        change_(smoother_.with_ghosts()) {
    this->make_room(smoother_.with_ghosts());
    coarse_->make_room(static_cast<std::size_t>(coarse_size) * prolongator_.halo.size());
  }

  void solve(bool from_zero) override {
    const Number* right_side = this->b.data();
    Number* solution = this->x.data();
    if (from_zero)
      smoother_.forward_from_zero(right_side, solution);
    else if (sweeps == 2)
      smoother_.sweep(right_side, solution, true);
    if (from_zero && sweeps == 1)
      smoother_.residual_after_first_sweep(solution, residual_.data());
    else
      smoother_.forward_with_residual(right_side, solution, change_.data(), residual_.data());
    prolongator_.multiply_transposed(residual_.data(), coarse_->b.data());
    for (int visit = 0; visit < coarse_visits_; ++visit) coarse_->solve(visit == 0);
    prolongator_.multiply_add(coarse_->x.data(), solution);
    for (int k = 0; k < sweeps; ++k) smoother_.sweep(right_side, solution, false);
  }

 private:
  GaussSeidel<Number, size> smoother_;
  PackedMatrix<Number, size, coarse_size> prolongator_;
  std::unique_ptr<Level<Number>> coarse_;
  int coarse_visits_;
  // A second sweep pays where the next level is the mesh's own, and takes all that is smooth.
  static constexpr int sweeps = coarse_size == 2 ? 2 : 1;
  std::vector<Number> residual_, change_;
};

template <class Number>
class TypedCycle : public Cycle {
 public:
  TypedCycle(const std::vector<HierarchyLevel>& levels, std::unique_ptr<DirectSolver> coarsest, double scale)
      : rows_(levels[0].matrix.rows()), scale_(scale) {
    top_ = std::make_unique<CoarsestLevel<Number>>(std::move(coarsest), levels.back().matrix.rows(), scale);
    for (int l = count(levels) - 2; l >= 0; --l) {
      const HierarchyLevel& coarse = levels[l + 1];
      // Aggregation coarsens fast and interpolates poorly, so a W-cycle is cheap and pays.
      const bool shrinks = 3LL * parallel::sum(coarse.matrix.rows()) < parallel::sum(levels[l].matrix.rows());
      const int visits = coarse.block_size == 3 && shrinks ? 2 : 1;
      if (levels[l].block_size == 3)
        top_ = std::make_unique<SmoothedLevel<Number, 3, 3>>(levels[l].matrix, coarse.prolongator, scale,
                                                             std::move(top_), visits);
      else if (coarse.block_size == 3)
        top_ = std::make_unique<SmoothedLevel<Number, 2, 3>>(levels[l].matrix, coarse.prolongator, scale,
                                                             std::move(top_), visits);
      else
        top_ = std::make_unique<SmoothedLevel<Number, 2, 2>>(levels[l].matrix, coarse.prolongator, scale,
                                                             std::move(top_), visits);
    }
  }

  void apply(const double* residual, double* correction) override {
    [[maybe_unused]] const FlushToZero guard;
    // Matrix and residual are scaled to about 1, so that any units fit single precision.
    const auto input = Eigen::VectorXd::Map(residual, rows_);
    const double size = std::max(parallel::max(rows_ == 0 ? 0 : input.cwiseAbs().maxCoeff()), 1e-300);
    using Vector = Eigen::Matrix<Number, Eigen::Dynamic, 1>;
    Vector::Map(top_->b.data(), rows_) = (input * (1 / size)).template cast<Number>();
    top_->solve(true);
    Eigen::VectorXd::Map(correction, rows_) =
        Vector::Map(top_->x.data(), rows_).template cast<double>() * (size * scale_);
  }

 private:
  int rows_;
  double scale_;
  std::unique_ptr<Level<Number>> top_;
};

double largest_entry(const CsrView& matrix) {
  const auto size = static_cast<Eigen::Index>(matrix.rows() == 0 ? 0 : matrix.starts[matrix.rows()]);
  return parallel::max(size == 0 ? 0 : Eigen::VectorXd::Map(matrix.values, size).maxCoeff());
}

/// From two steps of inverse iteration on the coarsest level; the condition grows with the number of rows.
double estimate_condition(const std::vector<HierarchyLevel>& levels, const DirectSolver& coarsest) {
  const CsrView& matrix = levels.back().matrix;
  Eigen::VectorXd vector = Eigen::VectorXd::Ones(matrix.rows());
  double growth = 1;
  const double largest = largest_entry(matrix);
  for (int step = 0; step < 2; ++step) {
    vector *= largest / growth;
    coarsest.solve(vector.data(), vector.data());
    growth = parallel::max(matrix.rows() == 0 ? 0 : vector.cwiseAbs().maxCoeff());
  }
  return growth * parallel::sum(levels[0].matrix.rows()) / parallel::sum(matrix.rows());
}

/// Rounding adds noise of 6e-8 sqrt(condition) to a V-cycle's correction. But a W-cycle takes the residual of
/// a smooth vector on its first level of aggregates, which is off by 6e-8 times that level's condition.
bool single_precision_suffices(const std::vector<HierarchyLevel>& levels, const DirectSolver& coarsest) {
  const double condition = estimate_condition(levels, coarsest);
  const auto revisited = std::find_if(levels.begin(), levels.end() - 1,
                                      [](const HierarchyLevel& level) { return level.block_size == 3; });
  const double share = 1.0 * parallel::sum(revisited->matrix.rows()) / parallel::sum(levels[0].matrix.rows());
  return condition < 1e10 && (revisited == levels.end() - 1 || condition * share < 2e6);
}

}  // namespace

std::unique_ptr<Cycle> make_cycle(const std::vector<HierarchyLevel>& levels, bool allow_single_precision) {
  auto coarsest = std::make_unique<DirectSolver>(levels.back().matrix, DirectSolver::Kind::coarse_level);
  const double scale = 1 / largest_entry(levels[0].matrix);
  if (allow_single_precision && levels.size() > 1 && single_precision_suffices(levels, *coarsest))
    return std::make_unique<TypedCycle<float>>(levels, std::move(coarsest), scale);
  return std::make_unique<TypedCycle<double>>(levels, std::move(coarsest), scale);
}

}  // namespace mortise

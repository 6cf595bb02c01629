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
  template <class Matrix, class Prolongator>
  SmoothedLevel(const Matrix& matrix, const Prolongator& prolongator, double scale,
                std::unique_ptr<Level<Number>> coarse)
      : smoother_({matrix, scale}),
        prolongator_(prolongator, 1),
        coarse_(std::move(coarse)),

        residual_(smoother_.owned()),
        change_(smoother_.with_ghosts()) {
    this->make_room(smoother_.with_ghosts());
    coarse_->make_room(static_cast<std::size_t>(coarse_size) * prolongator_.halo.size());
    // Aggregation coarsens fast and interpolates poorly, so a W-cycle is cheap and pays.
    const long long coarse_rows = 1LL * coarse_size * prolongator_.halo.ranges().total();
    if (coarse_size == 3 && 3 * coarse_rows < size * parallel::sum<long long>(prolongator_.rows()))
      coarse_visits_ = 2;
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
  int coarse_visits_ = 1;
  // A second sweep pays where the next level is the mesh's own, and takes all that is smooth.
  static constexpr int sweeps = coarse_size == 2 ? 2 : 1;
  std::vector<Number> residual_, change_;
};

int finest_rows(const std::vector<BlockLevel>& upper, const std::vector<HierarchyLevel>& levels) {
  return upper.empty() ? levels[0].matrix.rows() : 2 * upper[0].matrix->local.rows();
}

template <class Number>
class TypedCycle : public Cycle {
 public:
  TypedCycle(std::vector<BlockLevel> upper, const std::vector<HierarchyLevel>& levels,
             std::unique_ptr<DirectSolver> coarsest, double scale)
      : rows_(finest_rows(upper, levels)), scale_(scale) {
    top_ = std::make_unique<CoarsestLevel<Number>>(std::move(coarsest), levels.back().matrix.rows(), scale);
    for (int l = count(levels) - 2; l >= 0; --l) {
      const HierarchyLevel& coarse = levels[l + 1];
      if (levels[l].block_size == 3)
        add_level<3, 3>(levels[l].matrix, coarse.prolongator);
      else if (coarse.block_size == 3)
        add_level<2, 3>(levels[l].matrix, coarse.prolongator);
      else
        add_level<2, 2>(levels[l].matrix, coarse.prolongator);
    }
    for (; !upper.empty(); upper.pop_back()) {
      const BlockLevel& level = upper.back();
      if (const auto* from_nodes = std::get_if<Distributed<Vec2>>(&level.prolongator))
        add_level<2, 2>(*level.matrix, *from_nodes);
      else
        add_level<2, 3>(*level.matrix, std::get<Distributed<WideBlock>>(level.prolongator));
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
  template <int size, int coarse_size, class Matrix, class Prolongator>
  void add_level(const Matrix& matrix, const Prolongator& prolongator) {
    top_ = std::make_unique<SmoothedLevel<Number, size, coarse_size>>(matrix, prolongator, scale_,
                                                                      std::move(top_));
  }

  int rows_;
  double scale_;
  std::unique_ptr<Level<Number>> top_;
};

double largest_entry(const CsrView& matrix) {
  const auto size = static_cast<Eigen::Index>(matrix.rows() == 0 ? 0 : matrix.starts[matrix.rows()]);
  return parallel::max(size == 0 ? 0 : Eigen::VectorXd::Map(matrix.values, size).maxCoeff());
}

/// From two steps of inverse iteration on the coarsest level. The condition grows with the number of rows.
double condition_per_row(const CsrView& matrix, const DirectSolver& coarsest) {
  Eigen::VectorXd vector = Eigen::VectorXd::Ones(matrix.rows());
  double growth = 1;
  const double largest = largest_entry(matrix);
  for (int step = 0; step < 2; ++step) {
    vector *= largest / growth;
    coarsest.solve(vector.data(), vector.data());
    growth = parallel::max(matrix.rows() == 0 ? 0 : vector.cwiseAbs().maxCoeff());
  }
  return growth / parallel::sum(matrix.rows());
}

/// Rounding adds noise of 6e-8 sqrt(condition) to a V-cycle's correction. But a W-cycle takes the residual of
/// a smooth vector on its first level of aggregates, which is off by 6e-8 times that level's condition.
bool single_precision_suffices(long long rows, const std::vector<HierarchyLevel>& levels,
                               const DirectSolver& coarsest) {
  const double per_row = condition_per_row(levels.back().matrix, coarsest);
  const auto revisited = std::find_if(levels.begin(), levels.end() - 1,
                                      [](const HierarchyLevel& level) { return level.block_size == 3; });
  const int revisited_rows = revisited == levels.end() - 1 ? 0 : parallel::sum(revisited->matrix.rows());
  return per_row * static_cast<double>(rows) < 1e10 && per_row * revisited_rows < 2e6;
}

}  // namespace

std::unique_ptr<Cycle> make_cycle(std::vector<BlockLevel> upper, const std::vector<HierarchyLevel>& levels,
                                  bool allow_single_precision) {
  auto coarsest = std::make_unique<DirectSolver>(levels.back().matrix, DirectSolver::Kind::coarse_level);
  const double scale = 1 / largest_entry(levels[0].matrix);
  const auto rows = parallel::sum<long long>(finest_rows(upper, levels));
  if (allow_single_precision && upper.size() + levels.size() > 1 &&
      single_precision_suffices(rows, levels, *coarsest))
    return std::make_unique<TypedCycle<float>>(std::move(upper), levels, std::move(coarsest), scale);
  return std::make_unique<TypedCycle<double>>(std::move(upper), levels, std::move(coarsest), scale);
}

}  // namespace mortise

#include "mortise/solvers/muelu/amg.h"

#include "mortise/solvers/muelu/hierarchy.h"

namespace mortise {
namespace {

template <int n>
tpetra::RCP<tpetra::Operator> make_multigrid(const Distributed<NodeBlock<n>>& matrix, MeshLevels levels,
                                             const SolverSettings& settings,
                                             const std::function<void()>& upper_triangle_is_spare) {
  const bool has_thin_cells = levels.has_thin_cells;
  if (!settings.muelu_xml.empty())
    return make_muelu_cycle({}, {tpetra::make_matrix(matrix), n, {}, std::move(levels.coarsest)},
                            has_thin_cells, settings);
  const bool is_muelu = settings.preconditioner == Preconditioner::muelu;
  std::vector<BlockLevel> upper;
  LowerProblem problem = form_upper_levels(matrix, std::move(levels), is_muelu, upper,
                                           is_muelu ? nullptr : upper_triangle_is_spare);
  if (is_muelu) return make_muelu_cycle(std::move(upper), std::move(problem), has_thin_cells, settings);

  const LowerLevels lower = build_lower_levels(std::move(problem), settings);
  // Only CG and GCR allow single precision. The other methods need a preconditioner that is exactly linear.
  const bool allow_single_precision = settings.method == Method::cg || settings.method == Method::gcr;
  return tpetra::make_operator(matrix.columns, n,
                               make_cycle(std::move(upper), lower, allow_single_precision));
}

}  // namespace

tpetra::RCP<tpetra::Operator> make_amg(const Distributed<NodeBlock<1>>& matrix, MeshLevels levels,
                                       const SolverSettings& settings,
                                       const std::function<void()>& upper_triangle_is_spare) {
  return make_multigrid<1>(matrix, std::move(levels), settings, upper_triangle_is_spare);
}

tpetra::RCP<tpetra::Operator> make_amg(const BlockMatrix& matrix, MeshLevels levels,
                                       const SolverSettings& settings,
                                       const std::function<void()>& upper_triangle_is_spare) {
  return make_multigrid<2>(matrix, std::move(levels), settings, upper_triangle_is_spare);
}

}  // namespace mortise

#include "mortise/analysis/where_drift.h"

#include <fmt/format.h>

namespace mortise {

void WhereDrift::check(const Problem& problem, const LoadStep& step, const Bodies& bodies,
                       const BoundaryMesh& boundary_mesh, Log& log) {
  std::vector<const Selection*> selections;
  for (const Support& support : step.supports) selections.push_back(&support.boundary);
  for (const HeatCondition& condition : step.heat)
    if (condition.temperature.given()) selections.push_back(&condition.boundary);
  for (const Coupling& coupling : problem.couplings) selections.push_back(&coupling.boundary);
  for (const Tie& tie : problem.ties)
    if (tie.placement) selections.push_back(&tie.slave);
  for (const Selection* selection : selections) {
    if (!selection->where.given()) continue;
    // The length is measured on the coarse edges, so that it does not change as the facets of a curve get
    // finer.
    double length = 0;
    for (const int e : bodies.select(*selection, boundary_mesh).edges) {
      const BoundaryEdge& edge = boundary_mesh.edges[e];
      const CoarseMesh& mesh = bodies.coarse(edge.body);
      const CoarseEdge& coarse = mesh.edges[edge.coarse_edge];
      length += (edge.to - edge.from) * norm(mesh.vertex(coarse.to) - mesh.vertex(coarse.from));
    }
    const std::string& location = selection->where.location();
    auto& [least, largest] = lengths_.try_emplace(location, length, length).first->second;
    least = std::min(least, length);
    largest = std::max(largest, length);
    if (largest > 1.01 * least)
      log.warn(location, fmt::format("{}: this formula selects whole edges, and their total length changes "
                                     "from {:.4g} to {:.4g} between cycles, so the study compares different "
                                     "models; let the selected part end at nodes of the first mesh",
                                     location, length == least ? largest : least, length));
  }
}

}  // namespace mortise

#pragma once

// Builds the mortar interface of one mesh from the TiePlan. Call project_tie_slaves(), cut_ties(),
// add_periodic_ties() and make_interface() in this order.
#include <string>
#include <vector>

#include "mortise/base/log.h"
#include "mortise/constraints/ties/tie_plan.h"
#include "mortise/mortar/gaps/slave_projection.h"
#include "mortise/mortar/integration/interface.h"

namespace mortise {

/// The segments of all ties on the current mesh. The ranks divide the work, and each gets the whole result.
struct CutTies {
  mortar::Segmentation segmentation;
  std::vector<std::string> names;  ///< The problem's ties, then the found ones, then those of a unit cell.
  int own_cuts = 0;                ///< The number of segments that this rank has made.
};

/// What a model keeps of its ties.
struct TieLayout {
  mortar::Interface interface;
  std::vector<std::string> names;  ///< This and `own_cuts` are as in CutTies.
  int own_cuts = 0;
};

/// Projects the slave sides onto their masters, without changing the mesh. Not collective.
mortar::SlaveProjection project_tie_slaves(const Problem& problem, const TiePlan& plan,
                                           const BoundaryMesh& boundary_mesh);

/// Collective: makes the segments of the ties whose sides touch, which are all but the periodic ones.
CutTies cut_ties(const Problem& problem, const TiePlan& plan, const BoundaryMesh& boundary_mesh,
                 const mortar::SlaveProjection& slave_projection);

/// The projection and the segments of only those ties whose gaps are to be closed.
struct ClosingTies {
  mortar::SlaveProjection slave_projection;
  mortar::Segmentation segmentation;
};

/// Restricts the segments of cut_ties() and their projection to the ties that do not stay open. Not
/// collective.
ClosingTies without_open_ties(const Problem& problem, const TiePlan& plan, const BoundaryMesh& boundary_mesh,
                              const mortar::Segmentation& touching);

/// Returns `touching` together with the periodic ties, or nothing if the problem has none. Not collective.
std::optional<CutTies> add_periodic_ties(const Problem& problem, const Bodies& bodies, const TiePlan& plan,
                                         const BoundaryMesh& boundary_mesh, const CutTies& touching,
                                         Diagnostics& diagnostics);

/// Returns this rank's share of some segments, with their quadrature. Not collective.
mortar::Interface make_interface(const Problem& problem, const mortar::Segmentation& segmentation,
                                 const Communicator& communicator);

}  // namespace mortise

#pragma once

// The mortar segments of periodic ties and of unit cells.
#include <string>
#include <vector>

#include "mortise/constraints/ties/tie_plan.h"
#include "mortise/mesh/bodies.h"
#include "mortise/mortar/integration/segmentation.h"

namespace mortise {

/// Makes the segments of ties whose sides meet only after a rotation or a shift. Its tolerances refer to the
/// coarse edges, so refinement does not change what is tied. Bad input throws an InputError before any
/// segment is added. No function is collective.
struct PeriodicCutter {
  const TiePlan& plan;
  const BoundaryMesh& boundary_mesh;
  const mortar::Outline& outline;        ///< with the slave sides of the other ties projected
  const mortar::Segmentation& touching;  ///< the segments of those ties

  /// Appends the segments of a periodic tie, which has the index `number`.
  void add_tie(const Tie& tie, int number, const Bodies& bodies,
               std::vector<mortar::Segment>& segments) const;

  struct Shift {
    std::string name;
    Vec2 vector;
  };
  /// Appends the segments of one tie for each shift by whole periods under which outlines meet. Returns the
  /// name and the shift of each of those ties, which are numbered from `first_number`.
  std::vector<Shift> add_unit_cell(const UnitCell& cell, int first_number,
                                   std::vector<mortar::Segment>& segments) const;

 private:
  /// Returns the length of the coarse edge that a boundary edge lies on.
  [[nodiscard]] double coarse_length(int edge) const;
  [[nodiscard]] double length(const std::vector<mortar::Segment>& segments) const;

  /// Returns how far apart the facets of two meshes of one curve may lie along an edge.
  [[nodiscard]] double facet_gap(int edge) const;
};

}  // namespace mortise

#pragma once

// The mortar segments of a mesh, in order along the slave sides.
#include <optional>
#include <vector>

#include "mortise/mortar/projection.h"

namespace mortise::mortar {

/// A slave edge, and the range of its segments in TieSegments::segments.
struct SlaveEdge {
  int edge = 0;
  int first_segment = 0, end_segment = 0;
  double covered = 0;  ///< The fraction of it that is tied.
  bool flush = false;  ///< Whether it is straight and has no gap.
};

/// A sequence of adjacent slave edges, as a range in TieSegments::slave_edges. A closed one is a loop. Two
/// chains have no multiplier and no eliminated node in common.
struct Chain {
  int first = 0, end = 0;
  bool closed = false;
};

/// The ways in which a tie can differ from a plain one, which glues two touching sides.
struct TieTraits {
  bool special = false;   ///< Whether it is not plain. The traction may then jump where it meets another tie.
  bool has_jump = false;  ///< Whether its sides may move relative to each other.
  std::optional<Placement> placement;  ///< For a periodic tie, maps the master side onto the slave side.
  bool spans_gap = false;              ///< Whether its gap stays open, and is bridged as if by rigid links.
  bool on_coating = false;  ///< Whether it is curved, and one side is thinner than half a facet's length.
  bool resolves_facets = false;  ///< Whether it is on a coating, and its slave side has more nodes.
};

/// Some chains with their segments. `outline` is the geometry before the gaps are closed.
struct TieSegments {
  [[nodiscard]] const TieTraits& traits_of(const Segment& segment) const { return traits[segment.tie]; }
  /// Returns whether a segment is too short to carry a moment reliably: under a thousandth of an edge.
  [[nodiscard]] bool is_sliver(const Segment& segment) const;

  Outline outline;
  std::vector<TieTraits> traits;  ///< Indexed by tie, for all ties of the mesh.
  std::vector<Segment> segments{};
  std::vector<SlaveEdge> slave_edges{};
  std::vector<Chain> chains{};
};

/// All chains of a mesh. Every rank has them while it checks the model and closes the gaps, and then keeps
/// only its own, as an Interface.
struct Segmentation : TieSegments {
  /// `moved` is `all_edges` with the slave sides moved onto their masters. The segments were made on it, and
  /// are sorted by slave edge and then along it. Ties beyond the end of `tie_traits` are plain.
  Segmentation(Outline all_edges, Outline moved, const std::vector<Segment>& sorted_segments,
               std::vector<TieTraits> tie_traits = {});

  /// Evaluates the paper's map chi_h: returns the master edge's parameter for the point t of the slave edge.
  [[nodiscard]] double master_parameter(const Segment& segment, double t) const;
  /// Returns, by boundary node, whether it is on the `side` of a segment: &Segment::slave or
  /// &Segment::master.
  [[nodiscard]] std::vector<bool> nodes_on(int Segment::*side) const;

  Outline projected;  ///< The outline on which the segments were made.
};

}  // namespace mortise::mortar

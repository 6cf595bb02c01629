#pragma once

// Pairs the slave sides of the contacts with their masters or obstacles, on the undeformed true outlines.
// Every rank does the same, and nothing is collective.
#include <optional>

#include "mortise/constraints/contact/true_outline.h"
#include "mortise/mortar/integration/segmentation.h"
#include "mortise/mortar/search/normal_search.h"

namespace mortise {

/// A point of a slave edge, and what it faces.
struct PointPair {
  int slave = 0, master = -1;  ///< edges of the boundary mesh; an obstacle has none
  double t = 0, master_t = 0;  ///< the parameters on those edges
  Vec2 position;               ///< on the slave's true outline
  /// The unit normal from the slave to the master. It is a mean of the two sides' normals in which the
  /// flatter side counts more, so that a roller or a corner slides freely on a flat, whichever of them is the
  /// slave. Of two flat sides it is that of the one whose corner would not touch first.
  Vec2 normal;
  double distance = 0;  ///< along that normal, and negative for an overlap
};

/// A part of a slave edge that faces one master edge, or the obstacle.
struct ContactSegment {
  double from = 0, to = 0;
  std::array<PointPair, line_quadrature.size()> points;  ///< at the quadrature points

  /// Returns the weight of a quadrature point, as a part of the slave edge's parameter.
  [[nodiscard]] double weight(int q) const { return (to - from) * line_quadrature[q].weight; }
};

/// A slave edge that faces something.
struct PairedEdge {
  int contact = 0, edge = 0;
  double length = 0;                     ///< of the whole edge, on the true outline
  std::vector<ContactSegment> segments;  ///< in ascending order
  /// The pairs at the edge's start, end and middle. Where those face nothing, the nearest paired point
  /// counts.
  std::array<PointPair, 3> at_nodes;

  /// Returns the fraction of the edge that is paired.
  [[nodiscard]] double covered() const;
};

class ContactPairing {
 public:
  /// Edges that `ties` covers are not paired. The arguments must outlive the object.
  ContactPairing(const Problem& problem, const Bodies& bodies, const BoundaryMesh& boundary_mesh,
                 const mortar::Segmentation& ties);

  /// Returns the paired edges by contact, and then in order along the slave side. Where two contacts share a
  /// slave edge, the nearer master counts. Records input errors in `diagnostics`.
  [[nodiscard]] std::vector<PairedEdge> pair_edges(Diagnostics& diagnostics) const;
  /// Returns what any point of an outline faces: the contact's obstacle, or any edge of `master_body`.
  [[nodiscard]] std::optional<PointPair> pair_point(int contact, int edge, double t, int master_body) const;

  [[nodiscard]] const mortar::Outline& outline() const { return true_outline_.parabolas(); }
  [[nodiscard]] bool is_tied(int edge) const {
    return tied_lengths_[edge] > 0.5 * outline().curve(edge).size();
  }

 private:
  [[nodiscard]] std::vector<int> untied_edges(const Selection& side) const;
  [[nodiscard]] std::vector<mortar::Segment> segments_of(int contact) const;
  [[nodiscard]] std::optional<mortar::Segment> obstacle_segment(int contact, int edge) const;
  /// Returns the point of a master edge, or of the obstacle if `master` is -1, that a slave point faces.
  [[nodiscard]] std::optional<SurfacePoint> opposite(int contact, int edge, double t, int master) const;
  [[nodiscard]] bool slave_corner_leads(int contact, int edge, int master, const SurfacePoint& faced) const;
  [[nodiscard]] std::optional<PointPair> pair_with(int contact, int edge, double t, int master) const;
  [[nodiscard]] std::optional<PairedEdge> measure(int contact,
                                                  const std::vector<mortar::Segment>& parts) const;

  const Problem& problem_;
  const Bodies& bodies_;
  const BoundaryMesh& boundary_mesh_;
  TrueOutline true_outline_;
  mortar::NormalSearch search_;
  std::vector<double> tied_lengths_;           // by edge
  std::vector<std::array<int, 2>> flat_ends_;  // by edge: the first and the last edge of its straight line
  double diameter_ = 0;
};

}  // namespace mortise

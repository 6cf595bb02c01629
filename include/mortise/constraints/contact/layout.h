#pragma once

// The discrete form of the contacts on one mesh. The jump u_slave - u_master is resolved along the normal,
// and with friction along the tangent too. Each of these two directions has a Lagrange basis over the contact
// nodes. On an edge where a slave node is left out, the degree of the basis drops, so it still sums to one.
#include "mortise/base/log.h"
#include "mortise/constraints/contact/pairing.h"
#include "mortise/constraints/fixed_directions.h"
#include "mortise/mortar/integration/edge_basis.h"

namespace mortise {

/// A slave node at which the normal jump is an unknown. A corner that faces two walls is two contact nodes.
struct ContactNode {
  int contact = 0, node = 0;  ///< `node` is in the boundary mesh
  PointPair pair;
  bool has_tangent = false;  ///< whether the tangential jump is an unknown too
};

struct ContactEdge : PairedEdge {
  /// By direction, normal (0) or tangent (1), and then as in EdgeNodes: the contact node that has a basis
  /// function there, or -1.
  std::array<std::array<int, 3>, 2> carriers{{{-1, -1, -1}, {-1, -1, -1}}};

  struct Function {
    int node = 0;  ///< a contact node
    mortar::Polynomial shape;
  };
  /// Returns the basis functions of a direction on this edge.
  [[nodiscard]] std::vector<Function> basis(int direction) const;
  /// Returns the normal (0) or the tangent (1) at t, as the edge's `size` nodes interpolate it. It is not of
  /// unit length, and so the jump of a translation lies in the span of the basis.
  [[nodiscard]] Vec2 axis(int direction, int size, double t) const;
};

/// A point just beyond the end of a contact, at which the outlines go on facing each other.
struct FringePoint {
  int end_node = 0;  ///< the last contact node
  PointPair pair;
};

/// Every rank makes the same layout. It is empty for a problem without contacts.
struct ContactLayout {
  ContactLayout() = default;
  /// `fixed` has the directions in which supports and joints decide the slave nodes' displacements. Records
  /// input errors in `diagnostics`. Not collective.
  ContactLayout(const Problem& problem, const Bodies& bodies, const BoundaryMesh& boundary_mesh,
                const mortar::Segmentation& ties, const FixedDirections& fixed, Diagnostics& diagnostics,
                Log& log);

  std::vector<ContactNode> nodes;  ///< by contact, and then in order along the slave side
  std::vector<ContactEdge> edges;  ///< in the same order
  std::vector<FringePoint> fringe;
};

/// Returns the gap that a step leaves at a point of a contact before anything moves.
double initial_gap(const Contact& contact, const ContactLoad& load, const PointPair& pair);

}  // namespace mortise

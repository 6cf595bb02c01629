#pragma once

// The input to the search for free rigid-body motions. A piece is a set of a body's cells that are connected
// by edges, and so can only move as one without strain. The reference point of each coupling counts as a
// piece too, and is numbered after those of the bodies.
#include "mortise/constraints/contact/layout.h"
#include "mortise/constraints/joints.h"

namespace mortise {

/// The linear conditions that the supports and joints put on the rigid-body motions of the pieces. Every rank
/// makes the same, without communication. Contacts count as closed and sticking, and bolts as locked.
///
/// The conditions refer to the true geometry. The mesh's own constraint equations would not do, since the
/// facets of a bore would keep a shaft from turning in it.
struct Restraints {
  /// The displacement of a piece at `point` along `direction`, plus `rotation` times the piece's angle of
  /// rotation.
  struct Term {
    int piece = 0;
    Vec2 point, direction;
    double rotation = 0;
  };
  /// Requires that the sum of the terms is zero.
  struct Condition {
    std::vector<Term> terms;
    bool along_normal = false;  ///< whether its direction is only as exact as the mesh file's digits
  };

  Restraints(const Problem& problem, const LoadStep& step, const Bodies& bodies,
             const BoundaryMesh& boundary_mesh, const Supports& supports,
             const mortar::Segmentation& segmentation, const Joints& joints, const ContactLayout& contacts);

  std::vector<int> first_pieces;  ///< by body, followed by the number of all bodies' pieces
  /// A box around the reference point of each coupling, which gives that piece a size.
  std::vector<Box> point_boxes;
  std::vector<int> edge_pieces;                 ///< by edge of the boundary mesh
  std::vector<std::array<int, 2>> rigid_pairs;  ///< pairs of pieces that move as one
  std::vector<Condition> conditions;
  std::vector<int> contact_nodes;  ///< the boundary nodes that the equations of contacts eliminate

 private:
  void add_ties(const Problem& problem, const mortar::Segmentation& segmentation);
  void add_contacts(const Problem& problem, const ContactLayout& contacts);
  void add_inclined_support(const Support& support, const std::vector<int>& edges,
                            const mortar::Outline& outline);
  void add_coupling(const Problem& problem, const LoadStep& step, int number,
                    const BoundaryMesh& boundary_mesh, const CoupledBoundary& coupled);
  void add_shared_mesh(const SharedMesh& shared_mesh, const Bodies& bodies, const BoundaryMesh& boundary_mesh,
                       const Joints& joints);
  /// Returns `factor` times a DoF of a coupling's point: x, y or the rotation.
  [[nodiscard]] Term point_term(int coupling, int component, double factor) const;

  std::vector<int> node_pieces_;  // by boundary node
};

}  // namespace mortise

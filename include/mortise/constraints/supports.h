#pragma once

#include <vector>

#include "mortise/base/diagnostics.h"
#include "mortise/mesh/bodies.h"
#include "mortise/mortar/integration/segmentation.h"

namespace mortise {

/// The nodes and edges of the boundary mesh on which the supports of a step act, and the Dirichlet DoFs of
/// those that give x or y. A support is known by its index in LoadStep::supports. Every rank has a full copy.
class Supports {
 public:
  /// A boundary node of a support, with a coarse cell that it belongs to.
  struct DirichletNode {
    int node = 0, body = 0, coarse_cell = 0;
  };

  /// Collective. Adds the nodes of point supports to the boundary mesh, and records input errors in
  /// `diagnostics`. The step must outlive this object.
  Supports(const Problem& problem, const LoadStep& step, const Bodies& bodies, Mesh& mesh,
           Diagnostics& diagnostics);

  /// Returns the first support that prescribes x (0) or y (1) at a boundary node, or -1.
  [[nodiscard]] int support_at(int node, int component) const { return first_supports_[node][component]; }
  /// Returns for each boundary node whether a support prescribes this component.
  [[nodiscard]] std::vector<bool> dirichlet(int component) const;
  /// Returns the nodes of a support, inclined or not. A node that two of its edges share is listed twice.
  [[nodiscard]] const std::vector<DirichletNode>& nodes(int support) const { return nodes_[support]; }
  [[nodiscard]] const std::vector<int>& edges(int support) const { return edges_[support]; }
  /// Returns the prescribed displacements by boundary node, with zero in the free components.
  [[nodiscard]] std::vector<Vec2> values(const BoundaryMesh& boundary_mesh) const;

  /// Reports supports that give different values to coincident nodes on the two sides of a plain tie.
  void check_across_ties(const mortar::Segmentation& segmentation, Diagnostics& diagnostics) const;

 private:
  void set_dirichlet(int support, const BoundaryMesh& boundary_mesh);
  /// Throws InputError if two supports differ at a point by more than `slack` times the scale.
  void check_agreement(int first, int second, int component, Vec2 point, double slack) const;

  const std::vector<Support>& supports_;
  std::vector<std::vector<DirichletNode>> nodes_;   // by support
  std::vector<std::vector<int>> edges_;             // by support
  std::vector<std::array<int, 2>> first_supports_;  // by boundary node and component
  double scale_ = 0;  // the size of the displacements, against which values are compared
};

}  // namespace mortise

#pragma once

// The linear constraints of a field with n = 1 or 2 unknowns at each node. Supports, hanging nodes, ties and
// joints all add to one ConstraintSet, which condensation/ then eliminates.
//
// The set's nodes are those of the BoundaryMesh, followed by auxiliary nodes, and DoF n * i + c is component
// c of node i. Auxiliary DoFs are the quantities that joints introduce: jumps across ties, the motions of
// reference points, and the right sides of inhomogeneous equations.
#include <array>
#include <functional>
#include <map>
#include <tuple>
#include <vector>

#include "mortise/base/sparse_row.h"
#include "mortise/mesh/mesh.h"

namespace mortise {

/// The item of the problem that an equation comes from, for its forces and for error messages.
struct Source {
  enum class Kind { tie, support, coupling, unit_cell, equation, seam, interpolated_side, pin, contact };
  Kind kind = Kind::tie;
  int index = 0;

  bool operator<(const Source& other) const {
    return std::tie(kind, index) < std::tie(other.kind, other.index);
  }
};

/// The homogeneous equation row . d = 0 over the DoFs of a ConstraintSet.
struct ConstraintEquation {
  SparseRow row;
  Source source;
  std::vector<int> preferred{};  ///< The elimination solves for one of these if its pivot is large enough.
  bool optional = false;         ///< The patch test holds without it, so it is left out if nearly redundant.
  bool glue = false;             ///< It is a plain row of D - M, for two sides that touch and have no jump.
  bool remote = false;           ///< It joins nodes that lie far apart, as a periodic tie does.
  /// The elimination solves for one of these only if no other DoF can serve. Each is defined by this equation
  /// as a mean, and a row for it would lengthen every equation that has it.
  std::vector<int> avoided{};
};

/// Consecutive equations that each prefer one DoF, and that form a band matrix in those DoFs. The rows of D
/// along one slave side are such a band, and it is cyclic if the side is a closed curve.
struct EquationBand {
  int first = 0, end = 0;
  bool cyclic = false;
};

/// An entry of the symmetric stiffness matrix between two auxiliary DoFs.
struct Spring {
  int row = 0, column = 0;
  double stiffness = 0;
};

/// An auxiliary DoF that is the value at its host of a tie's jump in one direction. Multigrid interpolates it
/// from those of the same `field` at other hosts.
struct JumpDof {
  int dof = 0;
  int field = 0;     ///< Is the same for the DoFs of one tie and one direction.
  double scale = 1;  ///< Is the jump that a value of 1 stands for.
  /// Is set for a jump along the normal. On a curved side, a translation makes that vary from node to node.
  bool is_normal = false;
};

/// A copy of an equation that only one rank has in its set.
struct GatheredEquation : ConstraintEquation {
  int index = -1;  ///< Is its index in this rank's set, or -1 if it is another rank's.
};

/// All ranks have the same nodes, DoFs, springs and jumps. The equations begin with this rank's *own* ones,
/// which are those of its share of the ties (see mortar::Interface). The *shared* equations of all other
/// joints follow, and are the same on every rank. Each rank has only the hanging nodes of its own cells.
class ConstraintSet {
 public:
  ConstraintSet(int components, int boundary_nodes);

  [[nodiscard]] int components() const { return components_; }
  [[nodiscard]] int boundary_node_count() const { return boundary_nodes_; }
  [[nodiscard]] int node_count() const { return boundary_nodes_ + count(hosts_); }
  [[nodiscard]] int dof_count() const { return components_ * node_count(); }
  [[nodiscard]] bool is_auxiliary(int dof) const { return dof >= components_ * boundary_nodes_; }
  /// Returns the boundary node whose position and rank a node has. That is the node itself on the boundary
  /// mesh, and -1 for an auxiliary node of Dirichlet DoFs.
  [[nodiscard]] int host(int node) const {
    return node < boundary_nodes_ ? node : hosts_[node - boundary_nodes_];
  }

  /// Makes a DoF of the boundary mesh a Dirichlet DoF. Its value is given later, for each load step.
  void set_dirichlet(int dof);
  [[nodiscard]] bool is_dirichlet(int dof) const { return dirichlet_[dof]; }

  /// Returns a new auxiliary DoF that is solved for. DoFs with the same host share auxiliary nodes.
  int add_free_dof(int host);
  /// Returns a new auxiliary DoF that is solved for, and that no equation eliminates, so that a solver can
  /// bound it or prescribe it without a change of T. The jumps of contacts and the shortenings of bolts are
  /// such DoFs.
  int add_controlled_dof(int host) { return controlled_dofs_.emplace_back(add_free_dof(host)); }
  /// Returns those DoFs, in the order in which they were added.
  [[nodiscard]] const std::vector<int>& controlled_dofs() const { return controlled_dofs_; }
  /// Returns a new auxiliary Dirichlet DoF.
  int add_dirichlet_dof() { return add_dof(-1); }

  /// Appends so many empty own equations, and returns the index of the first. All ranks must call it equally
  /// often, and before there is a shared equation.
  int add_own_equations(int size);
  [[nodiscard]] int own_equation_count() const { return own_ends_.back(); }
  /// Collective: returns the own equations of all ranks for whose index `is_wanted` holds. Their order does
  /// not depend on the number of ranks.
  [[nodiscard]] std::vector<GatheredEquation> gather_own_equations(const std::function<bool(int)>& is_wanted,
                                                                   const WorkSplit& work_split) const;

  std::vector<ConstraintEquation> equations;
  /// These consist of own equations. No other rank's own equation has a DoF that they prefer.
  std::vector<EquationBand> bands;
  std::vector<Spring> springs;
  std::vector<JumpDof> jumps;
  std::vector<HangingNode> hanging_nodes;  ///< over local nodes, with masters before their followers
  /// The ids of the mesh nodes that the stiffness matrix couples to an auxiliary DoF, as at the cut of a
  /// bolt.
  std::vector<int> coupled_node_ids;

 private:
  int add_dof(int host);

  int components_, boundary_nodes_;
  std::vector<bool> dirichlet_;
  std::vector<int> controlled_dofs_;
  std::vector<int> own_ends_{0};   // the number of equations at the start, and after each add_own_equations()
  std::vector<int> hosts_;         // by auxiliary node
  std::map<int, int> spare_dofs_;  // by host: the unused DoF of its last auxiliary node
};

/// Returns the nodes and weights that interpolate a field at the parameter t of an edge.
SparseRow edge_weights(const EdgeNodes& nodes, double t);
/// Returns the local nodes that a hanging node is interpolated from, with their weights.
inline SparseRow masters_of(const HangingNode& hanging) { return edge_weights(hanging.masters, hanging.t); }

constexpr std::array<Vec2, 2> axes{{{1, 0}, {0, 1}}};

/// Returns one DoF of a displacement or force field that is stored by node.
inline double& dof_value(std::vector<Vec2>& field, int dof) { return field[dof / 2][dof % 2]; }
inline double dof_value(const std::vector<Vec2>& field, int dof) { return field[dof / 2][dof % 2]; }

/// Adds `factor` times a node's displacement along `direction` to a row over displacement DoFs.
inline void add_along(SparseRow& row, int node, Vec2 direction, double factor = 1) {
  for (int c = 0; c < 2; ++c)
    if (direction[c] != 0) row.push_back({2 * node + c, factor * direction[c]});
}

/// Returns the start of an equation that is to be solved for a node's displacement along `direction`.
ConstraintEquation equation_for(int node, Vec2 direction, Source source);

}  // namespace mortise

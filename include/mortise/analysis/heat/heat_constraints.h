#pragma once

#include "mortise/analysis/model.h"
#include "mortise/condensation/elimination.h"
#include "mortise/constraints/contact/contact_constraints.h"
#include "mortise/constraints/tie_jumps.h"
#include "mortise/mortar/integration/mortar_matrices.h"

namespace mortise {

/// The constraints on a model's temperature. They differ from those on its displacements, since other nodes
/// are fixed, and since a tie conducts perfectly unless it has a conductance, whether it slides or not.
///
/// Where there is a conductance, the jump of the temperature is an auxiliary unknown in the multipliers'
/// basis, and the conductance is a spring on it. A term in the two sides' own temperatures would lock if it
/// were large.
class HeatConstraints {
 public:
  /// Collective. The model must outlive the object. Throws InputError for a negative conductance.
  HeatConstraints(const Model& model, const HeatBoundary& boundary);

  /// Returns the Dirichlet values of a step, by set node.
  [[nodiscard]] std::vector<double> prescribed(const LoadStep& step, const HeatBoundary& boundary) const;
  /// Returns the flux out of the slave side at the parameter t of a tie's segment.
  [[nodiscard]] double tie_flux(int segment, double t, const std::vector<double>& multipliers) const;
  /// Returns the jump T_slave - T_master that the tie allows there. `on_set` is the solution by set node.
  [[nodiscard]] double tie_jump(int segment, double t, const std::vector<double>& on_set) const;
  /// Returns the flux out of the slave side at the parameter t of a contact's edge.
  [[nodiscard]] double contact_flux(const ContactEdge& edge, double t,
                                    const std::vector<double>& multipliers) const;

  mortar::Interface interface;
  mortar::MultiplierSpace space;  ///< whose multipliers are this rank's own equations
  ConstraintSet set;
  std::array<int, 2> mean_gradient{};  ///< the auxiliary DoFs of a unit cell

 private:
  void add_tie_jumps();
  void add_contacts();

  const Model& model_;
  JumpBasis jumps_;
  std::vector<int> contact_equations_;  // by contact node; -1 if the contact insulates
};

/// Interpolates a field by boundary node at the parameter t of an edge.
inline double interpolate_scalar(const EdgeNodes& nodes, const std::vector<double>& field, double t) {
  double sum = 0;
  for (const auto& [node, weight] : edge_weights(nodes, t)) sum += weight * field[node];
  return sum;
}

/// Returns the area that a quadrature point of a contact stands for, times its conductance there.
double contact_conductance(const Model& model, const ContactEdge& edge, const ContactSegment& segment, int q);

/// Reports the bodies whose temperature nothing fixes in a step. Not collective.
void check_temperature_is_fixed(const Model& model, const mortar::Segmentation& ties,
                                const HeatBoundary& boundary, Diagnostics& diagnostics);

/// Throws InputError if the prescribed temperatures of a step contradict each other across a tie.
void check_prescribed(const Model& model, const LoadStep& step, const HeatBoundary& boundary,
                      const Elimination& elimination, const std::vector<double>& prescribed);

}  // namespace mortise

#pragma once

// Generalized plane strain has one more unknown, the strain along z, and one more equation: the integral of
// szz over the cross-section is the axial force. That unknown would couple all nodes, so it stays out of the
// matrix. It acts as an initial strain, and is found by the secant method, with a solve for each trial. A
// linear model needs three trials, and the same method serves a model with contacts.

#include <functional>
#include <vector>

#include "mortise/analysis/recovery.h"

namespace mortise {

/// Finds the strain along z for the steps or increments of one model. All calls are collective.
class AxialStrainSearch {
 public:
  /// Solves for a loading, and leaves the displacements and the solver's outcome in the solution.
  using Solve = std::function<void(Loading)>;

  /// Where a step stands between its start and its end.
  struct Progression {
    double share = 1;
    const std::vector<BodyLoad>* start_loads = nullptr;  ///< null for the unloaded model
    double start_force = 0;
  };

  /// `bolt_dofs` are as for add_bolt_thermal_forces().
  explicit AxialStrainSearch(const Model& model, const std::vector<int>& bolt_dofs = {});

  /// Calls `solve` until the axial force is right, or a solve fails. The solution's strain along z is the
  /// first trial, and ends as the answer. A problem that has no such unknown is solved once.
  void find(Loading loading, const Progression& progression, Solution& solution, const Solve& solve);

 private:
  std::vector<Vec2> unit_forces_;  // f for a unit strain along z, by local node
  // The axial force per strain lies between that of bars that contract freely, and that of ones that cannot.
  double least_slope_ = 0, most_slope_ = 0;
  double slope_ = 0;  // the latest estimate
};

void set_axial_strain(double strain, std::vector<BodyLoad>& body_loads);

}  // namespace mortise

#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "mortise/analysis/equilibrium.h"
#include "mortise/analysis/model_constraints.h"
#include "mortise/condensation/condenser.h"
#include "mortise/solvers/contact/contact_state.h"
#include "mortise/solvers/outcome.h"

namespace mortise {

/// The force that a joint puts on the model.
struct JointForce {
  ForceSum force;
  double moment = 0;  ///< about a coupling's point; zero for other joints
};

/// What the contact analysis adds to a solution.
struct ContactOutcome {
  std::vector<ContactState> states;  ///< by contact node
  std::vector<double> force_noise;   ///< by contact node: a smaller force cannot be told from zero
  std::vector<double> multipliers;   ///< by equation of this rank's constraint set
  int iterations = 1;                ///< as `contact_iterations` in results.json
  std::string failure;  ///< the message if there is no equilibrium, or if the states do not settle
};

/// A model's response to one load step, which is what all post-processing and output start from. It refers to
/// the model, which must outlive it. The fields are valid only if the solver has converged.
///
/// Set nodes are those of the boundary mesh, followed by the auxiliary nodes of the joints; see
/// ConstraintSet.
struct Solution {
  struct Term {
    double factor = 1;
    const Solution* solution = nullptr;
  };

  Solution(const Model& solved, const LoadCase& load_case, std::shared_ptr<const ModelConstraints> of_model,
           const Condenser<2>& condenser);

  /// Makes the sum of `factored` solutions, which must outlive it, as the solution of `combination`. It has
  /// the model of the last one. Its displacements and body loads are filled in, but not its multipliers and
  /// forces. Collective.
  Solution(const LoadStep& combination, std::vector<Term> factored);

  /// Returns the terms of a combination, and else this solution alone.
  [[nodiscard]] std::vector<Term> solved_terms() const {
    return terms.empty() ? std::vector<Term>{{1, this}} : terms;
  }
  /// Returns `value_of(solution)`, or the factored sum of it over the terms of a combination.
  template <class Value>
  [[nodiscard]] auto sum(const Value& value_of) const {
    if (terms.empty()) return value_of(*this);
    decltype(value_of(*this)) total{};
    for (const Term& term : terms) total += term.factor * value_of(*term.solution);
    return total;
  }
  /// Returns the multiplier field on one of this rank's segments; see TieMatrices::lambda().
  [[nodiscard]] Vec2 lambda(int segment, double t, bool smooth = false) const {
    return sum([&](const Solution& s) {
      return s.constraints->tie_matrices.lambda(s.multipliers, segment, t, smooth);
    });
  }

  const Model& model;
  const LoadStep& step;
  const Loads& loads;
  const Problem& problem = model.problem;
  const Mesh& mesh = model.mesh;
  const Supports& supports = model.supports;
  const mortar::Interface& interface = model.ties.interface;
  const std::vector<std::string>& tie_names = model.ties.names;
  const Joints& joints = model.joints;
  std::shared_ptr<const ModelConstraints> constraints;
  std::vector<Term> terms;  ///< empty unless the step is a combination
  /// These are the step's, with the strain along z that has been solved for.
  std::vector<BodyLoad> body_loads = step.body_loads;

  SolverOutcome solver;
  long long multiplier_dofs = 0;  ///< the number of the ties' multipliers that are not redundant
  long long condensed_dofs = 0;

  std::vector<Vec2> displacements;           ///< by local node of the mesh
  std::vector<Vec2> boundary_displacements;  ///< by set node
  Multipliers multipliers;
  std::vector<Vec2>
      reactions;  ///< K d + G^T lambda - f by set node; only Dirichlet and controlled DoFs count
  std::map<int, Vec2> inclined_reactions;  ///< the forces of the inclined supports, by boundary node
  /// This has the forces of inclined supports, couplings, equations, obstacles and cyclic ties.
  std::map<Source, JointForce> joint_forces;
  std::vector<ForceSum> applied;  ///< as Forces::applied, summed over the ranks
  Equilibrium equilibrium;
  ContactOutcome contact;
};

}  // namespace mortise

#pragma once

#include <string>

#include "mortise/analysis/model_constraints.h"
#include "mortise/solvers/contact/active_set.h"

namespace mortise {

/// Finds the motions without strain that a model has while its contacts are open and its bolts are loose. It
/// tries the rigid-body motions of each part, of each reference point and of each bolt in the model's own
/// equations, so the result is the null space of the condensed matrix, whatever the joints are.
class MechanismFinder {
 public:
  /// Collective. The arguments must outlive the object.
  MechanismFinder(const Model& model, const ModelConstraints& constraints);

  [[nodiscard]] const Mechanisms& mechanisms() const { return mechanisms_; }
  /// Collective: computes the work of the loads, from this rank's f by local node.
  void set_loads(std::vector<Vec2> forces);
  /// Returns the error message for a motion that the loads drive and that nothing stops.
  [[nodiscard]] std::string describe_runaway(const Eigen::VectorXd& amplitudes,
                                             const std::vector<ContactState>& states) const;

 private:
  /// Returns the displacement at a point for a part's unit amplitude k: x, y, or its rotation times its size.
  [[nodiscard]] Vec2 part_mode(int part, int k, Vec2 point) const;
  [[nodiscard]] int amplitude_of(int dof) const;
  void add_links(Eigen::MatrixXd& gram) const;

  const Model& model_;
  const ModelConstraints& constraints_;
  // The amplitudes are three for each part, followed by these DoFs of reference points and bolts.
  std::vector<int> own_dofs_;
  Mechanisms mechanisms_;
};

}  // namespace mortise

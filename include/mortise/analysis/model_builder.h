#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "mortise/analysis/capacity.h"
#include "mortise/analysis/model_setup.h"
#include "mortise/analysis/where_drift.h"

namespace mortise {

/// Makes the meshes of a problem, and on each of them the model of each group of steps (see step_groups.h).
/// It keeps what lasts from one mesh to the next: the triangulations and the plan of the ties.
///
/// The constructor and all non-const calls are collective. Mistakes in the input are collected in
/// `diagnostics`, and thrown together by the next model, so that one run reports as many as it can.
class ModelBuilder {
 public:
  /// Loads the coarse meshes and applies the initial refinements. Throws the diagnostics only if there can be
  /// no mesh. The problem, the diagnostics, the log and the clock must outlive this object.
  ModelBuilder(const Problem& problem, InputMeshes meshes, const Communicator& communicator,
               Diagnostics& diagnostics, Log& log, StageClock& clock);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Communicator& communicator() const { return communicator_; }
  [[nodiscard]] const std::vector<StepIndices>& groups() const { return groups_; }
  /// Returns every file that the problem and its meshes were read from.
  [[nodiscard]] std::vector<std::filesystem::path> input_files() const;

  /// Returns the current mesh. Unless `more_follow`, the triangulations are freed.
  Mesh make_mesh(bool more_follow);
  /// Refines the cells of the last mesh that `flags` marks by block and cell, or all cells if the study is
  /// not adaptive. `block_cells` is the least number of cells that this gives, by block, and is checked
  /// against the memory first. Returns false, with nothing done, if a body has reached the deepest level.
  bool refine(const std::vector<std::vector<bool>>& flags, const std::vector<long long>& block_cells);

  /// Logs the size of a cycle's mesh.
  void announce(int cycle, const Mesh& mesh);
  /// Returns the model of a group. Each group needs its own copy of the mesh, because its supports affect how
  /// the gaps are closed.
  Model make_model(int group, Mesh mesh);
  /// Returns the model of the last group. If no further mesh follows, it frees the coarse meshes and the plan
  /// of the ties, of which every rank has a copy. No further model can then be made.
  Model make_model_of_last_group(Mesh mesh);
  /// Checks the models of all groups on the first mesh, and returns the last one. No further mesh can be
  /// made.
  Model check_all_groups();

 private:
  void log_load_balance(const Model& model);
  void log_found_ties(const Model& model);

  const Problem& problem_;
  Communicator communicator_;
  Diagnostics& diagnostics_;
  Log& log_;
  StageClock& clock_;
  std::vector<StepIndices> groups_;
  Capacity capacity_;
  std::optional<Bodies> bodies_;
  std::optional<TiePlan> tie_plan_;
  WhereDrift where_drift_;
};

}  // namespace mortise

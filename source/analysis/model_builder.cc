#include "mortise/analysis/model_builder.h"

#include <fmt/format.h>

#include "mortise/analysis/heat/heat_analysis.h"
#include "mortise/analysis/modes/modal_analysis.h"
#include "mortise/analysis/static_analysis.h"
#include "mortise/base/memory.h"
#include "mortise/solvers/linear_solver.h"

namespace mortise {

ModelBuilder::ModelBuilder(const Problem& problem, InputMeshes meshes, const Communicator& communicator,
                           Diagnostics& diagnostics, Log& log, StageClock& clock)
    : problem_(problem),
      communicator_(communicator),
      diagnostics_(diagnostics),
      log_(log),
      clock_(clock),
      groups_(group_steps(problem)),
      capacity_(problem, communicator) {
  if (problem.shared_mesh) clock_.book(&Times::mesh, problem.shared_mesh->origin.reading_seconds);
  clock_.book(&Times::mesh, meshes.reading_seconds);
  diagnostics_.attempt([&] { check_solver_settings(problem.settings.solver); });
  if (problem.analysis == Analysis::modes) diagnostics_.attempt([&] { check_modal_settings(problem); });
  if (!diagnostics_.attempt([&] { capacity_.check_planned(nullptr); })) diagnostics_.throw_if_any();
  const std::vector<std::string> mesh_warnings = meshes.warnings;
  bodies_.emplace(problem, diagnostics_, communicator, std::move(meshes));
  if (!bodies_->complete() || !diagnostics_.attempt([&] { capacity_.check_planned(&*bodies_); }))
    diagnostics_.throw_if_any();
  for (const std::string& note : bodies_->notes()) log_.print(note);
  for (const std::string& warning : problem.warnings) log_.warn(warning, warning);
  for (const std::string& warning : mesh_warnings) log_.warn(warning, warning);
  for (int b = 0; b < count(problem.bodies); ++b)
    for (const std::string& warning : bodies_->coarse(b).warnings) log_.warn(warning, warning);
  bodies_->distribute();
}

std::vector<std::filesystem::path> ModelBuilder::input_files() const {
  MORTISE_ASSERT(bodies_, "the last model has not been made");
  std::vector<std::filesystem::path> files = problem_.origin.included_files;
  files.insert(files.end(), bodies_->files().begin(), bodies_->files().end());
  return files;
}

Mesh ModelBuilder::make_mesh(bool more_follow) {
  Mesh mesh = bodies_->make_mesh();
  if (!more_follow) bodies_->release();
  // A single rank reaches its peak memory later, and would only pay for taking the pages again.
  if (communicator_.size() > 1) return_free_memory();
  return mesh;
}

bool ModelBuilder::refine(const std::vector<std::vector<bool>>& flags,
                          const std::vector<long long>& block_cells) {
  capacity_.check_next(block_cells);
  if (problem_.settings.refinement.adaptive) return bodies_->refine(flags);
  bodies_->refine_uniformly();
  return true;
}

void ModelBuilder::announce(int cycle, const Mesh& mesh) {
  const bool is_heat = problem_.analysis == Analysis::heat;
  log_.print(fmt::format("\nCycle {}: {} cells, {} {} unknowns", cycle, mesh.total_cells,
                         (is_heat ? 1LL : 2LL) * mesh.nodes.ranges().total(),
                         is_heat ? "temperature" : "displacement"));
}

Model ModelBuilder::make_model(int group, Mesh mesh) {
  MORTISE_ASSERT(group >= 0 && group < count(groups_), "the group exists");
  MORTISE_ASSERT(bodies_, "the last model has not been made");
  const bool is_first = !tie_plan_;
  Model model = mortise::make_model(problem_, groups_[group], *bodies_, std::move(mesh), tie_plan_,
                                    diagnostics_, log_, clock_);
  where_drift_.check(problem_, model.step, *bodies_, model.mesh.boundary_mesh, log_);
  if (communicator_.size() > 1 && group + 1 == count(groups_)) log_load_balance(model);
  if (is_first && !problem_.contacts.empty())
    log_.print("  contacts are paired once, on the undeformed shape, so their sliding must be small");
  if ((problem_.settings.mortar.find_ties || problem_.unit_cell) && is_first) log_found_ties(model);
  return model;
}

Model ModelBuilder::make_model_of_last_group(Mesh mesh) {
  Model model = make_model(count(groups_) - 1, std::move(mesh));
  if (!bodies_->is_released()) return model;
  tie_plan_.reset();
  bodies_.reset();
  if (communicator_.size() > 1) return_free_memory();
  return model;
}

Model ModelBuilder::check_all_groups() {
  Mesh mesh = make_mesh(false);
  announce(0, mesh);
  const int last = count(groups_) - 1;
  const auto check = [&](const Model& model) {
    check_heat_constraints(model);
    if (problem_.analysis != Analysis::heat) check_constraints(model);
  };
  for (int group = 0; group < last; ++group) check(make_model(group, mesh));
  Model model = make_model(last, std::move(mesh));
  check(model);
  return model;
}

void ModelBuilder::log_load_balance(const Model& model) {
  double cells = 0;
  for (const CellBlock& block : model.mesh.blocks) cells += block.size();
  const auto percent = [&](double own) {
    const double largest = communicator_.max(own);
    return 100 * largest / std::max(communicator_.sum(own), 1.0);
  };
  const double of_cells = percent(cells);
  const double of_cuts = percent(model.ties.own_cuts);
  log_.print(fmt::format(
      "  a rank has at most {:.3g} % of the cells, and cuts {:.3g} % of the tie segments and keeps {:.3g} %",
      of_cells, of_cuts, percent(count(model.ties.interface.segments))));
}

void ModelBuilder::log_found_ties(const Model& model) {
  const std::vector<std::string>& names = model.ties.names;
  const int found = count(names) - count(problem_.ties);
  log_.print(fmt::format("  found {} tie{}; each is named after its slave and master body{}", found,
                         found == 1 ? "" : "s", problem_.unit_cell ? ", or after its period" : ""));
  std::string line;
  for (std::size_t t = problem_.ties.size(); t < names.size(); ++t) {
    line += "  " + names[t];
    if (line.size() > 80 || t + 1 == names.size()) log_.print("  " + std::exchange(line, ""));
  }
}

}  // namespace mortise

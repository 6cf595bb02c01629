#include "mortise/output/study_writer.h"

#include <fmt/format.h>

#include "mortise/base/memory.h"
#include "mortise/output/fields.h"
#include "mortise/output/matrices.h"
#include "mortise/output/model_tables.h"
#include "mortise/output/report/stills.h"
#include "mortise/output/results_file.h"
#include "mortise/output/sample_files.h"
#include "mortise/output/step_tables.h"
#include "mortise/output/study_tables.h"

namespace mortise {
namespace {

bool has_contact_files(const Problem& problem) {
  return problem.analysis == Analysis::stress && !problem.contacts.empty();
}

}  // namespace

void StudyWriter::cycle_started(int /*cycle*/) {
  viewer_.start_cycle();
  first_vtk_step_ = count(vtk_labels_);
  std::vector<std::string> names;
  names.reserve(problem_.steps.size());
  for (const LoadStep& step : problem_.steps) names.push_back(step.name);
  expect_steps(names);
}

void StudyWriter::system_solved(const Model& model, const LoadCase& load_case) {
  const auto timer = clock_.enter(&Times::output);
  open_folder();
  if (problem_.settings.output.matrices) write_matrices(folder_, model, load_case);
}

void StudyWriter::step_evaluated(int step, const Solution& solution, const DerivedFields& fields,
                                 const CycleResult& result) {
  const auto timer = clock_.enter(&Times::output);
  add_displacements(step, solution.step.name, solution, fields);
  if (fields.heat != nullptr) add_heat_to_paths(step, *fields.heat);
  add_pictures(step, solution.step.name,
               {solution.model, result, fields.indicator, parts_[step].paths, fields.ties, &solution, &fields,
                fields.heat});
  finish_step(step);
}

void StudyWriter::heat_step_evaluated(int step, const HeatSolution& solution, const Indicator& indicator,
                                      const CycleResult& result) {
  MORTISE_ASSERT(step >= 0 && step < count(parts_), "the step belongs to a cycle that has been started");
  const auto timer = clock_.enter(&Times::output);
  open_folder();
  tie_names_ = solution.model.ties.names;
  const std::vector<TieTrace> ties = trace_ties(solution.model, nullptr);
  if (problem_.settings.output.fields) {
    const VtkStep vtk_step = label_step(step, solution.step.name);
    write_solution(folder_, vtk_step, solution, indicator);
    write_ties(folder_, vtk_step, problem_, ties, &solution);
    fields_written(step);
  }
  if (problem_.shared_mesh) steps_[step].nodes = node_results(solution);
  add_heat_to_paths(step, solution);
  add_pictures(step, solution.step.name,
               {solution.model, result, indicator, parts_[step].paths, ties, nullptr, nullptr, &solution});
  finish_step(step);
}

void StudyWriter::mode_evaluated(int mode, const Solution& solution, const DerivedFields& fields,
                                 const CycleResult& result) {
  const auto timer = clock_.enter(&Times::output);
  if (mode == 0) {
    std::vector<std::string> names(result.modes.size());
    for (int m = 0; m < count(names); ++m) names[m] = fmt::format("mode {}", m + 1);
    expect_steps(names);
  }
  const std::string label =
      fmt::format("mode {}, frequency {:.6g}", mode + 1, result.modes.at(mode).frequency);
  add_displacements(mode, label, solution, fields);
  std::vector<PathTrace>& paths = parts_[mode].paths;
  while (paths.size() < problem_.paths.size())
    paths.push_back(PathCut(problem_.paths[paths.size()], solution.mesh).trace(solution, fields.stresses));
  add_pictures(mode, label,
               {solution.model, result, fields.indicator, paths, fields.ties, &solution, &fields});
  parts_[mode].ties.clear();  // Nothing else shows them, and there may be many modes.
  finish_step(mode);
}

void StudyWriter::cycle_finished(const Results& results) {
  const bool converged = results.cycles.back().solver.converged;
  open_folder();
  write_json(results);
  folder_.write_text("convergence.csv", [&] { return convergence_csv(results); });
  if (!results.cycles.back().steps.empty() && step_files_.count("steps.csv") > 0)
    folder_.write_text("steps.csv", [&] { return steps_csv(results.cycles.back()); });
  if (converged) write_report(results);
  write_series();
  if (converged)
    write_log();
  else if (!results.cycles.back().steps.empty())
    keep_finished_steps(results);
}

void StudyWriter::study_finished(const Results& results) {
  if (folder_.communicator().any(count(results.warnings) > stored_warnings_)) {
    write_json(results);
    write_report(results);
  }
  const CycleResult& last = results.cycles.back();
  std::vector<Table> tables = step_tables(steps_of(last), tie_names_);
  append(tables, contact_and_bolt_tables(last));
  append(tables, model_tables(problem_, last));
  append(tables, study_tables(results));
  tables.push_back(time_table(results));
  print(tables);
  log_.print(fmt::format("\nPeak memory {}. Results are in {}: open report.html{}.",
                         bytes_text(static_cast<double>(last.peak_bytes)), folder_.path().string(),
                         problem_.settings.output.fields ? ", or solution.pvd with ParaView" : ""));
  write_log();
}

void StudyWriter::study_failed(const std::exception& error) {
  log_.record(error.what());
  if (folder_.is_open()) write_log();
  if (failed_results_) write_report(*failed_results_, error.what());
}

void StudyWriter::open_folder() {
  if (folder_.is_open()) return;
  folder_.open();
  folder_.write_parameters(problem_.origin.effective_text);
  if (!problem_.has_named_steps() || problem_.analysis == Analysis::modes) return;
  // Users' scripts may have made files of these names before Mortise did, and their runs must go on working.
  for (const std::string name : {"steps.csv", "ties-by-step.csv"}) {
    if (!folder_.is_taken(name))
      step_files_.insert(name);
    else
      log_.warn(name, (folder_.path() / name).string() +
                          ": this file was not written by Mortise, so it stays, and the table of that name "
                          "is left out; move it");
  }
}

void StudyWriter::expect_steps(const std::vector<std::string>& names) {
  steps_.clear();
  for (const std::string& name : names) steps_.push_back({name});
  parts_ = std::vector<ReportPart>(steps_.size());
  complete_steps_ = listed_steps_ = 0;
}

void StudyWriter::add_displacements(int step, const std::string& label, const Solution& solution,
                                    const DerivedFields& fields) {
  MORTISE_ASSERT(step >= 0 && step < count(parts_), "the step belongs to a cycle that has been started");
  open_folder();
  tie_names_ = solution.tie_names;
  if (problem_.settings.output.fields) {
    const VtkStep vtk_step = label_step(step, label);
    write_solution(folder_, vtk_step, solution, fields.stresses, fields.heat, fields.indicator);
    write_ties(folder_, vtk_step, problem_, fields.ties, fields.heat);
    if (has_contact_files(problem_)) write_contacts(folder_, vtk_step, problem_, fields.contacts);
    fields_written(step);
  }
  if (problem_.shared_mesh) steps_[step].nodes = node_results(solution, fields.heat);
  parts_[step] = {"", fields.ties, fields.paths, fields.contacts};
}

void StudyWriter::add_heat_to_paths(int step, const HeatSolution& heat) {
  ReportPart& part = parts_[step];
  part.paths.resize(problem_.paths.size());
  for (int p = 0; p < count(part.paths); ++p)
    PathCut(problem_.paths[p], heat.model.mesh).add_heat(heat, part.paths[p]);
}

void StudyWriter::add_pictures(int step, const std::string& label, const StepSource& source) {
  if (!ViewerData::wants(step, count(steps_))) return;
  const DrawnMesh& mesh = viewer_.mesh_of(source.model, count(steps_));
  const Snapshot snapshot(source, mesh);
  folder_.communicator().on_root([&] {
    viewer_.add(step, label, snapshot, source.result);
    const bool is_mode = problem_.analysis == Analysis::modes;
    if (step < most_pictured_steps || (step + 1 == count(steps_) && !is_mode))
      parts_[step].pictures =
          is_mode ? draw_mode(mesh, snapshot, step, source.result) : draw_step(mesh, snapshot, source.result);
  });
}

void StudyWriter::finish_step(int step) {
  if (step + 1 == count(steps_)) write_tables();
}

/// Writes and prints the tables of the steps that a failed cycle has finished.
void StudyWriter::keep_finished_steps(const Results& results) {
  const CycleResult& cycle = results.cycles.back();
  MORTISE_ASSERT(cycle.steps.size() < steps_.size() &&
                     cycle.steps.back().step == problem_.steps[cycle.steps.size() - 1].name,
                 "the finished steps are the leading ones");
  parts_.resize(cycle.steps.size());
  write_tables();
  print(step_tables(steps_of(cycle), tie_names_));
  print(contact_and_bolt_tables(cycle));
  log_.print(fmt::format("\nStep {} failed. The results of the steps before it are in {}: open report.html.",
                         cycle.step, folder_.path().string()));
  failed_results_ = results;
}

void StudyWriter::print(const std::vector<Table>& tables) {
  constexpr std::size_t most_rows = 200;
  for (const Table& table : tables) log_.print("\n" + table.text(most_rows));
}

VtkStep StudyWriter::label_step(int step, const std::string& label) {
  vtk_labels_.resize(first_vtk_step_ + steps_.size());
  vtk_labels_[first_vtk_step_ + step] = label;
  return {first_vtk_step_ + step, label};
}

void StudyWriter::fields_written(int step) {
  MORTISE_ASSERT(!steps_[step].has_fields, "each step is delivered once");
  steps_[step].has_fields = true;
  while (complete_steps_ < count(steps_) && steps_[complete_steps_].has_fields) ++complete_steps_;
  // A .pvd file is rewritten whole, so among many steps that is done only when it has grown by a tenth. The
  // end of the cycle lists the rest.
  if (complete_steps_ < count(steps_) && 10 * (complete_steps_ - listed_steps_) > listed_steps_)
    write_series();
}

void StudyWriter::write_series() {
  if (complete_steps_ == listed_steps_) return;
  listed_steps_ = complete_steps_;
  const std::vector<std::string> labels(vtk_labels_.begin(),
                                        vtk_labels_.begin() + first_vtk_step_ + listed_steps_);
  for (const char* series : {"solution", "ties"}) write_vtk_series(folder_, series, labels);
  if (has_contact_files(problem_)) write_vtk_series(folder_, "contacts", labels);
}

/// Writes the CSV files of the steps in `parts_`, and frees the nodal results, which nothing else needs.
void StudyWriter::write_tables() {
  folder_.communicator().on_root([&] {
    // The rows of ties.csv are those of the problem's last step, so it has none if that was not reached.
    if (problem_.analysis == Analysis::stress)
      folder_.write("ties.csv", [&](std::ostream& stream) {
        stream << ties_header;
        if (parts_.size() == steps_.size()) write_tie_rows(stream, "", tie_names_, parts_.back().ties);
      });
    if (problem_.analysis == Analysis::stress && step_files_.count("ties-by-step.csv") > 0)
      folder_.write("ties-by-step.csv", [&](std::ostream& stream) {
        stream << "step," << ties_header;
        for (int s = 0; s < count(parts_); ++s)
          write_tie_rows(stream, csv_text(steps_[s].name) + ",", tie_names_, parts_[s].ties);
      });
    if (!problem_.paths.empty())
      folder_.write("paths.csv", [&](std::ostream& stream) {
        stream << paths_header(problem_);
        for (int s = 0; s < count(parts_); ++s)
          stream << paths_rows(problem_, steps_[s].name, parts_[s].paths);
      });
    if (has_contact_files(problem_))
      folder_.write("contacts.csv", [&](std::ostream& stream) {
        stream << contacts_header;
        for (int s = 0; s < count(parts_); ++s)
          stream << contacts_rows(problem_, steps_[s].name, parts_[s].contacts);
      });
    if (problem_.shared_mesh)
      folder_.write("nodes.csv", [&](std::ostream& stream) {
        stream << nodes_header(problem_);
        for (int s = 0; s < count(parts_); ++s)
          write_node_rows(stream, problem_, steps_[s].name, std::exchange(steps_[s].nodes, {}));
      });
  });
}

void StudyWriter::write_json(const Results& results) {
  folder_.write_text("results.json", [&] { return results_json(results, folder_.communicator().size()); });
  stored_warnings_ = count(results.warnings);
}

void StudyWriter::write_report(const Results& results, const std::string& failure) const {
  folder_.write_text("report.html",
                     [&] { return report_html(problem_, results, tie_names_, parts_, viewer_, failure); });
}

void StudyWriter::write_log() const {
  folder_.write_text("log.txt", [&] { return log_.text(); });
}

}  // namespace mortise

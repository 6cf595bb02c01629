// The functions of mortise.h. They are the only callers of the readers, and connect the analysis to its
// output.
#include <fmt/format.h>

#include "mortise/analysis/refinement_study.h"
#include "mortise/input/mesh_file.h"
#include "mortise/input/shared_deck.h"
#include "mortise/mortise.h"
#include "mortise/output/fields.h"
#include "mortise/output/study_writer.h"

namespace mortise {
namespace {

Log start_log(const Problem& problem, bool quiet, const Communicator& communicator) {
  Log log(quiet, communicator);
  log.print(fmt::format("Mortise {}, {} on {} rank{}", version(), problem.origin.file.string(),
                        communicator.size(), communicator.size() > 1 ? "s" : ""));
  return log;
}

/// The objects that every kind of run starts with. Its functions are collective.
struct Run {
  Run(const Problem& problem, InputMeshes meshes, bool quiet, Diagnostics known = {})
      : log(start_log(problem, quiet, Communicator::world())),
        diagnostics(std::move(known)),
        builder(problem, std::move(meshes), Communicator::world(), diagnostics, log, clock) {}

  /// Returns the output folder. If that cannot be used, this throws the reason together with the model's
  /// diagnostics.
  OutputFolder make_folder(const RunOptions& options, bool checking) {
    const Problem& problem = builder.problem();
    std::optional<OutputFolder> folder;
    diagnostics.attempt([&] {
      folder.emplace(
          builder.communicator(), options.output.empty() ? problem.settings.output.directory : options.output,
          builder.input_files(), checking,
          OptionalFiles{!problem.paths.empty(), problem.shared_mesh != nullptr,
                        !problem.contacts.empty() && (checking || problem.analysis == Analysis::stress)});
    });
    if (!folder) builder.check_all_groups();
    MORTISE_ASSERT(folder.has_value(), "making a model throws the diagnostics");
    return std::move(*folder);
  }

  StageClock clock;
  StageClock::Scope timer{clock, &Times::mesh};  // takes the time that no inner stage claims
  Log log;
  Diagnostics diagnostics;
  ModelBuilder builder;
};

}  // namespace

std::shared_ptr<const Case> read_case(const std::filesystem::path& file,
                                      const std::vector<std::string>& overrides) {
  const Communicator communicator = Communicator::world();
  Diagnostics diagnostics;
  auto problem = std::make_shared<Case>();
  CaseFile opened;
  communicator.together([&] { opened = open_case(file, overrides, diagnostics); });
  Problem deck;
  // Reading stops at a bad deck, since without its bodies every key that names one would seem wrong too.
  if (!diagnostics.attempt([&] { deck = read_shared_deck(opened.deck, communicator); }))
    communicator.together([&] { diagnostics.throw_if_any(); });
  communicator.together(
      [&] { static_cast<Problem&>(*problem) = read_case(opened, std::move(deck), diagnostics); });
  // Ranks may see different files. If they disagree on the errors, all stop here with the errors of one rank,
  // since the check against the meshes is collective.
  if (communicator.min(diagnostics.size()) != communicator.max(diagnostics.size()))
    communicator.together([&] { diagnostics.throw_if_any(); });
  // This checks as much of the model as it can, and throws all errors as one InputError.
  if (!diagnostics.empty())
    Run(*problem, read_mesh_files(*problem, communicator), true, diagnostics).builder.check_all_groups();
  return problem;
}

void check(const Case& problem, const RunOptions& options) {
  Run run(problem, read_mesh_files(problem, Communicator::world()), options.quiet);
  OutputFolder folder = run.make_folder(options, true);
  const Model model = run.builder.check_all_groups();
  folder.open();
  write_check(folder, model);
  run.log.print(fmt::format("The model is sound. Open {} in {} with ParaView.",
                            problem.contacts.empty() ? "check.pvd and check-ties.pvd"
                                                     : "check.pvd, check-ties.pvd and check-contacts.pvd",
                            folder.path().string()));
}

Results solve(const Case& problem, const RunOptions& options) {
  Run run(problem, read_mesh_files(problem, Communicator::world()), options.quiet);
  OutputFolder folder = run.make_folder(options, false);
  StudyWriter writer(problem, folder, run.log, run.clock);
  try {
    Results results = run_refinement_study(run.builder, writer, run.log, run.clock);
    writer.study_finished(results);
    return results;
  } catch (const InputError& error) {
    writer.study_failed(error);
    throw;
  } catch (const ConvergenceError& error) {
    writer.study_failed(error);
    throw;
  }
}

}  // namespace mortise

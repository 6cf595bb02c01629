#include "mortise/input/prm/read_case.h"

#include <set>

#include <fmt/format.h>

#include "mortise/base/assertion.h"
#include "mortise/base/containers.h"
#include "mortise/base/text.h"
#include "mortise/base/text_file.h"
#include "mortise/input/prm/read_analysis.h"
#include "mortise/input/prm/read_combinations.h"
#include "mortise/input/prm/read_contacts.h"
#include "mortise/input/prm/read_joints.h"
#include "mortise/input/prm/read_model_loads.h"
#include "mortise/input/prm/read_parts.h"
#include "mortise/input/prm/read_steps.h"

namespace mortise {
namespace {

BodyDefaults read_model(SectionReader& section, Problem& problem) {
  problem.title = section.has("Title") ? section.text("Title")
                                       : decode_text(problem.origin.file.stem().string(), section.location());
  problem.title = trim(problem.title);
  if (!problem.shared_mesh || section.has("Free motions"))
    problem.free_motions = section.choice<FreeMotionRule>("Free motions");
  const auto formulation = section.choice<Formulation>("Formulation");
  if (problem.shared_mesh) {
    if (formulation == Formulation::generalized_plane_strain &&
        problem.formulation == Formulation::plane_strain)
      problem.formulation = formulation;
    if (formulation != problem.formulation)
      section.forbid({"Formulation"}, "the deck's elements are " + word_for(problem.formulation));
    section.forbid({"Thickness"}, "the deck's sections give the thickness");
  } else {
    problem.formulation = formulation;
    problem.depth = {problem.formulation == Formulation::axisymmetric, section.number("Thickness")};
    if (problem.depth.axisymmetric && problem.depth.thickness != 1)
      section.forbid({"Thickness"}, "an axisymmetric model has no thickness");
  }
  return {section.integer("Degree"), section.choice<CellForm>("Element"), problem.depth};
}

BodyPoint read_point(SectionReader& section, const std::vector<std::string>& bodies) {
  return {section.reference("Body", bodies), section.point("Point"), section.location("Point")};
}

/// Reads where a Support or Load acts: on a boundary, or at a point of a body.
template <class Condition>
void read_location(SectionReader& section, const std::vector<std::string>& bodies, Condition& condition) {
  if (section.has("Boundary")) {
    condition.boundary = section.boundaries("Boundary", bodies);
    condition.boundary.where = section.formula("Where");
    section.forbid({"Body", "Point"}, "this key is for a point, and a Boundary is given");
  } else if (section.has("Body") || section.has("Point")) {
    condition.point = read_point(section, bodies);
    section.forbid({"Where"}, "this key is for a Boundary, and a point is given");
  } else {
    section.missing("", "this section does not say where it acts; set Boundary, or Body and Point");
  }
}

/// Returns a tie and its interference.
std::pair<Tie, Formula> read_tie(SectionReader& section, const std::vector<std::string>& bodies) {
  Tie tie;
  tie.name = section.name();
  tie.location = section.location();
  tie.slave = section.boundaries("Slave", bodies);
  tie.master = section.boundaries("Master", bodies);
  tie.tolerance = section.optional_number("Tolerance");
  tie.slave.where = section.formula("Where");
  Formula interference = section.formula("Interference");
  tie.has_interference = interference.given();
  read_joint_keys(section, tie);
  return {std::move(tie), std::move(interference)};
}

Support read_support(SectionReader& section, const std::vector<std::string>& bodies) {
  Support support;
  support.name = section.name();
  support.location = section.location();
  support.displacement = section.vector_formula("Displacement");
  support.inclined = {{section.formula("Normal displacement"), section.formula("Tangential displacement")}};
  if (section.sound() && !support.displacement.given() && !support.inclined.given())
    section.missing("", "this support holds nothing; set Displacement x, Displacement y or both");
  read_location(section, bodies, support);
  if (support.point || support.displacement.given())
    section.forbid({"Normal displacement", "Tangential displacement"},
                   support.point
                       ? "a point has no normal"
                       : "Displacement x and y need a Support section of their own, without this key");
  return support;
}

Load read_load(SectionReader& section, const std::vector<std::string>& bodies) {
  Load load;
  load.name = section.name();
  load.traction = section.vector_formula("Traction");
  load.pressure = section.formula("Pressure");
  load.tangential = section.formula("Tangential traction");
  load.force = section.vector_formula("Force");
  if (section.sound() && !load.traction.given() && !load.pressure.given() && !load.tangential.given() &&
      !load.force.given())
    section.missing("", "this load has no value; set a Traction, a Pressure or a Force");
  read_location(section, bodies, load);
  load.partial_edges = section.flag("Partial edges");
  if (load.point && load.partial_edges)
    section.forbid({"Partial edges"}, "this key is for a Boundary, and a point is given");
  if (load.point)
    section.forbid({"Traction x", "Traction y", "Pressure", "Tangential traction"},
                   "a point takes Force x and Force y");
  if (section.has("Boundary"))
    section.forbid({"Force x", "Force y"}, "a boundary takes a Traction or Pressure, per area");
  return load;
}

HeatCondition read_heat(SectionReader& section, const std::vector<std::string>& bodies) {
  HeatCondition heat = read_heat_values(section);
  read_location(section, bodies, heat);
  return heat;
}

Probe read_probe(SectionReader& section, const std::vector<std::string>& bodies) {
  Probe probe{section.name(), read_point(section, bodies)};
  if (section.has("Center")) probe.center = section.point("Center");
  if (section.sound() && probe.center && norm(probe.point.point - *probe.center) == 0)
    section.diagnostic("Center",
                       "the centre is the probe's own point, which leaves no radial direction; give another");
  return probe;
}

Path read_path(SectionReader& section, const std::vector<std::string>& /*bodies*/) {
  Path path{section.name(), section.location(), section.point("From"), section.point("To"),
            section.integer("Points")};
  if (section.has("Center")) path.center = section.point("Center");
  if (!section.sound()) return path;
  if (!path.center) {
    if (!(norm(path.to - path.from) > 0))
      section.diagnostic("To", "the path has no length; give another end, or use a Probe");
    return path;
  }
  const double first = norm(path.from - *path.center);
  const double second = norm(path.to - *path.center);
  if (!(std::abs(first - second) < 1e-4 * first))
    section.diagnostic("Center", fmt::format("From and To lie {:.6g} and {:.6g} from this centre; give two "
                                             "points of one circle, to five digits",
                                             first, second));
  return path;
}

MortarSettings read_mortar(SectionReader& section, const std::vector<std::string>& bodies) {
  MortarSettings mortar;
  mortar.dual = section.word("Multipliers") == "dual";
  mortar.find_ties = section.flag("Find ties");
  mortar.close_gaps = section.flag("Close gaps");
  mortar.drop_tolerance = section.number("Drop tolerance");
  mortar.find_tolerance = section.optional_number("Find tolerance");
  if (section.has("Find except")) mortar.find_except = section.boundaries("Find except", bodies);
  mortar.find_location = section.location("Find ties");
  return mortar;
}

SolverSettings read_solver(SectionReader section, Diagnostics& diagnostics) {
  SolverSettings solver;
  solver.location = section.location();
  solver.system = section.choice<System>("System");
  solver.method = section.choice<Method>("Method");
  solver.preconditioner = section.choice<Preconditioner>("Preconditioner");
  solver.subdomain_solver = section.choice<SubdomainSolver>("Subdomain solver");
  const bool saddle = solver.system == System::saddle_point;
  const bool simple = solver.preconditioner == Preconditioner::simple;
  if (section.sound()) {
    if (saddle && solver.method == Method::cg)
      section.diagnostic(
          section.has("Method") ? "Method" : "System",
          "Method cg cannot solve the indefinite saddle point system; choose Method direct, gcr, "
          "gmres, bicgstab or minres");
    else if (simple && !saddle)
      section.diagnostic("Preconditioner", fmt::format("the preconditioner simple needs the saddle point "
                                                       "system; choose amg for {} on the condensed one",
                                                       section.text("Method")));
    else if (simple && solver.method == Method::minres)
      section.diagnostic(
          "Preconditioner",
          "minres needs a symmetric positive preconditioner, which simple is not; choose amg, or Method gcr");
  }
  solver.tolerance = section.number("Tolerance");
  solver.max_iterations = section.integer("Max iterations");
  solver.restart = section.integer("Restart");
  if (section.has("MueLu file")) {
    if (solver.preconditioner == Preconditioner::amg) solver.preconditioner = Preconditioner::muelu;
    solver.muelu_location = section.location("MueLu file");
    diagnostics.attempt([&] {
      solver.muelu_xml = decode_text(read_file(section.path("MueLu file"), mebibyte, solver.muelu_location),
                                     solver.muelu_location);
    });
  }
  return solver;
}

RefinementSettings read_refinement(SectionReader section) {
  RefinementSettings refinement;
  refinement.initial = section.integer("Initial");
  refinement.cycles = section.integer("Cycles");
  refinement.adaptive = section.word("Strategy") == "adaptive";
  refinement.fraction = section.number("Fraction");
  refinement.target_error = section.optional_number("Target error");
  refinement.max_unknowns = section.optional_number("Max unknowns");
  refinement.location = section.location(section.has("Initial") ? "Initial" : "Cycles");
  return refinement;
}

/// Returns the centre of the first body that is a ring, or else the origin.
Vec2 first_ring_center(const std::vector<Body>& bodies) {
  for (const Body& body : bodies)
    if (const auto* shape = std::get_if<Shape>(&body.geometry))
      if (const auto* ring = std::get_if<RingOutline>(&shape->outline)) return ring->center;
  return {};
}

OutputSettings read_output(SectionReader section, const Problem& problem) {
  OutputSettings output;
  output.directory = section.has("Directory") ? typed_path(section.text("Directory"), {})
                                              : "output" / problem.origin.file.stem();
  output.fields = section.flag("Fields");
  output.matrices = section.flag("Matrices");
  output.polar_center =
      section.has("Polar center") ? section.point("Polar center") : first_ring_center(problem.bodies);
  return output;
}

void warn_of_unused_keys(const LoadStep& step, Problem& problem) {
  for (int b = 0; b < count(problem.bodies); ++b) {
    const Material& material = problem.material_of(b);
    const Formula& temperature = step.body_loads[b].temperature;
    if (problem.analysis == Analysis::stress && !temperature.is_zero() &&
        material.expansion == std::array<double, 3>{})
      problem.warnings.push_back(
          fmt::format("{}: this temperature change has no effect; give Material {} a Thermal expansion",
                      temperature.location(), material.name));
  }
  const RefinementSettings& refinement = problem.settings.refinement;
  if (refinement.target_error && refinement.cycles == 1)
    problem.warnings.push_back(
        refinement.location +
        ": Target error has no effect with a single cycle; set Cycles to the most solves that you allow");
  const MortarSettings& mortar = problem.settings.mortar;
  if (!mortar.find_ties && mortar.find_tolerance)
    problem.warnings.push_back(mortar.find_location + ": Find tolerance has no effect; set Find ties = true");
}

/// Limits the number of rows of paths.csv, since all are kept in memory until the cycle ends.
void check_path_rows(const Problem& problem, Diagnostics& diagnostics) {
  constexpr double most_rows = 5e7;
  double rows = 0;
  for (const Path& path : problem.paths) rows += 1.0 * path.points * count(problem.steps);
  if (rows <= most_rows) return;
  diagnostics.add(
      problem.paths[0].location,
      fmt::format(
          "the paths have {:.3g} points in all steps together, and the limit is {:g}; lower their Points",
          rows, most_rows));
  diagnostics.throw_if_any();
}

/// Returns whether the parameter file adds anything that deforms the model of a deck.
bool adds_loads(const Problem& problem, const LoadStep& step, const Problem& of_deck) {
  const auto acts = [](const VectorFormula& formula) {
    return !formula.components[0].is_zero() || !formula.components[1].is_zero();
  };
  return problem.unit_cell || !step.loads.empty() || step.axial_force != 0 || problem.has_history() ||
         problem.analysis != Analysis::stress || !step.heat.empty() ||
         problem.couplings.size() > of_deck.couplings.size() ||
         std::any_of(step.supports.begin(), step.supports.end(),
                     [&](const Support& s) {
                       return !s.boundary.items && (acts(s.displacement) || acts(s.inclined));
                     }) ||
         std::any_of(step.body_loads.begin(), step.body_loads.end(),
                     [&](const BodyLoad& body) { return acts(body.force) || !body.temperature.is_zero(); }) ||
         std::any_of(problem.ties.begin(), problem.ties.end(),
                     [](const Tie& tie) { return tie.has_interference; });
}

std::vector<const RawSection*> sections_of(const ParameterFile& file, const std::string& kind) {
  std::vector<const RawSection*> found;
  for (const RawSection& section : file.sections)
    if (section.spec->name == kind) found.push_back(&section);
  return found;
}

/// Adds the sections of a parameter file to a Problem and a LoadStep that are empty, or that come from a
/// deck.
class CaseReader {
 public:
  CaseReader(const ParameterFile& file, Constants constants, Diagnostics& diagnostics)
      : file_(file), diagnostics_(diagnostics), constants_(std::move(constants)) {}

  void read_into(Problem& problem, LoadStep& step) {
    SectionReader model = sections("Model")[0];
    const BodyDefaults defaults = read_model(model, problem);
    SectionReader modes = sections("Modes")[0];
    read_analysis(model, modes, problem);
    forbid_names("Material", names_of(problem.materials));
    forbid_names("Tie", names_of(problem.ties));
    forbid_names("Coupling", names_of(problem.couplings));
    forbid_names("Contact", names_of(problem.contacts));
    forbid_names("Bolt", names_of(problem.bolts));
    if (model.has("Increments")) step.increments = model.integer("Increments");
    for (SectionReader& section : sections("Material"))
      problem.materials.push_back(read_material(section, problem.formulation, problem.analysis));
    read_bodies(defaults, problem, step);
    bool all_sound = read_sound("Tie", read_tie, problem.ties, step.interferences);
    all_sound &= read_sound("Support", read_support, step.supports);
    all_sound &= read_sound("Coupling", read_coupling, problem.couplings, step.coupling_loads);
    all_sound &= read_sound("Contact", read_contact, problem.contacts, step.contact_loads);
    read_sound("Bolt", read_bolt, problem.bolts, step.bolt_loads);
    SectionReader unit_cell = sections("Unit cell")[0];
    problem.unit_cell = read_unit_cell(unit_cell);
    read_sound("Load", read_load, step.loads);
    read_model_loads(model, problem, step, diagnostics_);
    read_sound("Heat", read_heat, step.heat);
    read_sound("Probe", read_probe, problem.probes);
    read_sound("Path", read_path, problem.paths);
    step.exact = sections("Exact solution")[0].vector_formula("Displacement");
    step.exact_temperature = sections("Exact solution")[0].formula("Temperature");
    SectionReader mortar = sections("Mortar")[0];
    const bool deck_closes_gaps = problem.settings.mortar.close_gaps;
    problem.settings.mortar = read_mortar(mortar, bodies_);
    if (!mortar.has("Close gaps")) problem.settings.mortar.close_gaps = deck_closes_gaps;
    problem.settings.solver = read_solver(sections("Solver")[0], diagnostics_);
    problem.settings.refinement = read_refinement(sections("Refinement")[0]);
    problem.settings.output = read_output(sections("Output")[0], problem);
    const int earlier_diagnostics = diagnostics_.size();
    check_joints(problem, step, diagnostics_);
    check_contact_settings(problem, diagnostics_);
    step.restraints_known = file_.complete && all_sound && diagnostics_.size() == earlier_diagnostics &&
                            unit_cell.sound() && model.sound() && mortar.sound();
  }

 private:
  void forbid_names(const std::string& kind, const std::vector<std::string>& taken) {
    for (SectionReader& section : sections(kind))
      if (find_name(taken, section.name()) >= 0)
        section.diagnostic("", "the deck has one of this name already; give this section another name");
  }

  void read_bodies(const BodyDefaults& defaults, Problem& problem, LoadStep& step) {
    const std::vector<std::string> materials = names_of(problem.materials);
    const std::vector<std::string> of_deck = names_of(problem.bodies);
    for (SectionReader& section : sections("Body")) {
      const int first = find_name(of_deck, section.name());
      if (first < 0) {
        problem.bodies.push_back(read_body(section, problem.materials, materials, defaults));
        step.body_loads.push_back({section.vector_formula("Body force"),
                                   section.formula("Temperature change"), section.formula("Heat source")});
        continue;
      }
      for (const KeySpec& key : section.spec().keys)
        if (key.name != "Refinements")
          section.forbid({key.name}, "a body of the deck takes Refinements alone, and no other key");
      for (int b = first, end = problem.end_of_same_name(first); b < end; ++b)
        problem.bodies[b].refinements = section.integer("Refinements");
    }
    bodies_ = names_of(problem.bodies);
    if (bodies_.empty())
      diagnostics_.add(
          problem.origin.file.string(),
          lower(problem.origin.file.extension().string()) == ".inp"
              ? "it has neither a deck's keywords, such as *NODE, nor a Body section; check that the "
                "file is whole"
              : "there is no Body section; start from the case that 'mortise --template' prints");
  }

  std::vector<SectionReader> sections(const std::string& kind) {
    std::vector<SectionReader> readers;
    for (const RawSection* section : sections_of(file_, kind))
      readers.emplace_back(*section, constants_, diagnostics_);
    return readers;
  }

  /// Reads all sections of one kind, and appends those without errors to `items`. Returns false if it has
  /// left one out.
  template <class Item>
  bool read_sound(const std::string& kind, Item (*read)(SectionReader&, const std::vector<std::string>&),
                  std::vector<Item>& items) {
    bool all_sound = true;
    for (SectionReader& section : sections(kind)) {
      Item item = read(section, bodies_);
      if (section.sound()) items.push_back(std::move(item));
      all_sound &= section.sound();
    }
    return all_sound;
  }

  /// Does the same for joints, whose sections also give a value for the step.
  template <class Joint, class Value>
  bool read_sound(const std::string& kind,
                  std::pair<Joint, Value> (*read)(SectionReader&, const std::vector<std::string>&),
                  std::vector<Joint>& joints, std::vector<Value>& values) {
    std::vector<std::pair<Joint, Value>> pairs;
    const bool all_sound = read_sound(kind, read, pairs);
    for (auto& [joint, value] : pairs) {
      joints.push_back(std::move(joint));
      values.push_back(std::move(value));
    }
    return all_sound;
  }

  const ParameterFile& file_;
  Diagnostics& diagnostics_;
  Constants constants_;
  std::vector<std::string> bodies_;
};

/// Returns the deck that the file names, if it names one.
std::optional<DeckRequest> named_deck(const ParameterFile& file, SectionReader model) {
  if (!model.has("Deck")) return std::nullopt;
  DeckRequest request{model.path("Deck"), model.location("Deck"), {}, {}};
  if (model.has("Degree")) request.degree = model.integer("Degree");
  if (model.has("Element")) request.form = model.choice<CellForm>("Element");
  for (const RawSection& section : file.sections)
    for (const auto& entry : section.entries)
      request.names_boundaries |= section.spec->find(entry.first)->form == "boundaries";
  return request;
}

/// Returns `values`, which are indexed like the joints `read` for one step, indexed like `all` joints
/// instead. The two lists differ only after an input error, since a value may be bad for some constants
/// alone. A joint that `all` lacks is then appended to it, and one that the step lacks gets no load.
template <class Joint, class Value>
std::vector<Value> index_like(std::vector<Joint>& all, const std::vector<Joint>& read,
                              std::vector<Value> values) {
  MORTISE_ASSERT(read.size() == values.size(), "each joint has a value");
  std::vector<Value> result(all.size());
  for (int k = 0; k < count(read); ++k) {
    const auto is_same = [&](const Joint& joint) {
      return joint.name == read[k].name && joint.location == read[k].location;
    };
    const auto index =
        k < count(all) && is_same(all[k]) ? k : std::find_if(all.begin(), all.end(), is_same) - all.begin();
    if (index == count(all)) {
      all.push_back(read[k]);
      result.emplace_back();
    }
    result[index] = std::move(values[k]);
  }
  return result;
}

/// Returns the steps that have names, for the joints of `problem`. A Step section changes the deck's step of
/// the same name, or else adds a step that starts from the deck's last. `deck` is the deck's problem without
/// its `steps`.
std::vector<LoadStep> read_steps(const ParameterFile& file, const Problem& deck, std::vector<LoadStep> steps,
                                 const Constants& constants, Problem& problem, Diagnostics& diagnostics) {
  const LoadStep last_of_deck = steps.back();
  if (last_of_deck.name.empty()) steps.clear();
  const std::vector<std::string> names = names_of(steps);
  // Each step reads all other sections again. The Step sections are taken out first, so that the work does
  // not grow with the square of their number.
  ParameterFile shared{{}, file.files, file.complete};
  for (const RawSection& section : file.sections)
    if (section.spec->name != "Step") shared.sections.push_back(section);
  std::vector<const RawSection*> sections(steps.size());
  for (const RawSection* section : sections_of(file, "Step")) {
    if (const int found = find_name(names, section->name); found >= 0) {
      sections[found] = section;
      continue;
    }
    sections.push_back(section);
    LoadStep& added = steps.emplace_back(last_of_deck);
    added.name = section->name;
    added.after.reset();
    added.increments = 1;
  }
  const RawSection& model = *sections_of(file, "Model")[0];
  std::vector<std::string> earlier;
  for (int k = 0; k < count(steps); ++k) {
    LoadStep& step = steps[k];
    if (k > 0) earlier.push_back(steps[k - 1].name);
    if (sections[k] != nullptr) {
      SectionReader section(*sections[k], constants, diagnostics);
      if (k < count(names)) section.forbid({"Combine"}, "the deck has a step of this name, which is solved");
      if (k >= count(names) && section.has("Combine") && read_combination(section, problem, k, steps))
        continue;
    }
    Problem reread = deck;
    CaseReader(
        shared,
        sections[k] == nullptr ? constants : read_step_constants(shared, model, *sections[k], diagnostics),
        diagnostics)
        .read_into(reread, step);
    step.interferences = index_like(problem.ties, reread.ties, std::move(step.interferences));
    step.coupling_loads = index_like(problem.couplings, reread.couplings, std::move(step.coupling_loads));
    step.contact_loads = index_like(problem.contacts, reread.contacts, std::move(step.contact_loads));
    step.bolt_loads = index_like(problem.bolts, reread.bolts, std::move(step.bolt_loads));
    if (sections[k] == nullptr) continue;
    SectionReader section(*sections[k], constants, diagnostics);
    switch_off(section, shared, step);
    read_sequence(section, earlier, step);
    if (step.after && !steps[*step.after].combination.empty())
      section.diagnostic(
          "After",
          "that step is a combination, which leaves no state to start from; name a step that is solved");
    if (k >= count(names)) check_locked_bolts(section, problem.bolts, step, last_of_deck.name);
    step.restraints_known &= section.sound();
  }
  // A later step may have added a joint.
  for (LoadStep& step : steps) {
    step.interferences.resize(problem.ties.size());
    step.coupling_loads.resize(problem.couplings.size());
    step.contact_loads.resize(problem.contacts.size());
    step.bolt_loads.resize(problem.bolts.size());
  }
  lock_bolts(count(deck.bolts), steps);
  return steps;
}

/// Appends to `unused` the boundaries of those supports or loads of `written` that none of the `steps` has.
template <class Item>
void add_unused(std::vector<Item> LoadStep::*items, const LoadStep& written,
                const std::vector<LoadStep>& steps, std::vector<Selection>& unused) {
  std::set<std::string> used;
  for (const LoadStep& step : steps)
    for (const Item& item : step.*items) used.insert(item.name);
  for (const Item& item : written.*items)
    if (used.count(item.name) == 0) unused.push_back(item.boundary);
}

}  // namespace

CaseFile open_case(const std::filesystem::path& file, const std::vector<std::string>& overrides,
                   Diagnostics& diagnostics) {
  ParameterFile parameters = read_parameter_file(file, overrides, diagnostics);
  const RawSection& model = *sections_of(parameters, "Model")[0];
  Constants constants = read_constants(model, {}, diagnostics);
  std::optional<DeckRequest> deck = named_deck(parameters, {model, constants, diagnostics});
  return {file, std::move(parameters), std::move(constants), std::move(deck)};
}

Problem read_case(const CaseFile& file, Problem deck, Diagnostics& diagnostics) {
  MORTISE_ASSERT(!deck.steps.empty(), "a problem has at least one step");
  const ParameterFile& parameters = file.parameters;
  const Constants& constants = file.constants;
  const RawSection& model = *sections_of(parameters, "Model")[0];
  deck.origin.file = file.path;
  std::vector<LoadStep> deck_steps = std::exchange(deck.steps, {});
  Problem problem = deck;
  append(problem.origin.included_files, parameters.files);
  // This step is the input as it is written, before any Step section changes a constant or switches anything
  // off.
  LoadStep written = deck_steps.back();
  CaseReader(parameters, constants, diagnostics).read_into(problem, written);
  SectionReader model_reader(model, constants, diagnostics);
  problem.geometry_constants = read_geometry_constants(model_reader, constants);
  problem.geometry_constants_location = model_reader.location("Geometry constants");
  problem.steps = read_steps(parameters, deck, std::move(deck_steps), constants, problem, diagnostics);
  if (problem.steps.empty()) problem.steps.push_back(written);
  for (LoadStep& step : problem.steps) step.restraints_known &= written.restraints_known;
  add_unused(&LoadStep::supports, written, problem.steps, problem.unused_selections);
  add_unused(&LoadStep::loads, written, problem.steps, problem.unused_selections);
  check_path_rows(problem, diagnostics);
  add_unused(&LoadStep::heat, written, problem.steps, problem.unused_selections);
  fit_to_analysis(problem, diagnostics);
  if (problem.unit_cell && problem.has_named_steps())
    diagnostics.add(problem.unit_cell->location,
                    "a Unit cell makes its own load cases; remove it, or the steps");
  if (!diagnostics.empty()) return problem;
  problem.origin.effective_text = parameters.effective_text();
  if (problem.shared_mesh && !problem.has_named_steps() && !adds_loads(problem, written, deck))
    problem.warnings.push_back(
        model_reader.path("Deck").string() +
        ": the deck has no *STEP, so it may be cut off and lack its loads; check that the "
        "file is whole, or add the loads in a parameter file");
  warn_of_unused_keys(written, problem);
  if (problem.unit_cell) problem.steps = unit_cell_steps(problem);
  return problem;
}

}  // namespace mortise

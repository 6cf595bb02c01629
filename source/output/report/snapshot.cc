#include "mortise/output/report/snapshot.h"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "mortise/base/text.h"

namespace mortise {
namespace {

/// Returns the largest magnification, and at least 1, at which the bodies of no contact seem to overlap by
/// more than 1 % of its size. Two sides at a distance g that approach by d are drawn with an overlap of m d -
/// g.
double largest_magnification(const Solution& solution) {
  std::vector<Box> boxes(solution.problem.contacts.size());
  for (const ContactEdge& edge : solution.model.contacts.edges)
    for (const ContactSegment& segment : edge.segments)
      for (const PointPair& pair : segment.points) boxes[edge.contact].add(pair.position);
  double largest = infinity;
  for (const ContactEdge& edge : solution.model.contacts.edges) {
    for (const ContactSegment& segment : edge.segments) {
      for (const PointPair& pair : segment.points) {
        if (pair.master < 0) continue;  // An obstacle is not drawn.
        const double approach = dot(pair.normal, solution.constraints->contacts.relative_displacement(
                                                     edge.contact, pair, solution.boundary_displacements));
        const double room = std::max(pair.distance, 0.0) + 0.01 * boxes[edge.contact].diameter();
        if (approach > 0) largest = std::min(largest, room / approach);
      }
    }
  }
  return std::max(largest, 1.0);
}

/// Returns a round number that makes the largest displacement a few per cent of the model.
double choose_magnification(const Solution& solution, double max_displacement) {
  if (!(max_displacement > 0)) return 1;
  Box box;
  for (const Vec2 point : solution.mesh.boundary_mesh.points) box.add(point);
  const double wanted = std::min(0.07 * box.diameter() / max_displacement, largest_magnification(solution));
  const double decade = std::pow(10, std::floor(std::log10(wanted)));
  return decade * (wanted >= 5 * decade ? 5 : wanted >= 2 * decade ? 2 : 1);
}

/// Returns the value that 1 % of the area exceeds.
double upper_percentile(const std::vector<double>& values, const DrawnMesh& mesh) {
  const std::vector<double> areas = mesh.node_areas();
  std::vector<int> order = first_integers(count(values));
  std::sort(order.begin(), order.end(), [&](int a, int b) { return values[a] > values[b]; });
  double left = 0.01 * std::accumulate(areas.begin(), areas.end(), 0.0);
  for (const int node : order)
    if ((left -= areas[node]) <= 0) return values[node];
  return 0;
}

/// Finds the peak of a field, of which `square` returns the squared magnitude. A peak that the mesh resolves
/// has a neighbour within 10 % of it. One that has none, and is twice as high as nearly all the rest, is
/// taken for singular. `known` is the peak's value, if the results have it. Collective.
template <class Value, class Square>
Snapshot::Peak find_peak(const Mesh& mesh, const std::vector<Value>& field, const Square& square,
                         std::optional<double> known, const DrawnMesh& drawn,
                         const std::vector<Value>& drawn_field) {
  const Communicator& communicator = mesh.communicator();
  double own = 0;
  for (int node = 0; node < count(field) && !known; ++node) own = std::max(own, square(field[node]));
  const double peak = known ? *known : std::sqrt(communicator.max(own));
  const double usual = communicator.max(std::sqrt(upper_percentile(magnitudes(drawn_field, square), drawn)));
  if (!(usual > 0 && usual < 0.5 * peak)) return {peak};

  std::vector<bool> is_high(field.size());
  for (int node = 0; node < count(field); ++node) is_high[node] = square(field[node]) > 0.81 * peak * peak;
  bool is_resolved = false;
  for (const CellBlock& block : mesh.blocks) {
    const int size = block.nodes_per_cell();
    for (int c = 0; c < block.size() && !is_resolved; ++c) {
      const int* nodes = block.cell(c);
      if (std::count_if(nodes, nodes + size, [&](int node) { return is_high[node]; }) < 2) continue;
      is_resolved = std::any_of(nodes, nodes + size,
                                [&](int node) { return square(field[node]) > (1 - 1e-5) * peak * peak; });
    }
  }
  return {peak, communicator.any(is_resolved) ? std::nullopt : std::optional(usual)};
}

std::vector<std::string> notes_on(const Solution& solution, const Snapshot& snapshot) {
  const Problem& problem = solution.problem;
  std::vector<std::string> weighed;
  std::vector<std::string> heated;
  for (int b = 0; b < count(problem.bodies); ++b) {
    const BodyLoad& load = solution.body_loads[b];
    if (!load.force.components[0].is_zero() || !load.force.components[1].is_zero())
      weighed.push_back(problem.bodies[b].name);
    if (!load.temperature.is_zero()) heated.push_back(problem.bodies[b].name);
  }
  sort_unique(weighed);
  sort_unique(heated);
  std::vector<std::string> notes;
  if (!weighed.empty()) notes.push_back("Body forces act on " + list_names(weighed) + ".");
  if (!heated.empty()) notes.push_back("A temperature change acts on " + list_names(heated) + ".");
  if (solution.step.axial_force != 0)
    notes.push_back(fmt::format("The axial force is {:g}.", solution.step.axial_force));
  if (snapshot.has_press_fit)
    notes.emplace_back(
        "A press fit is drawn closed: its interference is taken out of the deformed shape, but not out of "
        "the values.");
  if (snapshot.magnification == 1) return notes;
  if (!problem.contacts.empty())
    notes.emplace_back(
        "The factor scales the motion, but not the gaps that the model starts with, so sides that close a "
        "gap may seem to overlap. The colour of a contact's line tells where it is closed.");
  if (!problem.bolts.empty())
    notes.emplace_back("A bolt's shortening is scaled too, and may fold the cells at its cut.");
  return notes;
}

}  // namespace

Snapshot::Snapshot(const StepSource& source, const DrawnMesh& mesh) {
  const Mesh& full = source.model.mesh;
  const auto squared_length = [](Vec2 vector) { return dot(vector, vector); };
  const bool is_mode = source.model.problem.analysis == Analysis::modes;
  if (source.solution != nullptr) {
    displacements = mesh.gather(source.solution->displacements);
    stresses = mesh.gather(source.fields->stresses.stress);
    displacement.value = source.result.max_displacement;
    for (int node = 0; node < count(full.points) && is_mode; ++node)
      displacement.value = std::max(displacement.value, norm(source.solution->displacements[node]));
    displacement.value = full.communicator().max(displacement.value);
    mises = find_peak(
        full, source.fields->stresses.stress, [](const Voigt& stress) { return squared_von_mises(stress); },
        is_mode ? std::nullopt : std::optional(source.result.max_mises), mesh, stresses);
  }
  if (source.heat != nullptr) {
    temperatures = mesh.gather(source.heat->temperature);
    fluxes = mesh.gather(source.heat->flux);
    flux = find_peak(full, source.heat->flux, squared_length, std::nullopt, mesh, fluxes);
  }
  if (!source.indicator.squares.empty())
    errors = magnitudes(mesh.gather_cells(source.indicator.squares),
                        [](double square) { return std::sqrt(square); });

  const PressFitOffsets offsets =
      source.solution != nullptr && !is_mode ? PressFitOffsets(*source.solution) : PressFitOffsets();
  full.communicator().on_root([&] {
    marks = mark_model(source, mesh, displacements, offsets);
    if (source.solution == nullptr) return;
    has_press_fit = !offsets.empty();
    motions = displacements;
    for (int node = 0; node < count(motions) && has_press_fit; ++node)
      motions[node] += offsets.at(mesh.bodies[node], mesh.points[node]);
    // In a mode, a mass at the reference point of a coupling may move further than any node of the bodies.
    for (const TieTrace& coupling : trace_couplings(source.model, source.solution))
      if (is_mode && !coupling.samples.empty())
        displacement.value = std::max(displacement.value, norm(coupling.samples[0].displacement));
    double largest_motion = displacement.value;
    for (const Vec2 motion : motions) largest_motion = std::max(largest_motion, norm(motion));
    magnification = choose_magnification(*source.solution, largest_motion);
    notes = notes_on(*source.solution, *this);
  });
}

}  // namespace mortise

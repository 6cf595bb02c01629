#include "mortise/input/abaqus/deck/heat.h"

#include <fmt/format.h>

#include "mortise/input/abaqus/deck/temperatures.h"

namespace mortise::abaqus {

HeatMaker::HeatMaker(DeckSource& source, const SharedMesh& deck, const DeckFields& fields,
                     const InterpolatedSideFinder& finder, const std::vector<double>& initial_temperatures,
                     Problem& problem)
    : source_(source), deck_(deck), fields_(fields), finder_(finder) {
  if (!source.analysis.thermal || problem.analysis != Analysis::stress || initial_temperatures.empty())
    return;
  const double first = initial_temperatures[source.mesh.cells[0].nodes[0]];
  const auto offsets = std::make_shared<std::vector<double>>();
  bool is_uniform = true;
  for (int node = 0; node < count(initial_temperatures); ++node) {
    offsets->push_back(-initial_temperatures[node]);
    is_uniform &= initial_temperatures[node] == first || !source.topology.is_used(node);
  }
  if (is_uniform) problem.reference_temperature = first;
  for (int b = 0; b < count(deck.body_cells) && !is_uniform; ++b)
    offsets_.push_back(fields.from_nodes(b, offsets, deck.origin.file.string()));
}

void HeatMaker::take(DeckStep& step, LoadStep& load_step) {
  const auto thermal = std::stable_partition(step.actions.begin(), step.actions.end(),
                                             [](const Action& action) { return !action.is_thermal(); });
  if (step.procedure != nullptr && is_thermal_procedure(step.procedure->keyword.name))
    actions_.assign(thermal, step.actions.end());
  step.actions.erase(thermal, step.actions.end());
  if (!source_.analysis.thermal) return;
  source_.diagnostics.attempt(
      [&] { add_prescribed_temperatures(source_, fields_, finder_, actions_, load_step); });
  source_.diagnostics.attempt([&] { add_node_flows(load_step); });
  add_fluxes_and_films(load_step);
  add_sources(load_step);
  for (int b = 0; b < count(offsets_); ++b) load_step.body_loads[b].temperature = offsets_[b];
  // A stress analysis without any HeatCondition would not solve for the temperature at all.
  if (load_step.heat.empty() && source_.analysis.kind == Analysis::stress && step.keyword != nullptr &&
      source_.diagnostics.empty())
    source_.diagnostics.add(step.keyword->location,
                            "nothing fixes the temperature in this step; prescribe degree of freedom 11 "
                            "under *BOUNDARY, or give a film");
}

void HeatMaker::add_node_flows(LoadStep& load_step) const {
  std::map<std::string, std::pair<const Action*, std::vector<NodeFlow>>> by_name;
  for (const Action& action : actions_) {
    if (action.keyword != "CFLUX" || action.value() == 0) continue;
    auto& [first, flows] = by_name[lower(action.name)];
    if (first == nullptr) first = &action;
    for (const int node : action.targets) {
      if (!source_.topology.is_used(node))
        refuse(action.line->location(),
               fmt::format(
                   "{} is in no element, so no heat can flow into it; give the flow to nodes of elements",
                   source_.node_text(node)));
      // With Degree = 1 a mid-side node does not exist, so each end of its side takes half of the flow.
      const auto side = source_.request.degree == 1 ? source_.topology.side_around(node) : std::nullopt;
      for (int end = 0; end < 2 && side; ++end)
        flows.push_back({side_nodes(source_.mesh, *side)[end], action.value() / 2});
      if (!side) flows.push_back({node, action.value()});
    }
  }
  for (auto& entry : by_name) {
    auto& [first, flows] = entry.second;
    HeatCondition& condition =
        load_step.heat.emplace_back(HeatCondition{first->name, first->line->location()});
    condition.boundary.location = condition.location;
    condition.node_flows = std::make_shared<const std::vector<NodeFlow>>(std::move(flows));
  }
}

std::map<CellSide, const Action*> HeatMaker::last_films() const {
  std::map<CellSide, const Action*> last;
  for (const Action& action : actions_) {
    if (action.keyword != "FILM" || source_.has_parts()) continue;
    std::set<const Action*> hidden;
    for (const CellSide side : action.loaded_sides())
      if (const Action* earlier = std::exchange(last[side], &action)) hidden.insert(earlier);
    for (const Action* earlier : hidden)
      source_.warnings.push_back(
          fmt::format("{}: this film replaces that of {} on the same faces, as in CalculiX; give each face "
                      "one *FILM, or use *SFILM for films that add up",
                      action.line->location(), earlier->line->location()));
  }
  return last;
}

void HeatMaker::add_fluxes_and_films(LoadStep& load_step) const {
  // The faces are grouped by name, film coefficient and value, since many decks give each face a line of its
  // own. A flux has the coefficient 0.
  using Key = std::tuple<std::string, double, double>;
  std::map<Key, std::vector<std::pair<const Action*, MeshItems>>> groups;
  // A HeatCondition has each edge only once, so the k-th repetition of an edge goes to the group's k-th one.
  std::map<std::pair<Key, std::uint64_t>, std::size_t> repeats;
  const std::map<CellSide, const Action*> films = last_films();
  for (const Action& action : actions_) {
    const double film = action.film * action.film_factor;
    if (film < 0)
      source_.diagnostics.add(action.line->location(),
                              "its FILM AMPLITUDE makes this film coefficient negative; mend the amplitude");
    if (!(film > 0) && (action.label != "S" || action.value() == 0)) continue;
    const Key key{lower(action.name), film, action.value()};
    for (const CellSide side : action.loaded_sides()) {
      const EdgeNodes nodes = side_nodes(source_.mesh, side);
      if (nodes[0] == nodes[1] || (action.keyword == "FILM" && !films.empty() && films.at(side) != &action))
        continue;
      const std::size_t layer = repeats[{key, edge_key(nodes[0], nodes[1])}]++;
      if (layer == groups[key].size()) groups[key].emplace_back(&action, MeshItems{});
      groups[key][layer].second.sides.push_back(side);
    }
  }
  for (auto& [key, layers] : groups) {
    const auto& [name, film, value] = key;
    for (auto& [action, items] : layers) {
      const std::string location = action->line->location();
      HeatCondition& condition = load_step.heat.emplace_back(
          HeatCondition{action->name, location, source_.select(std::move(items), location)});
      (film > 0 ? condition.ambient : condition.flux) = Formula(value, location);
      if (film > 0) condition.film = Formula(film, location);
    }
  }
}

void HeatMaker::add_sources(LoadStep& load_step) const {
  std::vector<double> by_cell;
  std::string location;
  for (const Action& action : actions_) {
    if (action.label != "BF" || action.value() == 0) continue;
    by_cell.resize(source_.mesh.cells.size());
    location = action.line->location();
    for (const int cell : action.targets) by_cell[cell] += action.value();
  }
  const auto in_cell = [&](int cell) { return LinearFunction{by_cell[cell]}; };
  for (int b = 0; b < count(deck_.body_cells) && !by_cell.empty(); ++b)
    if (const Formula field = fields_.from_cells(b, in_cell, location); !field.is_zero())
      load_step.body_loads[b].heat_source = field;
}

}  // namespace mortise::abaqus

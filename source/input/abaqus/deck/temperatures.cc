#include "mortise/input/abaqus/deck/temperatures.h"

namespace mortise::abaqus {
namespace {

/// The nodes that the *BOUNDARY lines of one name prescribe, and the items that stand for them.
struct Group {
  std::string name, location;
  std::vector<int> nodes{};
  std::map<double, MeshItems> uniform{};  // by temperature
  std::vector<CellSide> varying{};        // the sides and cells whose nodes differ in temperature
  std::set<int> covered{};                // the nodes of all those sides and cells
};

void add_item(CellSide side, MeshItems& items) {
  if (side.number == InterpolatedSide::whole_cell)
    items.cells.push_back(side.cell);
  else
    items.sides.push_back(side);
}

/// Gives a side or cell to the group that has the most of its nodes, under whose name its flow is reported.
void assign(const InputMesh& mesh, CellSide side, const std::map<int, double>& values,
            const std::multimap<int, Group*>& groups_at) {
  const std::vector<int> nodes = nodes_of(mesh, side);
  std::map<const Group*, int> shares;
  Group* best = groups_at.lower_bound(nodes[0])->second;
  for (const int node : nodes)
    for (auto [entry, end] = groups_at.equal_range(node); entry != end; ++entry)
      if (const int share = ++shares[entry->second]; share > shares[best]) best = entry->second;
  best->covered.insert(nodes.begin(), nodes.end());
  const double first = values.at(nodes[0]);
  if (std::all_of(nodes.begin(), nodes.end(), [&](int node) { return values.at(node) == first; }))
    add_item(side, best->uniform[first]);
  else
    best->varying.push_back(side);
}

}  // namespace

void add_prescribed_temperatures(const DeckSource& source, const DeckFields& fields,
                                 const InterpolatedSideFinder& finder, const std::vector<Action>& actions,
                                 LoadStep& load_step) {
  std::map<std::string, Group> groups;  // by lower-case name
  std::map<int, double> values;         // by node
  for (const Action& action : actions) {
    if (action.keyword != "BOUNDARY") continue;
    if (action.fixed)
      refuse(action.line->location(),
             "*BOUNDARY, FIXED is not supported for a temperature; prescribe its value");
    Group& group =
        groups.try_emplace(lower(action.name), Group{action.name, action.line->location()}).first->second;
    for (const int node : action.targets) {
      if (!source.topology.is_used(node)) continue;
      values[node] = action.value();
      group.nodes.push_back(node);
    }
  }
  std::vector<std::vector<int>> sets;
  std::multimap<int, Group*> groups_at;  // by node
  for (auto& [name, group] : groups) {
    // Only a side that lies within one set is filled, so that one between two sets stays free.
    std::map<int, double> own;
    for (const int node : group.nodes) own[node] = values[node];
    fill_mid_sides(source, own);
    group.nodes.clear();
    for (const auto& [node, value] : own) {
      values.try_emplace(node, value);
      group.nodes.push_back(node);
      groups_at.emplace(node, &group);
    }
    sets.push_back(group.nodes);
  }
  for (const InterpolatedSide& found : finder.find_for_temperature(sets))
    assign(source.mesh, found.side, values, groups_at);

  // With Degree = 1 a mid-side node does not exist. It can be dropped if both ends of its side are
  // prescribed.
  const auto follows_ends = [&](int node) {
    const auto side = source.request.degree == 1 ? source.topology.side_around(node) : std::nullopt;
    return side && values.count(side_nodes(source.mesh, *side)[0]) > 0 &&
           values.count(side_nodes(source.mesh, *side)[1]) > 0;
  };
  for (auto& entry : groups) {
    Group& group = entry.second;
    const auto add = [&](MeshItems items, const Formula& temperature) {
      HeatCondition condition{group.name, group.location, source.select(std::move(items), group.location)};
      condition.temperature = temperature;
      load_step.heat.push_back(std::move(condition));
    };
    for (const int node : group.nodes)
      if (group.covered.count(node) == 0 && !follows_ends(node))
        group.uniform[values[node]].nodes.push_back(node);
    for (auto& [value, items] : group.uniform) add(std::move(items), {value, group.location});
    for (const CellSide side : group.varying) {
      MeshItems items;
      add_item(side, items);
      add(std::move(items), fields.from_side(side, values, group.location));
    }
  }
}

}  // namespace mortise::abaqus

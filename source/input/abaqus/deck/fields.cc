#include "mortise/input/abaqus/deck/fields.h"

#include "mortise/input/abaqus/deck/interpolated_sides.h"

namespace mortise::abaqus {

DeckFields::DeckFields(const DeckSource& source, const SharedMesh& deck)
    : source_(source), deck_(deck), locator_(std::make_shared<DeckLocator>(deck)) {}

Formula DeckFields::from_nodes(int body, const std::shared_ptr<const std::vector<double>>& values,
                               const std::string& location) const {
  const std::vector<int>& cells = deck_.body_cells[body];
  const double first = (*values)[source_.mesh.cells[cells[0]].nodes[0]];
  const bool is_uniform = std::all_of(cells.begin(), cells.end(), [&](int c) {
    const InputCell& cell = source_.mesh.cells[c];
    return std::all_of(cell.nodes.begin(), cell.nodes.begin() + cell.size,
                       [&](int node) { return (*values)[node] == first; });
  });
  if (is_uniform) return {first, location};
  return {DeckFunction{ValuesAtNodes{body, values}, locator_}, location};
}

Formula DeckFields::from_cells(int body, const std::function<LinearFunction(int)>& in_cell,
                               const std::string& location) const {
  const std::vector<int>& cells = deck_.body_cells[body];
  const LinearFunction first = in_cell(cells[0]);
  const auto is_like_first = [&](int cell) {
    const LinearFunction own = in_cell(cell);
    return own.constant == first.constant && own.per_x == first.per_x && own.per_y == first.per_y;
  };
  if (std::all_of(cells.begin(), cells.end(), is_like_first))
    return first.per_x == 0 && first.per_y == 0 ? Formula(first.constant, location)
                                                : Formula(DeckFunction{first}, location);
  LinearInCells field{body, std::vector<LinearFunction>(cells.size())};
  std::transform(cells.begin(), cells.end(), field.functions.begin(), in_cell);
  return {DeckFunction{std::move(field), locator_}, location};
}

Formula DeckFields::from_side(CellSide side, const std::map<int, double>& values,
                              const std::string& location) const {
  const std::vector<int> nodes = nodes_of(source_.mesh, side);
  const InputCell& cell = source_.mesh.cells[side.cell];
  ValuesInCell field{side.cell, {}};
  for (int k = 0; k < cell.size; ++k)
    if (std::count(nodes.begin(), nodes.end(), cell.nodes[k]) > 0)
      field.values.emplace_back(k, values.at(cell.nodes[k]));
  return {DeckFunction{std::move(field), locator_}, location};
}

void fill_mid_sides(const DeckSource& source, std::map<int, double>& temperatures) {
  for (int cell = 0; cell < count(source.mesh.cells); ++cell) {
    if (source.mesh.cells[cell].size != 8 || std::toupper(source.type_of(cell).name.back()) != 'T') continue;
    for (int k = 0; k < 4; ++k)
      if (const EdgeNodes nodes = side_nodes(source.mesh, {cell, k});
          temperatures.count(nodes[0]) > 0 && temperatures.count(nodes[1]) > 0)
        temperatures.try_emplace(nodes[2], (temperatures[nodes[0]] + temperatures[nodes[1]]) / 2);
  }
}

std::vector<double> read_initial_temperatures(DeckSource& source) {
  std::map<int, double> given;
  source.each("INITIAL CONDITIONS", [&](const Definition& definition) {
    static_cast<void>(definition.head->keyword.required("TYPE"));
    // No supported procedure depends on the initial velocities.
    if (supported_choice(definition.head->keyword, "TYPE", {"TEMPERATURE", "VELOCITY"}) == "VELOCITY") return;
    for (const DeckLine& line : definition.head->lines)
      for (const int node : source.nodes(definition.scope, line.text(0), line.location()))
        given[node] = line.real(1);
  });
  if (given.empty()) return {};
  fill_mid_sides(source, given);
  std::vector<double> temperatures(source.mesh.points.size());
  for (const auto& [node, value] : given) temperatures[node] = value;
  return temperatures;
}

}  // namespace mortise::abaqus

#include "mortise/model/input_mesh.h"

#include "mortise/base/serialization.h"

namespace mortise {

MORTISE_SERIALIZE(InputCell, number, size, nodes, idealisation)
MORTISE_SERIALIZE(OtherElement, location, description, fatal)
MORTISE_SERIALIZE(NamedSet, name, alias, diagnostic, warning)

template <class Archive>
void serialize(Archive& archive, NodeSet& set) {
  archive(static_cast<NamedSet&>(set), set.nodes, set.spans_edges);
}

template <class Archive>
void serialize(Archive& archive, EdgeSet& set) {
  archive(static_cast<NamedSet&>(set), set.edges);
}

template <class Archive>
void serialize(Archive& archive, CellSet& set) {
  archive(static_cast<NamedSet&>(set), set.cells, set.others, set.is_region, set.is_boundary);
}

namespace {

template <class Mesh>
auto members_of(Mesh& mesh) {
  auto& [points, heights, node_numbers, cells, others, node_sets, edge_sets, cell_sets, true_curves, notes,
         warnings, files, stored_nodes, stored_cells] = mesh;
  return std::tie(points, heights, node_numbers, cells, others, node_sets, edge_sets, cell_sets, true_curves,
                  notes, warnings, files, stored_nodes, stored_cells);
}

}  // namespace

InputMesh InputMesh::part(const std::vector<int>& some_cells, std::vector<int> further_nodes) const {
  InputMesh result;
  result.stored_cells = {count(cells), some_cells};
  result.cells = result.stored_cells.pick(cells);
  for (const InputCell& one : result.cells)
    further_nodes.insert(further_nodes.end(), one.nodes.begin(), one.nodes.begin() + one.size);
  result.stored_nodes = {count(points), further_nodes};
  result.points = result.stored_nodes.pick(points);
  result.node_numbers = result.stored_nodes.pick(node_numbers);
  return result;
}

std::string InputMesh::to_bytes() const {
  return std::apply([](const auto&... members) { return mortise::to_bytes(members...); }, members_of(*this));
}

InputMesh InputMesh::from_bytes(const std::string& bytes) {
  InputMesh mesh;
  std::apply([&](auto&... members) { mortise::from_bytes(bytes, members...); }, members_of(mesh));
  return mesh;
}

}  // namespace mortise

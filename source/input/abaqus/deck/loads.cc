#include "mortise/input/abaqus/deck/loads.h"

#include <fmt/format.h>

#include "mortise/base/assertion.h"

namespace mortise::abaqus {
namespace {

/// Reads a direction from three fields and normalizes it. Refuses one that is zero or leaves the plane.
Vec2 direction_in_plane(const DeckLine& line, int first) {
  const auto [x, y, z] = point_at(line, first);
  if (!(std::abs(z) < 1e-9 * std::hypot(x, y)))
    refuse(
        line.location(),
        "the direction of this load is missing, or leaves the plane; give its x and y after the magnitude");
  return unit({x, y});
}

/// A force per volume that is linear in the position.
struct LinearForce {
  Vec2 constant, per_x, per_y;

  [[nodiscard]] Vec2 at(Vec2 point) const { return constant + point.x * per_x + point.y * per_y; }
  [[nodiscard]] LinearFunction component(int c) const { return {constant[c], per_x[c], per_y[c]}; }
  [[nodiscard]] LinearForce plus(double factor, const LinearForce& other) const {
    return {constant + factor * other.constant, per_x + factor * other.per_x, per_y + factor * other.per_y};
  }
};

/// Returns the force of CENTRIF per density and squared angular velocity, which is the vector from the axis
/// to the point. The line gives a point of the axis and its direction.
LinearForce centrifugal(const DeckLine& line, bool axisymmetric) {
  const Point center = point_at(line, 3);
  const Point axis = point_at(line, 6);
  const bool across = std::hypot(axis[0], axis[1]) < 1e-9 * std::abs(axis[2]);
  const Vec2 along = across ? Vec2{} : direction_in_plane(line, 6);
  if (axisymmetric ? across || along.x != 0 || center[0] != 0 || center[2] != 0 : !across && center[2] != 0)
    refuse(line.location(), axisymmetric ? "a body of revolution spins about its own axis; give the y axis"
                                         : "this axis is parallel to the model's plane, but not in it; set "
                                           "its z to 0, or make it run along z");
  LinearForce force{{}, Vec2{1, 0} - along.x * along, Vec2{0, 1} - along.y * along};
  force.constant = -1 * force.at({center[0], center[1]});
  return force;
}

/// Returns the body force of an action for a magnitude and a density of 1.
LinearForce unit_force(const Action& action, bool axisymmetric) {
  const DeckLine& line = *action.line;
  if (action.label == "CENTRIF") return centrifugal(line, axisymmetric);
  const Vec2 along = action.label == "GRAV"                         ? direction_in_plane(line, 3)
                     : action.label == "BX" || action.label == "BR" ? Vec2{1, 0}
                                                                    : Vec2{0, 1};
  if (axisymmetric ? action.label == "GRAV" && along.x != 0 : action.label == "BR" || action.label == "BZ")
    refuse(line.location(), axisymmetric ? "gravity across the axis is not axisymmetric; direct it along y"
                                         : "this load is for a body of revolution; give BX or BY");
  return {along, {}, {}};
}

/// Returns the traction of a pressure on a straight side inside the mesh. Such an edge has an outward normal
/// for each of its two cells, so it cannot take a Load's pressure.
Vec2 inner_traction(const InputMesh& mesh, CellSide side, const Action& action) {
  const EdgeCurve curve(side_nodes(mesh, side), mesh.points);
  if (std::abs(cross(curve.chord, curve.bulge)) > 1e-5 * dot(curve.chord, curve.chord))
    refuse(action.line->location(),
           fmt::format("this pressure acts on a curved face of element {} inside the mesh, "
                       "which is not supported; give its nodes a *CLOAD",
                       mesh.cells[side.cell].number));
  const InputCell& cell = mesh.cells[side.cell];
  Vec2 inward;
  for (int k = 0; k < cell.corners(); ++k) inward += mesh.points[cell.nodes[k]] - curve.start;
  return action.value() * std::copysign(1, cross(curve.chord, inward)) * unit(turned_left(curve.chord));
}

}  // namespace

LoadMaker::LoadMaker(DeckSource& source, const Transforms& transforms, const ReferencePoints& points,
                     const SharedMesh& deck, const DeckFields& fields, std::vector<double> densities,
                     DeckMasses masses, std::vector<double> initial_temperatures)
    : source_(source),
      transforms_(transforms),
      points_(points),
      deck_(deck),
      fields_(fields),
      densities_(std::move(densities)),
      masses_(std::move(masses)),
      initial_temperatures_(std::move(initial_temperatures)) {}

void LoadMaker::add(const DeckStep& step, const Problem& problem, LoadStep& load_step) {
  MORTISE_ASSERT(problem.bodies.size() == densities_.size(), "there is a density for each body");
  std::map<std::string, std::vector<NodeForce>> by_name;
  for (const Action& action : step.actions) {
    if (action.value() == 0) continue;
    source_.diagnostics.attempt([&] {
      if (action.keyword == "CLOAD") add_node_forces(action, by_name[action.name], load_step);
      if (!action.masses.empty())
        add_mass_forces(action, problem.depth.axisymmetric, by_name[action.name], load_step);
    });
  }
  for (auto& [name, forces] : by_name) {
    if (forces.empty()) continue;
    Load& load = load_step.loads.emplace_back();
    load.name = name;
    load.boundary.location = deck_.origin.file.string();
    load.node_forces = std::make_shared<const std::vector<NodeForce>>(std::move(forces));
  }
  add_face_loads(step, load_step);
  add_body_forces(step, problem, load_step);
  add_temperatures(step, problem, load_step);
}

void LoadMaker::add_node_forces(const Action& action, std::vector<NodeForce>& forces,
                                LoadStep& load_step) const {
  for (const int node : action.targets) {
    if (const auto dof = points_.dof(node, action.number)) {
      load_step.coupling_loads[dof->coupling].forces[dof->number] += action.value();
      continue;
    }
    const auto along = transforms_.unit_vector(node, action.number);
    if (!along)
      refuse(action.line->location(),
             fmt::format("nothing in this model carries a load on degree of freedom {} "
                         "of {}; remove it, or couple the node in that degree of freedom",
                         action.number, source_.node_text(node)));
    const Vec2 force = action.value() * *along;
    // With Degree = 1 a mid-side node does not exist, so each end of its side takes half of the force.
    const auto side = source_.request.degree == 1 ? source_.topology.side_around(node) : std::nullopt;
    for (int end = 0; end < 2 && side; ++end)
      forces.push_back({side_nodes(source_.mesh, *side)[end], 0.5 * force});
    if (!side) forces.push_back({node, force});
  }
}

void LoadMaker::add_mass_forces(const Action& action, bool axisymmetric, std::vector<NodeForce>& forces,
                                LoadStep& load_step) const {
  const LinearForce per_mass = unit_force(action, axisymmetric);
  for (const int element : action.masses) {
    // An element that is missing here has a diagnostic.
    if (masses_.count(element) == 0) continue;
    const DeckMass& given = masses_.at(element);
    const Vec2 force = action.value() * given.mass * per_mass.at(source_.mesh.points[given.node]);
    if (source_.topology.is_used(given.node)) {
      forces.push_back({given.node, force});
      continue;
    }
    for (int c = 0; c < 2; ++c) {
      if (const auto dof = points_.dof(given.node, c + 1))
        load_step.coupling_loads[dof->coupling].forces[dof->number] += force[c];
      else if (force[c] != 0)
        refuse(action.line->location(), fmt::format("nothing in this model carries this load on the mass at "
                                                    "{}; couple the node in degree of freedom {}",
                                                    source_.node_text(given.node), c + 1));
    }
  }
}

void LoadMaker::add_face_loads(const DeckStep& step, LoadStep& load_step) const {
  // The faces are grouped by name, type and value, since many decks load each face on a line of its own.
  using Key = std::tuple<std::string, std::string, double, double>;
  std::map<Key, std::vector<std::pair<std::string, MeshItems>>> groups;
  // A Load has each edge only once, so the k-th repetition of an edge goes to the group's k-th Load.
  std::map<std::pair<Key, std::uint64_t>, std::size_t> repeats;
  for (const Action& action : step.actions) {
    if (action.label.empty() || (action.number == 0 && action.sides.empty()) || action.value() == 0) continue;
    source_.diagnostics.attempt([&] {
      const Vec2 given =
          action.value() * (action.label == "P" ? Vec2{1, 0} : direction_in_plane(*action.line, 3));
      for (const CellSide side : action.loaded_sides()) {
        const EdgeNodes nodes = side_nodes(source_.mesh, side);
        if (nodes[0] == nodes[1]) continue;
        const Vec2 chord = source_.mesh.points[nodes[1]] - source_.mesh.points[nodes[0]];
        if (action.label == "TRSHR" && std::abs(dot(chord, given)) < 1e-9 * norm(chord) * norm(given))
          refuse(action.line->location(), fmt::format("this direction is normal to a face of element {}, and "
                                                      "so gives no shear; give one along the face",
                                                      source_.mesh.cells[side.cell].number));
        const bool inside = action.label == "P" && source_.topology.twin(side);
        const Vec2 value = inside ? inner_traction(source_.mesh, side, action) : given;
        const Key key{action.name, inside ? "TRVEC" : action.label, value.x, value.y};
        const std::size_t layer = repeats[{key, edge_key(nodes[0], nodes[1])}]++;
        if (layer == groups[key].size()) groups[key].emplace_back(action.line->location(), MeshItems{});
        groups[key][layer].second.sides.push_back(side);
      }
    });
  }
  for (auto& [key, layers] : groups) {
    const auto& [name, label, x, y] = key;
    for (auto& [location, items] : layers) {
      Load& load = load_step.loads.emplace_back();
      load.name = name;
      load.boundary = source_.select(std::move(items), location);
      if (label == "P") load.pressure = Formula(x, location);
      if (label == "TRVEC") load.traction = {{Formula(x, location), Formula(y, location)}};
      if (label == "TRSHR") load.shear = {x, y};
    }
  }
}

/// Refuses a load per mass on a body without a density. Gravity without a set is accepted if any body has
/// one, or if there is a point mass.
void LoadMaker::check_densities(const Action& action, const Problem& problem) const {
  if (action.line->text(0).empty() &&
      (!action.masses.empty() ||
       std::any_of(densities_.begin(), densities_.end(), [](double d) { return d != 0; })))
    return;
  const auto is_loaded = [&](int cell) {
    return std::binary_search(action.targets.begin(), action.targets.end(), cell);
  };
  for (int b = 0; b < count(densities_); ++b)
    if (densities_[b] == 0 && std::any_of(deck_.body_cells[b].begin(), deck_.body_cells[b].end(), is_loaded))
      refuse(action.line->location(),
             fmt::format("this {} acts on the material {}, which has no *DENSITY; add one", action.label,
                         in_quotes(problem.material_of(b).name)));
}

void LoadMaker::add_body_forces(const DeckStep& step, const Problem& problem, LoadStep& load_step) const {
  // Cells with the same loads share an entry, which has the force per volume and that per mass. Entry 0 is no
  // load.
  std::vector<std::array<LinearForce, 2>> entries(1);
  std::vector<int> entry_of_cell;
  std::string location;
  for (const Action& action : step.actions) {
    if (action.keyword != "DLOAD" || action.number != 0 || !action.sides.empty() || action.value() == 0)
      continue;
    source_.diagnostics.attempt([&] {
      const LinearForce force = unit_force(action, problem.depth.axisymmetric);
      const int per_mass = action.label[0] == 'B' ? 0 : 1;
      location = action.line->location();
      entry_of_cell.resize(source_.mesh.cells.size());
      std::map<int, int> successors;  // maps a cell's entry before this action to its entry after it
      for (const int cell : action.targets) {
        const auto [next, is_new] = successors.try_emplace(entry_of_cell[cell], count(entries));
        if (is_new) {
          auto entry = entries[next->first];
          entry[per_mass] = entry[per_mass].plus(action.value(), force);
          entries.push_back(entry);
        }
        entry_of_cell[cell] = next->second;
      }
      if (per_mass == 1) check_densities(action, problem);
    });
  }
  for (int b = 0; b < count(densities_) && !entry_of_cell.empty(); ++b) {
    for (int c = 0; c < 2; ++c) {
      const auto in_cell = [&](int cell) {
        const auto& [per_volume, per_mass] = entries[entry_of_cell[cell]];
        return per_volume.plus(densities_[b], per_mass).component(c);
      };
      if (const Formula field = fields_.from_cells(b, in_cell, location); !field.is_zero())
        load_step.body_loads[b].force.components[c] = field;
    }
  }
}

void LoadMaker::add_temperatures(const DeckStep& step, const Problem& problem, LoadStep& load_step) const {
  // The temperature change from the initial state, by node. A perturbation gives the change itself.
  const auto changes = std::make_shared<std::vector<double>>();
  std::string location;
  for (const Action& action : step.actions) {
    if (action.keyword != "TEMPERATURE") continue;
    changes->resize(source_.mesh.points.size());
    if (location.empty()) location = action.line->location();
    for (const int node : action.targets)
      (*changes)[node] =
          action.value() -
          (step.perturbation || initial_temperatures_.empty() ? 0 : initial_temperatures_[node]);
  }
  for (int b = 0; b < count(densities_) && !changes->empty(); ++b)
    if (problem.material_of(b).expansion != std::array<double, 3>{})
      load_step.body_loads[b].temperature = fields_.from_nodes(b, changes, location);
}

}  // namespace mortise::abaqus

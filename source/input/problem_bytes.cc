#define CEREAL_FUTURE_EXPERIMENTAL  // for UserDataAdapter
#include "mortise/input/problem_bytes.h"

#include <set>

#include <cereal/archives/adapters.hpp>

#include "mortise/base/serialization.h"
#include "mortise/input/abaqus/deck/deck_function.h"

namespace mortise {
namespace {

/// The parts of the deck's mesh that the formulas read.
struct ReadByFormulas {
  std::set<int> bodies;
  std::vector<int> cells;
};

}  // namespace

MORTISE_SERIALIZE(Placement, axis, shift)
MORTISE_SERIALIZE(Depth, axisymmetric, thickness)
MORTISE_SERIALIZE(Frame, first, clockwise, center)

namespace abaqus {

MORTISE_SERIALIZE(LinearFunction, constant, per_x, per_y)
MORTISE_SERIALIZE(FrameAngle, frame)
MORTISE_SERIALIZE(ProfilePiece, start, chord, bulge, center, sweep, first, last)
MORTISE_SERIALIZE(ProfileDistance, pieces, closed, origin, axes)
MORTISE_SERIALIZE(ValuesAtNodes, body, values)
MORTISE_SERIALIZE(LinearInCells, body, functions)
MORTISE_SERIALIZE(ValuesInCell, cell, values)

}  // namespace abaqus

template <class Archive>
void save(Archive& archive, const Formula& formula) {
  archive(formula.location(), formula.is_constant());
  if (formula.is_constant()) return static_cast<void>(archive(formula({})));
  const auto* function =
      formula.function() == nullptr ? nullptr : formula.function()->target<abaqus::DeckFunction>();
  if (function == nullptr) throw std::logic_error("a formula of a deck is not a DeckFunction");
  archive(function->definition);
  auto& read = cereal::get_user_data<ReadByFormulas>(archive);
  if (const auto* field = std::get_if<abaqus::ValuesAtNodes>(&function->definition))
    read.bodies.insert(field->body);
  if (const auto* field = std::get_if<abaqus::LinearInCells>(&function->definition))
    read.bodies.insert(field->body);
  if (const auto* field = std::get_if<abaqus::ValuesInCell>(&function->definition))
    read.cells.push_back(field->cell);
}

template <class Archive>
void load(Archive& archive, Formula& formula) {
  std::string location;
  bool is_constant = false;
  archive(location, is_constant);
  if (is_constant) {
    double value = 0;
    archive(value);
    formula = {value, std::move(location)};
  } else {
    abaqus::DeckFunction function{{}, cereal::get_user_data<std::shared_ptr<abaqus::DeckLocator>>(archive)};
    archive(function.definition);
    formula = {std::move(function), std::move(location)};
  }
}

// These are the types of selection.h and mesh_items.h.
MORTISE_SERIALIZE(VectorFormula, components)
MORTISE_SERIALIZE(MeshItems, nodes, sides, cells)
MORTISE_SERIALIZE(Equation::Term, index, of_point, component, factor)
MORTISE_SERIALIZE(Equation, location, terms, written)
MORTISE_SERIALIZE(InterpolatedSide, side, directions)
MORTISE_SERIALIZE(NodeForce, node, force)
MORTISE_SERIALIZE(BoundaryName, body, boundary)
MORTISE_SERIALIZE(Selection, parts, where, location, items)
MORTISE_SERIALIZE(BodyPoint, body, point, location)

// These are the types of load_step.h.
MORTISE_SERIALIZE(Support, name, location, boundary, point, displacement, inclined, frame)
MORTISE_SERIALIZE(Load, name, boundary, partial_edges, traction, pressure, tangential, point, force, shear,
                  node_forces)
MORTISE_SERIALIZE(NodeFlow, node, flow)
MORTISE_SERIALIZE(HeatCondition, name, location, boundary, partial_edges, point, temperature, flux, film,
                  ambient, node_flows)
MORTISE_SERIALIZE(BodyLoad, force, temperature, heat_source, solved_temperature, axial_strain)
MORTISE_SERIALIZE(CouplingLoad, forces, prescribed_displacements)
MORTISE_SERIALIZE(ContactLoad, interference, obstacle_displacement)
MORTISE_SERIALIZE(BoltLoad, control, preload, shortening)
MORTISE_SERIALIZE(FactoredStep, step, factor)
MORTISE_SERIALIZE(LoadStep, name, supports, loads, heat, body_loads, coupling_loads, interferences,
                  contact_loads, bolt_loads, after, increments, combination, axial_force, mean_strain,
                  mean_gradient, interpolated_sides, exact, exact_temperature, restraints_known)

// These are the types of shared_mesh.h.
MORTISE_SERIALIZE(SharedMesh::Instance, name, end_of_nodes)
MORTISE_SERIALIZE(SharedMesh::ReferenceNode, node, coupling)
MORTISE_SERIALIZE(SharedMesh::Origin, file, instances, reference_nodes, merged_nodes, notes, reading_seconds)
MORTISE_SERIALIZE(SharedMesh, origin, mesh, body_cells, seams, shared_nodes, equations)

// These are the types of problem.h.
MORTISE_SERIALIZE(Material, name, young, poisson, expansion, shear, angle, nearly_incompressible,
                  conductivity, density, location)
MORTISE_SERIALIZE(Arc, boundary, center)
MORTISE_SERIALIZE(MeshSource, file, region, arcs, location, region_location, arcs_location)
MORTISE_SERIALIZE(BlockOutline, corners)
MORTISE_SERIALIZE(RingOutline, center, radii, angles)
MORTISE_SERIALIZE(Shape, outline, cells, triangles)
template <class Archive>
void serialize(Archive& /*archive*/, SharedMeshPart& /*part*/) {
  static_assert(std::is_empty_v<SharedMeshPart>);
}
MORTISE_SERIALIZE(Body, name, location, usable, material, degree, refinements, depth, enhanced, geometry)
MORTISE_SERIALIZE(Tie, name, location, slave, master, tolerance, stiffness, has_interference, adjusted,
                  placement, conductance)
MORTISE_SERIALIZE(Coupling, name, location, boundary, point, rigid, frame, axes)
MORTISE_SERIALIZE(Contact, name, location, slave, master, obstacle, obstacle_point, friction, closed_within,
                  stiffness, conductance)
MORTISE_SERIALIZE(Bolt, name, location, body, from, to, direction, input_node)
MORTISE_SERIALIZE(PointMass, index, of_point, mass)
MORTISE_SERIALIZE(UnitCell, periods, location)
MORTISE_SERIALIZE(Path, name, location, from, to, points, center)
MORTISE_SERIALIZE(Probe, name, point, center)
MORTISE_SERIALIZE(MortarSettings, dual, find_ties, close_gaps, drop_tolerance, find_tolerance, find_except,
                  find_location)
MORTISE_SERIALIZE(SolverSettings, system, method, preconditioner, subdomain_solver, tolerance, max_iterations,
                  restart, muelu_xml, location, muelu_location)
MORTISE_SERIALIZE(RefinementSettings, initial, cycles, adaptive, fraction, target_error, max_unknowns,
                  location)
MORTISE_SERIALIZE(OutputSettings, directory, fields, matrices, polar_center)
MORTISE_SERIALIZE(Settings, mortar, solver, refinement, output)
MORTISE_SERIALIZE(Problem::Origin, file, included_files, effective_text)
MORTISE_SERIALIZE(Problem, origin, title, analysis, reference_temperature, mode_count, modes_location,
                  formulation, depth, free_motions, geometry_constants, geometry_constants_location,
                  materials, bodies, ties, couplings, contacts, bolts, point_masses, unit_cell, probes, paths,
                  settings, shared_mesh, steps, unused_selections, warnings)

namespace {

/// Returns what the ranks other than 0 need of a deck's mesh.
SharedMesh part_for_other_ranks(const SharedMesh& deck, const Problem& problem, ReadByFormulas read) {
  std::vector<std::vector<int>> body_cells(deck.body_cells.size());
  for (const int body : read.bodies) append(read.cells, body_cells[body] = deck.body_cells[body]);
  for (const LoadStep& step : problem.steps)
    for (const InterpolatedSide& interpolated : step.interpolated_sides)
      read.cells.push_back(interpolated.side.cell);
  std::vector<int> nodes;
  for (const PointMass& mass : problem.point_masses)
    if (!mass.of_point) nodes.push_back(mass.index);
  return {deck.origin,           deck.mesh.part(read.cells, nodes),
          std::move(body_cells), deck.seams,
          deck.shared_nodes,     deck.equations};
}

}  // namespace

std::string deck_problem_to_bytes(Problem problem) {
  // The mesh follows the problem, since only the problem's formulas say how much of it is needed.
  const std::shared_ptr<const SharedMesh> deck = std::move(problem.shared_mesh);
  ReadByFormulas read;
  std::ostringstream stream;
  cereal::UserDataAdapter<ReadByFormulas, cereal::BinaryOutputArchive> archive(read, stream);
  archive(problem);
  archive(part_for_other_ranks(*deck, problem, read));
  return stream.str();
}

Problem deck_problem_from_bytes(const std::string& bytes) {
  const auto deck = std::make_shared<SharedMesh>();
  auto locator = std::make_shared<abaqus::DeckLocator>(*deck);
  std::istringstream stream(bytes);
  cereal::UserDataAdapter<std::shared_ptr<abaqus::DeckLocator>, cereal::BinaryInputArchive> archive(locator,
                                                                                                    stream);
  Problem problem;
  archive(problem, *deck);
  problem.shared_mesh = deck;
  return problem;
}

}  // namespace mortise

#include "mortise/analysis/contact/mechanisms.h"

#include <fmt/format.h>

#include "mortise/base/text.h"
#include "mortise/constraints/auxiliary_fit.h"
#include "mortise/constraints/contact/round_contacts.h"
#include "mortise/linear_algebra/node_blocks.h"

namespace mortise {
namespace {

/// Returns the residual of an equation that is scaled to a largest entry of one.
double violation(const ConstraintEquation& equation, const std::vector<Vec2>& field) {
  double sum = 0;
  for (const auto& [dof, value] : equation.row) sum += value * dof_value(field, dof);
  return sum == 0 ? 0 : sum / largest_magnitude(equation.row);
}

}  // namespace

MechanismFinder::MechanismFinder(const Model& model, const ModelConstraints& constraints)
    : model_(model), constraints_(constraints) {
  const ConstraintSet& set = constraints.set;
  const BoundaryMesh& boundary_mesh = model.mesh.boundary_mesh;
  for (const int dof : constraints.named_dofs())
    if (!set.is_dirichlet(dof)) own_dofs_.push_back(dof);
  std::vector<int> given = own_dofs_;
  for (const Spring& spring : set.springs) given.push_back(spring.row);
  const Communicator& communicator = model.mesh.communicator();
  const AuxiliaryFit fit(set, given, communicator);
  const int of_parts = 3 * count(model.parts.boxes);
  const int size = of_parts + count(own_dofs_);

  const std::vector<std::optional<Vec2>> centers =
      find_round_centers(model.contacts, count(model.problem.contacts));
  // This replaces the normal jumps that the rotation k of a part gives on round contacts by the exact ones.
  const auto smooth_facets = [&](int k, std::vector<Vec2>& field) {
    const auto moves = [&](int edge) {
      return edge >= 0 && model.parts.of_boundary_nodes[boundary_mesh.edges[edge].nodes[0]] == k / 3 ? 1 : 0;
    };
    for (int j = 0; j < count(model.contacts.nodes); ++j)
      if (const auto& [contact, node, pair, has_tangent] = model.contacts.nodes[j]; centers[contact])
        dof_value(field, constraints.contacts.jumps[j][0].dof) =
            (moves(pair.slave) - moves(pair.master)) *
            dot(pair.normal, part_mode(k / 3, 2, *centers[contact]));
  };

  // Each amplitude violates some equations and Dirichlet conditions, and gives the controlled DoFs values.
  // Each rank counts its own equations, and rank 0 also the conditions that all ranks share.
  const int counted = communicator.is_root() ? count(set.equations) : set.own_equation_count();
  std::vector<Eigen::Triplet<double>> violations;
  std::vector<Eigen::Triplet<double>> jumps;
  const auto add = [](auto& entries, int row, int column, double value) {
    if (std::abs(value) > 1e-13) entries.emplace_back(row, column, value);
  };
  for (int k = 0; k < size; ++k) {
    std::vector<Vec2> field(set.node_count());
    if (k >= of_parts) dof_value(field, own_dofs_[k - of_parts]) = 1;
    for (int node = 0; node < boundary_mesh.size(); ++node)
      if (k < of_parts && model.parts.of_boundary_nodes[node] == k / 3)
        field[node] = part_mode(k / 3, k % 3, boundary_mesh.points[node]);
    fit.complete(field);
    for (int e = 0; e < counted; ++e)
      add(violations, set.dof_count() + e, k, violation(set.equations[e], field));
    for (int dof = 0; dof < 2 * boundary_mesh.size() && communicator.is_root(); ++dof)
      if (set.is_dirichlet(dof)) add(violations, dof, k, dof_value(field, dof));
    if (k < of_parts && k % 3 == 2) smooth_facets(k, field);
    for (int c = 0; c < count(set.controlled_dofs()); ++c)
      add(jumps, c, k, dof_value(field, set.controlled_dofs()[c]));
  }
  Eigen::SparseMatrix<double> conditions(set.dof_count() + count(set.equations), size);
  conditions.setFromTriplets(violations.begin(), violations.end());
  Eigen::MatrixXd gram = conditions.transpose() * conditions;
  communicator.reduce_each<double>(gram, MPI_SUM);
  add_links(gram);
  // A body of revolution cannot move radially or rotate in the plane without strain.
  for (int k = 0; k < of_parts && model.problem.depth.axisymmetric; ++k) gram(k, k) += k % 3 == 1 ? 0 : 1;
  mechanisms_.modes = null_space(gram);
  mechanisms_.jumps.resize(count(set.controlled_dofs()), size);
  mechanisms_.jumps.setFromTriplets(jumps.begin(), jumps.end());
}

Vec2 MechanismFinder::part_mode(int part, int k, Vec2 point) const {
  const Box& box = model_.parts.boxes[part];
  return k < 2 ? axes[k] : 1 / box.diameter() * turned_left(point - box.center());
}

int MechanismFinder::amplitude_of(int dof) const {
  return 3 * count(model_.parts.boxes) +
         static_cast<int>(std::find(own_dofs_.begin(), own_dofs_.end(), dof) - own_dofs_.begin());
}

/// Two linked parts move alike at their common point. At a cut they also turn alike, and the far side is
/// moved back by the shortening.
void MechanismFinder::add_links(Eigen::MatrixXd& gram) const {
  for (const auto& [first, second, bolt, point] : model_.parts.links) {
    std::array<SparseRow, 3> rows;
    for (int c = 0; c < 2; ++c) {
      for (int k = 0; k < 3; ++k)
        append(rows[c], {{3 * first + k, -part_mode(first, k, point)[c]},
                         {3 * second + k, part_mode(second, k, point)[c]}});
      if (bolt >= 0)
        rows[c].push_back(
            {amplitude_of(constraints_.bolt_dofs[bolt]), model_.problem.bolts[bolt].direction[c]});
    }
    const double a = model_.parts.boxes[first].diameter();
    const double b = model_.parts.boxes[second].diameter();
    if (bolt >= 0) rows[2] = {{3 * first + 2, -std::min(a, b) / a}, {3 * second + 2, std::min(a, b) / b}};
    for (const SparseRow& row : rows)
      for (const SparseEntry& i : row)
        for (const SparseEntry& j : row) gram(i.column, j.column) += i.value * j.value;
  }
}

void MechanismFinder::set_loads(std::vector<Vec2> forces) {
  if (mechanisms_.modes.cols() == 0) return;
  const Mesh& mesh = model_.mesh;
  for (auto hanging = mesh.hanging.rbegin(); hanging != mesh.hanging.rend(); ++hanging) {
    for (const auto& [master, weight] : masters_of(*hanging))
      forces[master] += weight * forces[hanging->node];
    forces[hanging->node] = {};
  }
  mesh.nodes.accumulate(forces.data());
  std::vector<Vec2> sums(mechanisms_.modes.rows());  // the work, and the sum of its terms' magnitudes
  for (int node = 0; node < mesh.nodes.owned(); ++node) {
    const int part = model_.parts.of_owned_nodes[node];
    if (part < 0 || (forces[node].x == 0 && forces[node].y == 0)) continue;
    for (int k = 0; k < 3; ++k)
      sums[3 * part + k] += {dot(forces[node], part_mode(part, k, mesh.points[node])), norm(forces[node])};
  }
  for (const int dof : own_dofs_) {
    const double force = dof_value(forces, constraints_.local_dof(dof));
    sums[amplitude_of(dof)] = {force, std::abs(force)};
  }
  mesh.communicator().reduce_each<double>(sums, MPI_SUM);
  const auto columns = Eigen::Matrix2Xd::Map(by_dof(sums), 2, count(sums));
  mechanisms_.work = columns.row(0);
  mechanisms_.magnitudes = columns.row(1);
}

std::string MechanismFinder::describe_runaway(const Eigen::VectorXd& amplitudes,
                                              const std::vector<ContactState>& states) const {
  const Problem& problem = model_.problem;
  const double least = 1e-3 * amplitudes.cwiseAbs().maxCoeff();
  const Eigen::VectorXd rates = mechanisms_.jumps * amplitudes;
  std::vector<int> bodies;
  bool turns = false;
  for (int part = 0; part < count(model_.parts.boxes); ++part) {
    if (amplitudes.segment<3>(3L * part).norm() > least) bodies.push_back(model_.parts.bodies_of_parts[part]);
    turns |= std::abs(amplitudes[3 * part + 2]) > least;
  }
  sort_unique(bodies);
  std::vector<std::string> names;
  names.reserve(bodies.size());
  for (const int body : bodies) names.push_back(in_quotes(problem.bodies[body].name));
  names.erase(std::unique(names.begin(), names.end()), names.end());

  for (int b = 0; b < count(problem.bolts); ++b)
    if (std::abs(amplitudes[amplitude_of(constraints_.bolt_dofs[b])]) > least)
      return fmt::format(
          "{}: there is no equilibrium: its preload moves {} without limit, as the bolt has nothing to pull "
          "against; hold both of its ends by a contact, a tie or a support, and check the preload's sign",
          problem.bolts[b].location, list_names(names));

  std::vector<int> contacts;
  bool touches = false;
  for (int j = 0; j < count(states); ++j) {
    const ContactNode& node = model_.contacts.nodes[j];
    const auto moves = [&](int edge) {
      return edge >= 0 &&
             std::binary_search(bodies.begin(), bodies.end(), model_.mesh.boundary_mesh.edges[edge].body);
    };
    if (!moves(node.pair.slave) && !moves(node.pair.master) &&
        std::abs(rates[constraints_.controlled_index(constraints_.contacts.jumps[j][0].dof)]) <= least)
      continue;
    contacts.push_back(node.contact);
    touches |= states[j] != ContactState::open;
  }
  sort_unique(contacts);
  MORTISE_ASSERT(!contacts.empty() || !bodies.empty(), "a mechanism moves a body or an obstacle");
  std::vector<std::string> titles;
  titles.reserve(contacts.size());
  for (const int c : contacts)
    titles.push_back("Contact " + problem.contacts[c].name +
                     (problem.contacts[c].friction > 0
                          ? fmt::format(" with friction {:g}", problem.contacts[c].friction)
                          : ""));
  return fmt::format(
      "{}: there is no equilibrium: the loads make {} {}, and {} cannot prevent that; check the loads, or "
      "add a support",
      bodies.empty() ? problem.contacts[contacts[0]].location : problem.bodies[bodies[0]].location,
      bodies.empty() ? "the obstacle" : list_names(names),
      !touches ? "lift off"
      : turns  ? "turn or tip over"
               : "slide away",
      list_names(titles));
}

}  // namespace mortise

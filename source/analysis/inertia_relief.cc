#include "mortise/analysis/inertia_relief.h"

#include <Eigen/Dense>
#include <fmt/format.h>

#include "mortise/analysis/step_groups.h"
#include "mortise/constraints/auxiliary_fit.h"
#include "mortise/fe/cell_values.h"

namespace mortise {
namespace {

/// Loads are in balance if their work on a free motion is below this share of the work that they could do.
constexpr double balance_tolerance = 1e-4;

Eigen::Vector3d as_vector(const PieceVector& values) { return {values[0], values[1], values[2]}; }

void add_force(const FreeMotions& free, int piece, Vec2 point, Vec2 force, PieceVector& sum) {
  sum = {sum[0] + force.x, sum[1] + force.y, sum[2] + cross(point - free.centers[piece], force)};
}

/// Calls visit(piece, values, q, volume) at each quadrature point q of this rank's cells.
template <class Visit>
void integrate(const Model& model, const Visit& visit) {
  for (const CellBlock& block : model.mesh.blocks) {
    CellValues values(model.mesh, block, Element::of(block).standard);
    for (int c = 0; c < block.size(); ++c) {
      values.reinit(c);
      const int piece = model.joints.free_motions.piece_of(block.body, block.coarse_cells[c]);
      for (int q = 0; q < values.n_quadrature_points(); ++q)
        visit(piece, values, q,
              values.JxW(q) * model.problem.bodies[block.body].depth.at(values.quadrature_point(q)));
    }
  }
}

}  // namespace

InertiaRelief::InertiaRelief(const Model& model) : model_(model), free_(model.joints.free_motions) {
  if (free_.groups.empty()) return;
  masses_.resize(free_.centers.size());
  node_pieces_.assign(model.mesh.points.size(), -1);
  integrate(model, [&](int piece, const CellValues& values, int q, double volume) {
    for (int i = 0; i < values.n_nodes(); ++i) node_pieces_[values.node(i)] = piece;
    const Vec2 point = values.quadrature_point(q);
    for (int k = 0; k < 3; ++k) {
      PieceVector motion{};
      motion[k] = volume;
      add_force(free_, piece, point, free_.displacement(piece, motion, point), masses_[piece][k]);
    }
  });
  model.mesh.communicator().reduce_each<double>(masses_, MPI_SUM);
}

InertiaRelief::PieceLoads InertiaRelief::piece_loads(const LoadStep& step,
                                                     const std::vector<Vec2>& nodal_forces) const {
  PieceLoads sums{ByPiece(free_.centers.size()), ByPiece(free_.centers.size())};
  const auto add = [&](int piece, Vec2 point, Vec2 force, double moment) {
    add_force(free_, piece, point, force, sums.net[piece]);
    sums.net[piece][2] += moment;
    PieceVector& size = sums.magnitudes[piece];
    // A force perpendicular to a motion counts a little too, since its direction is only as exact as the
    // mesh.
    const double across = 0.1 * norm(force);
    const Vec2 arm = point - free_.centers[piece];
    size = {size[0] + std::abs(force.x) + across, size[1] + std::abs(force.y) + across,
            size[2] + std::abs(cross(arm, force)) + norm(arm) * across + std::abs(moment)};
  };
  for (int node = 0; node < count(node_pieces_); ++node)
    if (node_pieces_[node] >= 0) add(node_pieces_[node], model_.mesh.points[node], nodal_forces[node], 0);
  model_.mesh.communicator().reduce_each<double>(sums.net, MPI_SUM);
  model_.mesh.communicator().reduce_each<double>(sums.magnitudes, MPI_SUM);
  for (int k = 0; k < count(step.coupling_loads); ++k) {
    const auto [fx, fy, moment] = step.coupling_loads[k].forces;
    add(free_.first_pieces.back() + k, model_.problem.couplings[k].point, {fx, fy}, moment);
  }
  return sums;
}

InertiaRelief::ByPiece InertiaRelief::equivalent_motion(const ByPiece& given) const {
  MORTISE_ASSERT(given.size() == masses_.size(), "there is a force and a moment for each piece");
  ByPiece motions(given.size());
  for (const FreeGroup& group : free_.groups) {
    const int size = count(group.modes);
    std::vector<Eigen::Matrix3Xd> modes(group.pieces.size(), Eigen::Matrix3Xd(3, size));
    Eigen::MatrixXd mass = Eigen::MatrixXd::Zero(size, size);
    Eigen::VectorXd work = Eigen::VectorXd::Zero(size);
    for (int p = 0; p < count(group.pieces); ++p) {
      for (int m = 0; m < size; ++m) modes[p].col(m) = as_vector(group.modes[m][p]);
      Eigen::Matrix3d own;
      for (int k = 0; k < 3; ++k) own.col(k) = as_vector(masses_[group.pieces[p]][k]);
      mass += modes[p].transpose() * own * modes[p];
      work += modes[p].transpose() * as_vector(given[group.pieces[p]]);
    }
    const Eigen::VectorXd amplitudes = mass.ldlt().solve(work);
    for (int p = 0; p < count(group.pieces); ++p)
      Eigen::Vector3d::Map(motions[group.pieces[p]].data()) = modes[p] * amplitudes;
  }
  return motions;
}

void InertiaRelief::check_balance(const LoadStep& step, const Loads& loads, Diagnostics& diagnostics) const {
  if (free_.groups.empty()) return;
  diagnostics.set_context(step_suffix(model_.problem, step));
  // Thermal forces are in balance by themselves, and would hide a small load that is not.
  std::vector<BodyLoad> unheated = step.body_loads;
  for (BodyLoad& body : unheated) body.temperature = {};
  Forces forces = assemble_body_forces(model_.problem, unheated, model_.mesh);
  loads.add_to(forces, model_.mesh);
  const PieceLoads sums = piece_loads(step, forces.nodal);

  // Of all free motions, the loads do the most work on the one that they would accelerate.
  const ByPiece motions = equivalent_motion(sums.net);
  for (const FreeGroup& group : free_.groups) {
    const auto work_on = [&](const std::vector<int>& pieces, const ByPiece& acting, bool at_most) {
      double work = 0;
      for (const int piece : pieces) {
        const Eigen::Vector3d motion = as_vector(motions[piece]);
        work += as_vector(acting[piece]).dot(at_most ? Eigen::Vector3d(motion.cwiseAbs()) : motion);
      }
      return work;
    };
    const double work = work_on(group.pieces, sums.net, false);
    const double most = work_on(group.pieces, sums.magnitudes, true);
    if (!(work > balance_tolerance * most)) continue;
    const FreeGroup::Part& part =
        *std::max_element(group.parts.begin(), group.parts.end(), [&](const auto& a, const auto& b) {
          return work_on(a.pieces, sums.net, false) < work_on(b.pieces, sums.net, false);
        });
    diagnostics.add(
        part.location,
        fmt::format("rigid-body motion is not restrained: {}, and the loads are {:.2g} % "
                    "out of balance; add a Support or a Tie, or balance the loads as they act on this mesh",
                    part.text, 100 * work / most));
  }
}

void InertiaRelief::balance(const LoadStep& step, Forces& forces) const {
  if (free_.groups.empty()) return;
  const ByPiece accelerations = equivalent_motion(piece_loads(step, forces.nodal).net);
  std::vector<Vec2> net(1);
  integrate(model_, [&](int piece, const CellValues& values, int q, double volume) {
    const Vec2 force = -volume * free_.displacement(piece, accelerations[piece], values.quadrature_point(q));
    for (int i = 0; i < values.n_nodes(); ++i)
      forces.nodal[values.node(i)] += values.shape_value(i, q) * force;
    net[0] += force;
  });
  model_.mesh.communicator().reduce_each<double>(net, MPI_SUM);
  forces.applied.push_back({net[0], 0});
}

void InertiaRelief::remove_free_motions(Solution& solution) const {
  if (free_.groups.empty()) return;
  const Mesh& mesh = model_.mesh;
  MORTISE_ASSERT(solution.displacements.size() == mesh.points.size(),
                 "the displacements have been recovered");
  ByPiece momenta(free_.centers.size());
  integrate(model_, [&](int piece, const CellValues& values, int q, double volume) {
    add_force(free_, piece, values.quadrature_point(q),
              volume * values.function_value(solution.displacements, q), momenta[piece]);
  });
  mesh.communicator().reduce_each<double>(momenta, MPI_SUM);
  const ByPiece means = equivalent_motion(momenta);

  std::vector<Vec2> change(node_pieces_.size());
  for (int node = 0; node < count(change); ++node)
    if (const int piece = node_pieces_[node]; piece >= 0)
      change[node] -= free_.displacement(piece, means[piece], mesh.points[node]);
  mesh.nodes.update(change.data());
  for (int node = 0; node < count(change); ++node) solution.displacements[node] += change[node];

  // Slips and reference points move along. The controlled DoFs do not, since no free motion changes them.
  const ConstraintSet& constraints = solution.constraints->set;
  change = mesh.on_boundary(change);
  change.resize(constraints.node_count());
  AuxiliaryFit(constraints, constraints.controlled_dofs(), mesh.communicator()).complete(change);
  for (int node = 0; node < count(change); ++node) solution.boundary_displacements[node] += change[node];
}

}  // namespace mortise

#include "mortise/constraints/rigid_motion.h"

#include <map>

#include <Eigen/Eigenvalues>
#include <Eigen/QR>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "mortise/base/text.h"
#include "mortise/linear_algebra/null_space.h"

namespace mortise {
namespace {

/// Pieces that are joined rigidly. A cluster has three modes: the translations in x and y, and the rotation
/// about the centre of its box times the box's diameter.
struct Cluster {
  Box box;
  std::vector<int> bodies;
  int coupling = 0;          // the coupling whose reference point it is, if it has no bodies
  bool whole_bodies = true;  // whether each of its bodies is a single piece
  int first_mode = 0;        // the index of its first mode in the group's matrix
  std::vector<int> pieces{};

  /// Returns the value of a term for each of the three modes.
  [[nodiscard]] Eigen::Vector3d modes(const Restraints::Term& term) const {
    return {term.direction.x, term.direction.y,
            (cross(term.point - box.center(), term.direction) + term.rotation) / box.diameter()};
  }
};

/// Clusters that are linked by conditions. With a row of C for each condition and a column for each mode,
/// the null space of the Gram matrix C^T C is the free motions.
struct Group {
  std::vector<int> clusters;
  std::map<std::pair<int, int>, Eigen::Matrix3d> blocks;  ///< of that matrix, by their first row and column
  std::vector<double> slacks;  ///< by mode: how much inexact directions may add to the matrix

  void add(int row, int column, const Eigen::Matrix3d& block) {
    blocks.try_emplace({row, column}, Eigen::Matrix3d::Zero()).first->second += block;
  }

  /// Returns the free motions as orthonormal columns, or nothing if there are more than `most`.
  [[nodiscard]] std::optional<Eigen::MatrixXd> free_motions(int most) const {
    std::vector<Eigen::Triplet<double>> entries;
    for (const auto& [first, block] : blocks)
      for (int k = 0; k < 9; ++k)
        entries.emplace_back(first.first + k / 3, first.second + k % 3, block(k / 3, k % 3));
    Eigen::SparseMatrix<double> matrix(count(slacks), count(slacks));
    matrix.setFromTriplets(entries.begin(), entries.end());
    const double round_off = 2e-13 * std::max(Eigen::VectorXd(matrix.diagonal()).maxCoeff(), 1.0);
    return near_null_space_of(matrix, Eigen::VectorXd::Map(slacks.data(), count(slacks)).array() + round_off,
                              most);
  }
};

/// Returns a text such as "slide in x and rotate", which is empty if the cluster cannot move. `free` has the
/// group's free motions as orthonormal columns.
std::string describe(const Cluster& cluster, const Eigen::MatrixXd& free) {
  const Eigen::MatrixXd own = free.middleRows(cluster.first_mode, 3);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> span(own * own.transpose());
  const auto dimension = (span.eigenvalues().array() > 1e-8).count();
  const Eigen::MatrixXd basis = span.eigenvectors().rightCols(dimension);
  std::vector<std::string> motions;
  Eigen::Vector3d rest = basis * basis.row(2).transpose();
  for (int c = 0; c < 2; ++c) {
    if (basis.row(c).squaredNorm() < 1 - 1e-8) continue;
    motions.push_back(fmt::format("slide in {}", "xy"[c]));
    rest[c] = 0;
  }
  if (dimension > count(motions) && rest[2] < 1e-8) motions.emplace_back("slide at an angle");
  if (rest[2] >= 1e-8) {
    Vec2 pivot = cluster.box.center() + cluster.box.diameter() / rest[2] * Vec2{-rest[1], rest[0]};
    for (int c = 0; c < 2; ++c)
      if (std::abs(pivot[c]) < 1e-9 * cluster.box.diameter()) pivot[c] = 0;
    motions.push_back(motions.empty() ? "rotate about " + to_text(pivot) : "rotate");
  }
  return fmt::format("{}", fmt::join(motions, " and "));
}

/// Merges the pieces into clusters and the clusters into groups, and finds the null space of each group.
class FreeMotionFinder {
 public:
  FreeMotionFinder(const Problem& problem, const Bodies& bodies, const BoundaryMesh& boundary_mesh,
                   const Restraints& restraints)
      : problem_(problem),
        rigid_(restraints.first_pieces.back() + count(problem.couplings)),
        linked_(rigid_) {
    for (const auto& [first, second] : restraints.rigid_pairs) rigid_.join(first, second);
    for (int e = 0; e < count(boundary_mesh.edges); ++e) {
      Cluster& cluster = clusters_[rigid_.find(restraints.edge_pieces[e])];
      const int body = boundary_mesh.edges[e].body;
      cluster.box.add(boundary_mesh.points[boundary_mesh.edges[e].nodes[0]]);
      if (cluster.bodies.empty() || cluster.bodies.back() != body) cluster.bodies.push_back(body);
      cluster.whole_bodies &= bodies.coarse(body).piece_count == 1;
    }
    for (int k = 0; k < count(problem.couplings); ++k)
      clusters_.try_emplace(rigid_.find(restraints.first_pieces.back() + k),
                            Cluster{restraints.point_boxes[k], {}, k});
    for (int piece = 0; piece < restraints.first_pieces.back() + count(problem.couplings); ++piece)
      clusters_[rigid_.find(piece)].pieces.push_back(piece);
    for (const Restraints::Condition& condition : restraints.conditions)
      for (const Restraints::Term& term : condition.terms)
        linked_.join(rigid_.find(condition.terms[0].piece), rigid_.find(term.piece));
    form_groups();
    for (const Restraints::Condition& condition : restraints.conditions) add(condition);
    // A body of revolution cannot move radially or rotate in the plane without strain.
    for (const auto& [index, cluster] : clusters_)
      if (problem_.depth.axisymmetric && !cluster.bodies.empty())
        groups_[linked_.find(index)].add(cluster.first_mode, cluster.first_mode,
                                         Eigen::Vector3d(1, 0, 1).asDiagonal());
  }

  /// Reports the free motions that are errors, and adds the others to `result`.
  void find(FreeMotions& result, Diagnostics& diagnostics) {
    for (const auto& [first, group] : groups_) {
      // The free motions themselves are kept as a dense matrix.
      constexpr int most_motions = 3000;
      const std::optional<Eigen::MatrixXd> motions = group.free_motions(most_motions);
      if (!motions)
        refuse(
            clusters_[first].bodies.empty() ? problem_.origin.file.string()
                                            : problem_.bodies[clusters_[first].bodies[0]].location,
            fmt::format(
                "this and the pieces that it slides on or touches at single nodes have over {} rigid-body "
                "motions that are not restrained; add supports or ties, or merge the mesh's duplicate nodes",
                most_motions));
      const Eigen::MatrixXd& free = *motions;
      if (free.cols() == 0) continue;
      FreeGroup found = describe_bodies(group, free);
      if (problem_.free_motions == FreeMotionRule::refuse && !found.parts.empty()) {
        for (const FreeGroup::Part& part : found.parts)
          diagnostics.add(part.location,
                          fmt::format("rigid-body motion is not restrained: {}; add a Support or a Tie, or "
                                      "if the loads are in balance set Model/Free motions = hold",
                                      part.text));
      } else if (check_points(group, free, diagnostics)) {
        add_modes(group, free, found, result);
        result.groups.push_back(std::move(found));
      }
    }
  }

 private:
  /// Returns a group that has only its parts: one for each cluster of bodies that can move.
  FreeGroup describe_bodies(const Group& group, const Eigen::MatrixXd& free) {
    FreeGroup found;
    for (const int index : group.clusters) {
      const Cluster& cluster = clusters_[index];
      const std::string motion = describe(cluster, free);
      if (motion.empty() || cluster.bodies.empty()) continue;
      std::vector<std::string> names;
      for (const int body : cluster.bodies) names.push_back(problem_.bodies[body].name);
      names.erase(std::unique(names.begin(), names.end()), names.end());
      const std::string piece =
          cluster.whole_bodies ? "" : "the piece around " + to_text(cluster.box.center()) + " of ";
      found.parts.push_back({problem_.bodies[cluster.bodies[0]].location,
                             piece + list_names(names) + " can " + motion, cluster.pieces});
    }
    return found;
  }

  /// Reports reference points that can move while all bodies rest. Returns false if there are any.
  bool check_points(const Group& group, const Eigen::MatrixXd& free, Diagnostics& diagnostics) {
    Eigen::MatrixXd of_bodies = free;
    for (const int index : group.clusters)
      if (clusters_[index].bodies.empty()) of_bodies.middleRows(clusters_[index].first_mode, 3).setZero();
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(of_bodies.transpose() * of_bodies);
    const auto size = (solver.eigenvalues().array() <= 1e-10).count();
    const Eigen::MatrixXd of_points = free * solver.eigenvectors().leftCols(size);
    for (int i = 0; i < count(group.clusters) && size > 0; ++i) {
      const Cluster& cluster = clusters_[group.clusters[i]];
      const std::string motion = describe(cluster, of_points);
      if (!motion.empty())
        diagnostics.add(
            problem_.couplings[cluster.coupling].location,
            fmt::format("its point can {} without moving any body; prescribe that motion", motion));
    }
    return size == 0;
  }

  /// Converts the columns of `free` to motions of the pieces.
  void add_modes(const Group& group, const Eigen::MatrixXd& free, FreeGroup& found, FreeMotions& result) {
    found.modes.resize(free.cols());
    for (const int index : group.clusters) {
      const Cluster& cluster = clusters_[index];
      for (const int piece : cluster.pieces) {
        found.pieces.push_back(piece);
        result.centers[piece] = cluster.box.center();
        for (int m = 0; m < free.cols(); ++m) {
          const Eigen::Vector3d own = free.block<3, 1>(cluster.first_mode, m);
          found.modes[m].push_back({own[0], own[1], own[2] / cluster.box.diameter()});
        }
      }
    }
  }

  /// Numbers the modes of each group.
  void form_groups() {
    for (auto& [index, cluster] : clusters_) {
      Group& group = groups_[linked_.find(index)];
      cluster.first_mode = 3 * count(group.clusters);
      group.clusters.push_back(index);
      group.slacks.resize(3 * group.clusters.size());
    }
  }

  /// Adds a condition to the Gram matrix of its group.
  void add(const Restraints::Condition& condition) {
    std::map<int, Eigen::Vector3d> row;  // by first mode
    for (const Restraints::Term& term : condition.terms) {
      const Cluster& cluster = clusters_[rigid_.find(term.piece)];
      row.try_emplace(cluster.first_mode, Eigen::Vector3d::Zero()).first->second += cluster.modes(term);
    }
    Group& group = groups_[linked_.find(rigid_.find(condition.terms[0].piece))];
    for (const auto& [a, first] : row) {
      for (const auto& [b, second] : row) group.add(a, b, first * second.transpose());
      for (int k = 0; k < 3 && condition.along_normal; ++k) group.slacks[a + k] += 1e-10;
    }
  }

  const Problem& problem_;
  DisjointSets rigid_, linked_;      // the pieces of each cluster, and the clusters of each group
  std::map<int, Cluster> clusters_;  // by representative in rigid_
  std::map<int, Group> groups_;      // by representative in linked_
};

/// Chooses one DoF to pin for each mode of a group. QR with column pivoting picks the DoFs that the modes
/// move most, so that a rotation is stopped with a long lever.
void add_pins(const FreeGroup& group, const BoundaryMesh& boundary_mesh,
              const std::vector<std::vector<int>>& piece_nodes, const std::vector<bool>& is_tied,
              FreeMotions& result) {
  std::vector<std::pair<int, int>> candidates;  // a position in the group's pieces, and a node
  for (int p = 0; p < count(group.pieces); ++p) {
    const std::vector<int>& nodes = piece_nodes[group.pieces[p]];
    constexpr int most_per_piece = 16;
    for (int k = 0; k < count(nodes); k += 1 + count(nodes) / most_per_piece)
      candidates.emplace_back(p, nodes[k]);
  }
  Eigen::MatrixXd values(count(group.modes), 2 * count(candidates));
  for (int i = 0; i < count(candidates); ++i) {
    const auto [p, node] = candidates[i];
    // A pin on a tie would lengthen the tie's rows of T. The second factor decides between equal candidates.
    const double weight = (is_tied[node] ? 0.1 : 1) * (1 + 1e-6 / (1 + i));
    for (int m = 0; m < count(group.modes); ++m)
      for (int c = 0; c < 2; ++c)
        values(m, 2 * i + c) =
            weight * result.displacement(group.pieces[p], group.modes[m][p], boundary_mesh.points[node])[c];
  }
  const Eigen::ColPivHouseholderQR<Eigen::MatrixXd> factors(values);
  for (int m = 0; m < count(group.modes); ++m) {
    const int column = factors.colsPermutation().indices()[m];
    result.pins.push_back(2 * candidates[column / 2].second + column % 2);
  }
}

}  // namespace

FreeMotions find_free_motions(const Problem& problem, const Bodies& bodies, const BoundaryMesh& boundary_mesh,
                              const Restraints& restraints, const mortar::Segmentation& segmentation,
                              Diagnostics& diagnostics) {
  FreeMotions result;
  result.centers.resize(restraints.first_pieces.back() + count(problem.couplings));
  FreeMotionFinder(problem, bodies, boundary_mesh, restraints).find(result, diagnostics);
  if (result.groups.empty()) return {};
  result.first_pieces = restraints.first_pieces;
  for (int b = 0; b < count(problem.bodies); ++b) result.cell_pieces.push_back(bodies.coarse(b).cell_pieces);
  std::vector<std::vector<int>> piece_nodes(result.centers.size());
  for (int e = 0; e < count(boundary_mesh.edges); ++e)
    piece_nodes[restraints.edge_pieces[e]].push_back(boundary_mesh.edges[e].nodes[0]);
  std::vector<bool> is_tied(boundary_mesh.size());
  for (const mortar::Segment& segment : segmentation.segments)
    for (const int edge : {segment.slave, segment.master})
      for (int end = 0; end < 2; ++end) is_tied[boundary_mesh.edges[edge].nodes[end]] = true;
  for (const int node : restraints.contact_nodes) is_tied[node] = true;
  for (const FreeGroup& group : result.groups) add_pins(group, boundary_mesh, piece_nodes, is_tied, result);
  return result;
}

}  // namespace mortise

#include "mortise/analysis/postprocess/coating_traction.h"

#include <Eigen/SparseCholesky>

namespace mortise {
namespace {

/// Returns the parameter on the master edge that faces t, interpolated from the segment's quadrature points.
double master_parameter(const mortar::Interface& interface, int segment, double t) {
  const mortar::TiePoint& first = interface.points[segment].front();
  const mortar::TiePoint& last = interface.points[segment].back();
  if (!(last.t > first.t)) return first.master_t;
  return first.master_t + (t - first.t) / (last.t - first.t) * (last.master_t - first.master_t);
}

/// The integrals over one segment of the products of its master edge's shape functions with each other, and
/// with lambda.
struct SegmentIntegrals {
  int tie = 0, master = 0;
  std::array<std::array<double, 3>, 3> mass{};
  std::array<Vec2, 3> forces{};
};

/// Collective: returns the integrals of all ranks' segments whose traction is to be projected.
std::vector<SegmentIntegrals> integrate_segments(const Solution& solution) {
  const mortar::Interface& interface = solution.interface;
  std::vector<SegmentIntegrals> own;
  for (int s = 0; s < count(interface.segments); ++s) {
    const mortar::Segment& segment = interface.segments[s];
    if (!interface.traits_of(segment).resolves_facets) continue;
    SegmentIntegrals& integrals = own.emplace_back(SegmentIntegrals{segment.tie, segment.master});
    for (const mortar::TiePoint& point : interface.points[s]) {
      const auto shapes = edge_shapes(node_count(interface.outline.nodes(segment.master)), point.master_t);
      for (int i = 0; i < 3; ++i) {
        integrals.forces[i] += shapes[i] * point.area * solution.lambda(s, point.t);
        for (int j = 0; j < 3; ++j) integrals.mass[i][j] += shapes[i] * shapes[j] * point.area;
      }
    }
  }
  return solution.mesh.communicator().gather_all(own);
}

}  // namespace

CoatingTraction::CoatingTraction(const Solution& solution) : solution_(solution) {
  const mortar::Outline& outline = solution.interface.outline;
  std::map<std::array<int, 3>, int> numbers;
  std::vector<Eigen::Triplet<double>> mass;
  std::vector<Vec2> forces;
  for (const SegmentIntegrals& segment : integrate_segments(solution)) {
    EdgeNodes& nodes = nodes_[{segment.tie, segment.master}] = outline.nodes(segment.master);
    const int size = node_count(nodes);
    // The traction jumps at a corner, so each edge has a value of its own there.
    for (int k = 0; k < size; ++k) {
      const int edge = k < 2 && outline.is_corner(segment.master, k) ? segment.master : -1;
      nodes[k] = numbers.try_emplace({segment.tie, nodes[k], edge}, count(numbers)).first->second;
    }
    forces.resize(numbers.size());
    for (int i = 0; i < size; ++i) {
      forces[nodes[i]] += segment.forces[i];
      // The slightly larger diagonal keeps the matrix regular where a master edge is barely covered.
      for (int j = 0; j < size; ++j)
        mass.emplace_back(nodes[i], nodes[j], segment.mass[i][j] * (i == j ? 1 + 1e-12 : 1));
    }
  }
  if (forces.empty()) return;
  Eigen::SparseMatrix<double> matrix(count(forces), count(forces));
  matrix.setFromTriplets(mass.begin(), mass.end());
  // A node without any area, as on the axis, has no force either. With a unit diagonal there, the matrix is
  // positive definite. Every rank factors the same matrix, so a failure would be thrown on all of them.
  for (int i = 0; i < count(forces); ++i)
    if (matrix.coeff(i, i) == 0) matrix.coeffRef(i, i) = 1;
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(matrix);
  if (factors.info() != Eigen::Success)
    throw std::logic_error("the mass matrix of a tie's master side is singular");
  Eigen::MatrixX2d right_sides(count(forces), 2);
  for (int i = 0; i < count(forces); ++i) right_sides.row(i) << forces[i].x, forces[i].y;
  const Eigen::MatrixX2d nodal = factors.solve(right_sides);
  for (int i = 0; i < count(forces); ++i) values_.push_back({nodal(i, 0), nodal(i, 1)});
}

Vec2 CoatingTraction::lambda(int segment, double t) const {
  MORTISE_ASSERT(segment >= 0 && segment < count(solution_.interface.segments), "the segment exists");
  const mortar::Segment& sides = solution_.interface.segments[segment];
  const auto found = nodes_.find({sides.tie, sides.master});
  if (found == nodes_.end()) return solution_.lambda(segment, t, true);
  return interpolate(found->second, values_, master_parameter(solution_.interface, segment, t));
}

}  // namespace mortise

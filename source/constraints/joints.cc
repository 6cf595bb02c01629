#include "mortise/constraints/joints.h"

namespace mortise {
namespace {

/// On a tie with a jump, a roller along the tangent leaves the node its normal multiplier. Any other roller
/// would leave one that the jump cannot relieve, and which would act as friction, so such a node is fixed
/// wholly.
void fix_rollers_across_jumps(const mortar::Segmentation& segmentation, FixedDirections& fixed) {
  const mortar::Outline& outline = segmentation.outline;
  for (const mortar::Segment& segment : segmentation.segments) {
    const EdgeNodes& nodes = outline.nodes(segment.slave);
    for (int k = 0; k < node_count(nodes) && segmentation.traits_of(segment).has_jump; ++k) {
      const Vec2 normal = outline.curve(segment.slave).normal(edge_node_parameters[k]);
      for (int axis = 0; axis < 2; ++axis)
        if (fixed.along[axis][nodes[k]] && std::abs(dot(normal, fixed.axis(nodes[k], axis))) >
                                               1e-5 + outline.normal_uncertainty(segment.slave))
          fixed.fix(nodes[k]);
    }
  }
}

}  // namespace

Joints::Joints(const Problem& problem, const LoadStep& step, const Bodies& bodies,
               const BoundaryMesh& boundary_mesh, const Supports& supports,
               const mortar::Segmentation& segmentation, const BodyModulus& modulus, Diagnostics& diagnostics)
    : inclined(find_inclined_dofs(problem, step, supports, segmentation.outline, diagnostics)),
      coupled(problem.couplings.size()),
      fixed{{supports.dirichlet(0), supports.dirichlet(1)}} {
  // These are the directions in which each boundary node is already constrained.
  std::vector<std::vector<Vec2>> directions(boundary_mesh.size());
  for (int node = 0; node < boundary_mesh.size(); ++node)
    for (int c = 0; c < 2; ++c)
      if (fixed.along[c][node]) directions[node].push_back(axes[c]);
  for (const InclinedDof& dof : inclined) directions[dof.node].push_back(dof.direction);

  for (int k = 0; k < count(problem.couplings); ++k) {
    const Coupling& coupling = problem.couplings[k];
    diagnostics.attempt(
        [&] { coupled[k] = CoupledBoundary(coupling, bodies, boundary_mesh, problem.depth.axisymmetric); });
    for (const int node : coupled[k].nodes)
      for (int c = 0; c < 2 && coupling.rigid; ++c)
        if (coupling.axes[c]) directions[node].push_back(coupling.frame.axis(boundary_mesh.points[node], c));
  }

  if (problem.shared_mesh) {
    seam_nodes = find_seam_nodes(problem, bodies, boundary_mesh, modulus);
    for (const SeamNode& seam : seam_nodes) {
      fixed.fix(seam.node);
      for (const SparseEntry& master : seam.masters) fixed.fix(master.column);
    }
    for (const auto& twins : bodies.seam_twins())
      for (auto [e, end] = boundary_mesh.edges_of(twins.first.first, twins.first.second); e < end; ++e)
        seam_edges.push_back(e);
    interpolation = interpolation_constraints(problem, step, bodies, boundary_mesh, directions);
    for (const Equation& equation : problem.shared_mesh->equations)
      if (const Equation::Term& first = equation.terms[0]; !first.of_point)
        directions[boundary_mesh.addressed_node(first.index).node].push_back(axes[first.component]);
  }
  for (int node = 0; node < boundary_mesh.size(); ++node)
    for (const Vec2 direction : directions[node]) fixed.fix(node, direction);
  if (problem.unit_cell) fixed.fix(unit_cell_node = boundary_mesh.edges[0].nodes[0]);
  fix_rollers_across_jumps(segmentation, fixed);
}

}  // namespace mortise

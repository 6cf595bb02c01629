#include "mortise/analysis/hard_bodies.h"

#include "mortise/physics/elasticity/enhanced_cell.h"
#include "mortise/solvers/multigrid/anisotropic/thin_cells.h"
#include "mortise/solvers/multigrid/coarsening.h"

namespace mortise {
namespace {

double ratio_of_moduli(const Material& material) {
  return std::max(material.young[0], material.young[1]) / std::min(material.young[0], material.young[1]);
}

/// Returns the first side of a cell that is within 5 degrees of the stiff axis, if there is one.
std::optional<int> side_along_axis(const Material& material, const Mesh& mesh, const CellBlock& block,
                                   int cell) {
  const auto corner = [&](int k) { return mesh.points[block.cell(cell)[k % block.corners]]; };
  // The point is off the cell's centre, where the angle of a polar material may have no value.
  const double degrees = material.angle(0.41 * corner(0) + 0.22 * corner(1) + 0.37 * corner(2));
  const Vec2 axis = direction((degrees + (material.young[1] > material.young[0] ? 90 : 0)) * pi / 180);
  for (int k = 0; k < block.corners; ++k)
    if (std::abs(cross(axis, unit(corner(k + 1) - corner(k)))) < std::sin(5 * pi / 180)) return k;
  return std::nullopt;
}

/// Collective: returns whether `holds(block, cell)` is true for over a quarter of each body's cells. It is
/// only asked of the bodies whose moduli are over `least_ratio` apart.
template <class Predicate>
std::vector<bool> bodies_where_common(const Problem& problem, const Mesh& mesh, double least_ratio,
                                      const Predicate& holds) {
  std::vector<long long> scores(problem.bodies.size());
  mesh.communicator().together([&] {
    for (const CellBlock& block : mesh.blocks)
      if (ratio_of_moduli(problem.material_of(block.body)) > least_ratio)
        for (int c = 0; c < block.size(); ++c) scores[block.body] += holds(block, c) ? 3 : -1;
  });
  mesh.communicator().reduce_each<long long>(scores, MPI_SUM);
  std::vector<bool> result;
  for (const long long score : scores) result.push_back(score > 0);
  return result;
}

constexpr double least_ratio_for_lines = 30;

}  // namespace

bool is_strongly_orthotropic(const Problem& problem, int body) {
  return ratio_of_moduli(problem.material_of(body)) > least_ratio_for_lines;
}

std::vector<bool> find_hard_bodies(const Problem& problem, const Mesh& mesh) {
  constexpr double most_oblique_ratio = 200;
  const bool is_refined = has_coarser_meshes(mesh, 2);
  // A thin cell does not count as oblique, since substructuring cannot coarsen it.
  std::vector<bool> is_hard =
      bodies_where_common(problem, mesh, most_oblique_ratio, [&](const CellBlock& block, int cell) {
        return is_refined && !side_along_axis(problem.material_of(block.body), mesh, block, cell) &&
               !measure_cell(mesh, block, cell).is_thin();
      });
  for (const CellBlock& block : mesh.blocks) {
    const bool projects = block.degree == 2 && is_enhanced(problem, block);
    if (problem.material_of(block.body).nearly_incompressible ||
        (projects && is_strongly_orthotropic(problem, block.body)))
      is_hard[block.body] = true;
  }
  return is_hard;
}

std::vector<double> lengthwise_stiffening(const Problem& problem, const Mesh& mesh) {
  const std::vector<bool> is_stiffened =
      bodies_where_common(problem, mesh, least_ratio_for_lines, [&](const CellBlock& block, int cell) {
        const CellShape shape = measure_cell(mesh, block, cell);
        if (!shape.is_thin()) return false;
        const std::optional<int> side = side_along_axis(problem.material_of(block.body), mesh, block, cell);
        const int sides = block.corners == 4 ? 2 : 3;  // Opposite sides of a quadrilateral count as one.
        return side && *side % sides != shape.short_side;
      });
  std::vector<double> factors;
  for (int body = 0; body < count(is_stiffened); ++body)
    factors.push_back(is_stiffened[body] ? ratio_of_moduli(problem.material_of(body)) : 1);
  return factors;
}

}  // namespace mortise

#include "mortise/analysis/elastic_solver.h"

#include "mortise/analysis/balance_check.h"
#include "mortise/analysis/hard_bodies.h"
#include "mortise/physics/elasticity/enhanced_cell.h"
#include "mortise/physics/elasticity/law.h"
#include "mortise/solvers/multigrid/coarsening.h"
#include "mortise/solvers/multigrid/incompressible/nesting.h"

namespace mortise {
namespace {

/// Returns each body's largest modulus in the plane, divided by the least of those.
std::vector<double> stiffness_contrasts(const Problem& problem) {
  std::vector<double> moduli;
  for (int body = 0; body < count(problem.bodies); ++body) moduli.push_back(largest_modulus(problem, body));
  const double least = *std::min_element(moduli.begin(), moduli.end());
  for (double& modulus : moduli) modulus /= least;
  return moduli;
}

/// Collective: returns whether the marked bodies are over an eighth of the mesh.
bool is_much_of_mesh(const std::vector<bool>& bodies, const Mesh& mesh) {
  long long excess = 0;
  for (const CellBlock& block : mesh.blocks) excess += (bodies[block.body] ? 7LL : -1LL) * count(block.nodes);
  return mesh.communicator().sum(excess) > 0;
}

}  // namespace

SolverHints make_elastic_hints(const Model& model, const ConstraintMap<2>& map) {
  const std::vector<bool> hard = find_hard_bodies(model.problem, model.mesh);
  std::vector<bool> enhanced;
  std::vector<bool> locking;
  for (const CellBlock& block : model.mesh.blocks) {
    enhanced.push_back(is_enhanced(model.problem, block));
    locking.push_back(model.problem.material_of(block.body).nearly_incompressible && !enhanced.back());
  }
  SolverHints hints;
  hints.finest_level = [&] { return finest_level(model.mesh, ConstrainedNodes(map)); };
  hints.mesh_levels = [&model, &map, hard, enhanced] {
    MeshLevels levels = coarsen(model.mesh, ConstrainedNodes(map),
                                {stiffness_contrasts(model.problem), hard, enhanced,
                                 lengthwise_stiffening(model.problem, model.mesh)});
    for (int body = 0; body < count(hard); ++body)
      if (is_strongly_orthotropic(model.problem, body)) levels.may_be_anisotropic = true;
    return levels;
  };
  // If the hard bodies are a small part of the mesh, the multigrid keeps their nodes on all levels, so that
  // the rest of the model has the cheaper cycle.
  if (is_much_of_mesh(hard, model.mesh))
    hints.nested_cells = [&model, &map, hard, locking] {
      return nest_cells(model.mesh, ConstrainedNodes(map), hard, locking);
    };
  return hints;
}

SolverOutcome solve_to_equilibrium(LinearSolver<2>& solver, RightSide<2> right_side, const Model& model,
                                   const ConstraintMap<2>& map, const Guess& guess, const Recover& recover) {
  const std::unique_ptr<ForceCheck> check = make_force_check(model, map, recover);
  LinearSolver<2>::Guess start;
  if (guess) start = [&] { return unknowns_of(guess(), map); };
  return solver.solve(std::move(right_side), start, check.get()).outcome;
}

std::vector<Vec2> unknowns_of(const std::vector<Vec2>& displacements, const ConstraintMap<2>& map) {
  std::vector<Vec2> unknowns(map.ranges.owned());
  for (int i = 0; i < map.mesh_unknowns(); ++i)
    unknowns[i] = weighted(map.free_components(map.nodes[i]), displacements[map.nodes[i]]);
  return unknowns;
}

std::unique_ptr<ForceCheck> make_force_check(const Model& model, const ConstraintMap<2>& map,
                                             const Recover& recover) {
  return std::make_unique<BalanceCheck<2>>(map, stiffness_contrasts(model.problem),
                                           model.problem.settings.solver.tolerance, recover);
}

}  // namespace mortise

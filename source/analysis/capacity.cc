#include "mortise/analysis/capacity.h"

#include <fmt/format.h>

#include "mortise/base/memory.h"
#include "mortise/mesh/pinched.h"
#include "mortise/solvers/eigen/eigensolver.h"
#include "mortise/solvers/multigrid/anisotropic/thin_cells.h"

namespace mortise {
namespace {

/// Returns the peak bytes per unknown of the default solver, fitted to runs of a few million unknowns. The
/// constants below are added to this.
double bytes_per_unknown(int corners, int degree) {
  if (corners == 3) return degree == 1 ? 450 : 600;
  return degree == 1 ? 600 : 800;
}

/// An adaptive run needs more, because deal.II stores every cell.
constexpr double adaptive_bytes_per_unknown = 100;

/// The multigrid levels below the coarse mesh come from aggregation, and need this per unknown of that mesh.
constexpr double aggregation_bytes_per_unknown = 400;

/// Thin cells need the line smoother and its levels.
constexpr double thin_bytes_per_unknown = 100;

/// Nearly incompressible bodies need the factors of substructuring.
constexpr double rubber_bytes_per_unknown = 1200;

/// Every boundary node is taken to be tied. It then has long rows in the condensed matrix, and mortar data
/// that every rank keeps.
constexpr double bytes_per_boundary_node = 8000;
constexpr double shared_bytes_per_boundary_node = 1000;

/// Rank 0 makes all coarse cells, and an adaptive body has them on every rank.
constexpr double bytes_per_coarse_cell = 50;

/// Every rank stores all cells of an adaptive body that is not on p4est.
constexpr double shared_bytes_per_adaptive_cell = 350;

/// Each rank that shares a body on p4est needs this for every coarse cell of it.
constexpr double bytes_per_p4est_tree = 650;

double unknowns_per_cell(int corners, int degree) { return (corners - 2) * degree * degree; }

/// Returns the bytes per unknown that the settings add to those of the default solver.
double extra_bytes_per_unknown(const Problem& problem) {
  const SolverSettings& solver = problem.settings.solver;
  const int basis = std::min(solver.restart, solver.max_iterations);
  double bytes = solver.system == System::saddle_point ? 900 : 0;
  if (problem.settings.refinement.adaptive) bytes += adaptive_bytes_per_unknown;
  // Each step has its forces, its right side and its displacements.
  bytes += 24.0 * (count(problem.steps) - 1);
  // The preconditioners from Trilinos need a copy of the matrix in Tpetra's format.
  if (solver.preconditioner == Preconditioner::muelu || !solver.muelu_xml.empty())
    bytes += 600;
  else if (solver.preconditioner != Preconditioner::amg)
    bytes += 300;
  if (solver.method == Method::gmres || solver.method == Method::gcr)
    bytes += (solver.method == Method::gcr ? 16.0 : 8.0) * basis;
  return bytes;
}

/// The mass matrix and the work vectors of an analysis of modes need this, beside the eigensolver's blocks.
constexpr double modal_bytes_per_unknown = 100;

/// Returns the size of the direct solver's factors, which grow as N log N in two dimensions.
double factor_bytes(double unknowns, System system) {
  return unknowns * (system == System::saddle_point ? 160 : 85) * std::log2(unknowns + 2);
}

}  // namespace

Capacity::Capacity(const Problem& problem, const Communicator& communicator)
    : problem_(problem),
      communicator_(communicator),
      traits_(problem.bodies.size()),
      machine_(communicator.this_machine()),
      left_on_machine_(memory_left_to_share()),
      left_to_process_(memory_left_to_process()) {}

std::vector<Capacity::BodyTraits> Capacity::measure_bodies(const Bodies& bodies) const {
  // Only rank 0 has the cells, and the sum over the ranks passes its shares of thin cells and slivers on.
  std::vector<std::array<double, 2>> shares(problem_.bodies.size());
  for (int b = 0; b < count(shares) && communicator_.is_root(); ++b) {
    const CoarseCells& body = bodies.whole_cells(b);
    for (const Corners& cell : body.cells) {
      const int size = corner_count(cell);
      const auto corner = [&](int k) { return body.vertices[cell[k]]; };
      const CellShape shape = measure_cell({corner(0), corner(1), corner(2), corner(size - 1)}, size);
      if (shape.is_thin()) shares[b][0] += 1.0 / count(body.cells);
      if (shape.is_sliver()) shares[b][1] += 1.0 / count(body.cells);
    }
  }
  communicator_.reduce_each<double>(shares, MPI_SUM);

  std::vector<BodyTraits> traits;
  for (int b = 0; b < count(shares); ++b) {
    const CoarseMesh& mesh = bodies.coarse(b);
    const double nodes = mesh.cell_count(3) / 2.0 + mesh.cell_count(4);
    const auto boundary =
        std::count_if(mesh.edges.begin(), mesh.edges.end(), [](const CoarseEdge& e) { return !e.interior; });
    traits.push_back(
        {static_cast<double>(boundary) / std::sqrt(nodes), shares[b][0], shares[b][1], is_pinched(mesh)});
  }
  return traits;
}

void Capacity::check_planned(const Bodies* bodies) {
  std::vector<double> coarse(BlockKey::count_for(count(problem_.bodies)));
  std::vector<double> cells(coarse.size());
  double unknowns = 0;
  if (bodies != nullptr) traits_ = measure_bodies(*bodies);
  for (int b = 0; b < count(problem_.bodies); ++b) {
    const Body& body = problem_.bodies[b];
    if (!body.usable) continue;
    if (const auto* shape = std::get_if<Shape>(&body.geometry))
      coarse[BlockKey{b, shape->triangles ? 3 : 4}.index()] =
          (shape->triangles ? 2.0 : 1.0) * shape->cells[0] * shape->cells[1];
    else if (bodies != nullptr)
      for (const int corners : {3, 4})
        coarse[BlockKey{b, corners}.index()] = bodies->coarse(b).cell_count(corners);
    for (const int block : blocks_of(b)) {
      cells[block] = coarse[block] * std::pow(4, problem_.settings.refinement.initial + body.refinements);
      unknowns += cells[block] * unknowns_per_cell(BlockKey::at(block).corners, body.degree);
    }
  }
  // A target error may end the study early, so each cycle is then checked as it comes.
  const RefinementSettings& refinement = problem_.settings.refinement;
  for (int cycle = 1; cycle < refinement.cycles && !refinement.adaptive && !refinement.target_error;
       ++cycle) {
    if ((unknowns *= 4) > refinement.max_unknowns.value_or(infinity)) break;
    for (double& number : cells) number *= 4;
  }
  check(cells, coarse);
}

double Capacity::unknowns(const Problem& problem, const std::vector<long long>& block_cells) {
  double sum = 0;
  for (int b = 0; b < count(block_cells); ++b) {
    const BlockKey key = BlockKey::at(b);
    sum +=
        static_cast<double>(block_cells[b]) * unknowns_per_cell(key.corners, problem.bodies[key.body].degree);
  }
  return sum;
}

void Capacity::check_next(const std::vector<long long>& block_cells) const {
  check({block_cells.begin(), block_cells.end()}, std::vector<double>(block_cells.size()));
}

Capacity::Estimate Capacity::estimate(const std::vector<double>& cells,
                                      const std::vector<double>& coarse_cells) const {
  MORTISE_ASSERT(
      count(cells) == BlockKey::count_for(count(problem_.bodies)) && coarse_cells.size() == cells.size(),
      "there is a number of cells for each block");
  const Settings& settings = problem_.settings;
  const bool adaptive = settings.refinement.adaptive;
  const bool tied = !problem_.ties.empty() || settings.mortar.find_ties || problem_.unit_cell;
  // This is the length of a constraint row, relative to that with standard multipliers.
  const double row_length = !tied ? 0.1 : settings.mortar.dual ? 0.25 : 1;
  const double all_cells = std::accumulate(cells.begin(), cells.end(), 0.0);
  Estimate need;
  double factored = 0;  // the unknowns that reach the direct solver
  for (int block = 0; block < count(cells); ++block) {
    const auto [b, corners] = BlockKey::at(block);
    const Body& body = problem_.bodies[b];
    const BodyTraits& traits = traits_[b];
    const double unknowns = cells[block] * unknowns_per_cell(corners, body.degree);
    need.unknowns += unknowns;
    if (body.usable && body.material < count(problem_.materials) &&
        problem_.material_of(b).nearly_incompressible) {
      // Substructuring works on nested enhanced cells. Without those, the direct solver takes the whole body.
      const bool nests = body.enhanced && corners + body.degree > 4 && !adaptive;
      const double unrefined = coarse_cells[block] * unknowns_per_cell(corners, body.degree);
      factored += nests ? std::max(unrefined, unknowns * traits.thin_share) : unknowns;
      if (nests) need.divided += std::max(0.0, unknowns - unrefined) * rubber_bytes_per_unknown;
    } else {
      factored += unknowns * traits.sliver_share;
    }
    need.divided += coarse_cells[block] * unknowns_per_cell(corners, 1) * aggregation_bytes_per_unknown;
    need.divided += unknowns * (bytes_per_unknown(corners, body.degree) + extra_bytes_per_unknown(problem_) +
                                traits.thin_share * thin_bytes_per_unknown);
    const double boundary_nodes = traits.boundary_per_root * std::sqrt(unknowns / 2);
    need.divided += boundary_nodes * row_length * bytes_per_boundary_node;
    need.on_each_rank += boundary_nodes * row_length * shared_bytes_per_boundary_node;
    const auto [triangles, quadrilaterals] = blocks_of(b);
    const bool on_p4est =
        !traits.pinched && suits_p4est(coarse_cells[triangles], coarse_cells[quadrilaterals], adaptive);
    (adaptive ? need.on_each_rank : need.on_root) += coarse_cells[block] * bytes_per_coarse_cell;
    // A body is on at least four ranks, and on more in proportion to its size. In an adaptive run it is on
    // all.
    const double share_of_ranks =
        adaptive ? 1
                 : std::min(1.0, 4.0 / communicator_.size() + 2 * cells[block] / std::max(all_cells, 1.0));
    if (on_p4est) need.on_each_rank += share_of_ranks * coarse_cells[block] * bytes_per_p4est_tree;
    if ((corners == 3 || traits.pinched) && adaptive)
      need.on_each_rank += cells[block] * shared_bytes_per_adaptive_cell;
  }
  const auto is_quadratic = [](const Body& body) { return body.degree == 2; };
  const double fill = std::any_of(problem_.bodies.begin(), problem_.bodies.end(), is_quadratic) ? 1.4 : 1;
  if (settings.solver.method == Method::direct) factored = need.unknowns;
  need.factors = fill * factor_bytes(factored, settings.solver.system);
  need.divided += need.factors;  // Only small factors are left to rank 0 alone.
  // The eigensolver keeps four blocks of vectors, or for a small model six dense matrices on each rank. A
  // count above the number of unknowns is refused by name later.
  if (problem_.analysis == Analysis::modes && problem_.mode_count <= need.unknowns) {
    const auto block = static_cast<double>(eigensolver_block_size(problem_.mode_count));
    if (is_solved_densely(need.unknowns, problem_.mode_count))
      need.on_each_rank += 6 * 8 * need.unknowns * need.unknowns;
    else
      need.divided += (modal_bytes_per_unknown + 4 * 8 * block) * need.unknowns;
  }
  // Of the Matrix Market files, rank 0 holds the vectors whole. The matrices pass through it in batches.
  if (settings.output.matrices) need.on_root += 32 * need.unknowns;
  return need;
}

void Capacity::check(const std::vector<double>& cells, const std::vector<double>& coarse_cells) const {
  const Estimate need = estimate(cells, coarse_cells);
  const double unknowns = need.unknowns;
  const double per_rank = need.divided / communicator_.size() + need.on_each_rank;
  const auto needs = [&](double bytes) {
    return fmt::format("{:.3g} cells with {:.3g} unknowns need about {} of memory",
                       std::accumulate(cells.begin(), cells.end(), 0.0), unknowns, bytes_text(bytes));
  };
  const auto check_fit = [&](int ranks, bool with_root, double left, const char* where) {
    const double bytes = ranks * per_rank + (with_root ? need.on_root : 0);
    if (bytes <= left) return;
    const bool for_factors =
        problem_.settings.solver.method == Method::direct && bytes - need.factors <= left;
    refuse(problem_.settings.refinement.location,
           fmt::format(
               "{}{}, and {} is available; use fewer {}cells, refinements or cycles, or {}", needs(bytes),
               ranks == communicator_.size() ? "" : where, bytes_text(left),
               problem_.analysis == Analysis::modes ? "modes, " : "",
               for_factors ? "Method = cg, which needs far less than the direct solver" : "more machines"));
  };
  communicator_.together([&] {
    check_fit(machine_.ranks, machine_.has_root, left_on_machine_, " on one machine");
    check_fit(1, communicator_.is_root(), left_to_process_, " on one rank");
  });
  // Node ids, and the indices into a rank's blocks, are 32-bit.
  if (unknowns > 4e9 || unknowns > 1e8 * communicator_.size())
    refuse(problem_.settings.refinement.location,
           needs(communicator_.size() * per_rank + need.on_root) +
               ", which is over the limit of 1e8 unknowns a rank and 4e9 in all; "
               "use fewer cells, or more ranks");
}

}  // namespace mortise

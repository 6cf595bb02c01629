#include "mortise/analysis/gap_closing.h"

#include <fmt/format.h>

#include "mortise/analysis/tie_location.h"
#include "mortise/base/text.h"
#include "mortise/condensation/gap_closer.h"
#include "mortise/fe/element.h"

namespace mortise {
namespace {

/// The move that follows the projection of the slave nodes. It removes the gap that the facets of this mesh
/// leave, so that the positions satisfy the discrete tie conditions.
struct Correction {
  std::vector<Vec2> shifts;  // by boundary mesh node
  mortar::MeshMotion mesh_motion;
  std::vector<bool> layers;  // by body: whether it is thin compared with its move
};

/// Returns the largest shift on the slave side of each tied region. Shifts at round-off level count as zero.
std::vector<double> region_moves(const mortar::Segmentation& segmentation, const std::vector<Vec2>& shifts,
                                 int tied_regions) {
  std::vector<double> moves(tied_regions);
  for (const mortar::Segment& segment : segmentation.segments) {
    const EdgeCurve& curve = segmentation.outline.curve(segment.slave);
    for (const int node : segmentation.outline.nodes(segment.slave))
      if (node >= 0 && norm(shifts[node]) > 1e3 * curve.round_off() * curve.size())
        moves[segment.tied_region] = std::max(moves[segment.tied_region], norm(shifts[node]));
  }
  return moves;
}

/// Computes the correction by fixed-point iteration. The far side of a thin layer moves with its slave side,
/// and may be the master of the next layer, so each pass carries the move one layer further through a stack.
Correction correct_slaves(const Problem& problem, const TiePlan& plan,
                          const mortar::SlaveProjection& slave_projection,
                          const mortar::Segmentation& segmentation, const GapCloser& closer) {
  constexpr int most_layers = 100;
  const int nodes = count(slave_projection.shifts);
  const bool axisymmetric = problem.depth.axisymmetric;
  Correction correction{{}, {}, std::vector<bool>(problem.bodies.size())};
  std::vector<Vec2> carried(nodes);
  for (int pass = 0; pass < most_layers; ++pass) {
    for (int node = 0; node < nodes; ++node) carried[node] += slave_projection.shifts[node];
    correction.shifts = closer.shifts(std::move(carried));
    for (int node = 0; node < nodes; ++node) correction.shifts[node] -= slave_projection.shifts[node];
    for (const mortar::Segment& segment : segmentation.segments)
      for (const int node : segmentation.outline.nodes(segment.slave))
        if (axisymmetric && node >= 0 &&
            segmentation.outline.points()[node].x < 1e-9 * segmentation.outline.curve(segment.slave).size())
          correction.shifts[node].x = 0;

    const std::vector<double> moves =
        region_moves(segmentation, correction.shifts, count(plan.tied_regions()));
    std::vector<mortar::MeshMotion::Source> sources;
    for (const mortar::Segment& segment : segmentation.segments) {
      const mortar::TiedRegion& tied_region = plan.tied_regions()[segment.tied_region];
      if (moves[segment.tied_region] == 0 || (!sources.empty() && sources.back().edge == segment.slave))
        continue;
      sources.push_back({segment.slave, tied_region.depth(moves[segment.tied_region])});
      if (tied_region.is_large(std::max(moves[segment.tied_region], tied_region.gap)))
        correction.layers[segmentation.outline.edges()[segment.slave].body] = true;
    }
    correction.mesh_motion = {slave_projection.outline, sources, correction.shifts, axisymmetric};
    carried = correction.mesh_motion.on_outline();
    double change = 0;
    for (int node = 0; node < nodes; ++node)
      if (!closer.moves(node)) change = std::max(change, norm(carried[node] - correction.shifts[node]));
    if (change <= 1e-4 * *std::max_element(moves.begin(), moves.end())) break;
  }
  return correction;
}

bool is_inverted(const Mesh& mesh, const Element& element, const int* nodes) {
  const auto jacobian = [&](const Shapes& shapes) {
    return CellPoint(shapes, mesh.points, nodes, element.size).jacobian;
  };
  double least = infinity;
  for (const Shapes& shapes : element.standard.points) least = std::min(least, jacobian(shapes));
  // The Jacobian is zero at a corner with a straight angle, so it may be slightly negative at a node.
  return !(least > 0) || std::any_of(element.at_nodes.begin(), element.at_nodes.end(),
                                     [&](const Shapes& shapes) { return jacobian(shapes) < -0.5 * least; });
}

double area(const std::vector<Vec2>& points, const Element& element, const int* nodes) {
  double sum = 0;
  for (const Shapes& shapes : element.standard.points)
    sum += shapes.weight * CellPoint(shapes, points, nodes, element.size).jacobian;
  return sum;
}

struct Distortion {
  double strain = 0;  // the relative change of a cell's area; infinite if the cell is inverted
  Vec2 location;
  int body = 0;
};

/// Returns the most distorted cell of all ranks. A change of area counts only in thin layers, where it is a
/// change of thickness. Collective.
Distortion worst_distortion(const Mesh& mesh, const std::vector<bool>& moved, const std::vector<Vec2>& before,
                            const std::vector<bool>& layers) {
  const auto is_milder = [](const Distortion& a, const Distortion& b) {
    return std::tie(a.strain, b.location.x, b.location.y) < std::tie(b.strain, a.location.x, a.location.y);
  };
  Distortion worst;
  for (const CellBlock& block : mesh.blocks) {
    const Element& element = Element::of(block);
    for (int c = 0; c < block.size(); ++c) {
      const int* cell = block.cell(c);
      const int* node = std::find_if(cell, cell + element.size, [&](int n) { return moved[n]; });
      if (node == cell + element.size) continue;
      Distortion distortion{0, mesh.points[*node], block.body};
      if (is_inverted(mesh, element, cell))
        distortion.strain = infinity;
      else if (layers[block.body])
        distortion.strain = std::abs(area(mesh.points, element, cell) / area(before, element, cell) - 1);
      worst = std::max(worst, distortion, is_milder);
    }
  }
  const std::vector<Distortion> all = mesh.communicator().gather_all(std::vector{worst});
  return *std::max_element(all.begin(), all.end(), is_milder);
}

/// Makes the shifts agree along seams, where bodies are parts of one mesh. All copies of a node take the
/// largest shift among them, and the other seam nodes are then interpolated from their masters.
void keep_seams_shut(const std::vector<SeamNode>& seam_nodes, std::vector<Vec2>& shifts) {
  for (const auto& [node, masters] : seam_nodes)
    if (Vec2& of_master = shifts[masters[0].column];
        masters.size() == 1 && norm(shifts[node]) > norm(of_master))
      of_master = shifts[node];
  for (const bool copies : {true, false}) {
    for (const auto& [node, masters] : seam_nodes) {
      if ((masters.size() == 1) != copies) continue;
      shifts[node] = {};
      for (const auto& [master, weight] : masters) shifts[node] += weight * shifts[master];
    }
  }
}

/// Returns the tie whose shift is largest relative to its distance from `location`.
int responsible_tie(const mortar::Segmentation& segmentation, const std::vector<Vec2>& shifts,
                    Vec2 location) {
  MORTISE_ASSERT(!segmentation.segments.empty(), "a mesh that has moved has a tie");
  const auto influence = [&](const mortar::Segment& segment) {
    const EdgeCurve& curve = segmentation.outline.curve(segment.slave);
    return norm(interpolate(segmentation.outline.nodes(segment.slave), shifts, 0.5)) /
           (norm(curve.at(0.5) - location) + curve.size());
  };
  return std::max_element(segmentation.segments.begin(), segmentation.segments.end(),
                          [&](const auto& a, const auto& b) { return influence(a) < influence(b); })
      ->tie;
}

/// Closing a gap may change a body's thickness by this fraction without a warning.
constexpr double most_change = 0.01;

/// Warns where closing a gap changes a body's cross-section: the slave grows by the gap, or moves by as much
/// if it is a thin layer. An overlap has a warning of its own, and so counts here only if the tie has an
/// interference.
void warn_of_changed_sections(const Problem& problem, const TiePlan& plan, Log& log) {
  for (const mortar::TiedRegion& tied_region : plan.tied_regions()) {
    const bool is_press_fit =
        tied_region.tie < count(problem.ties) && problem.ties[tied_region.tie].has_interference;
    const double change =
        (is_press_fit ? std::abs(tied_region.real_gap) : tied_region.real_gap) / tied_region.thickness;
    if (change <= most_change * (1 + 1e-6) || plan.open_ties()[tied_region.tie]) continue;
    const mortar::FacingPair& widest =
        *std::max_element(tied_region.facing_pairs.begin(), tied_region.facing_pairs.end(),
                          [](const auto& a, const auto& b) { return a.excess < b.excess; });
    const int body = plan.coarse_boundary().body(widest.slave);
    const std::string name = in_quotes(problem.bodies[body].name);
    const std::string effect =
        tied_region.depth(tied_region.gap) > tied_region.thickness
            ? fmt::format("moves the section of {} by {:.0f} % of its thickness", name, 100 * change)
            : fmt::format("changes the section of {} by {:.2g} %", name, 100 * change);
    log.warn(fmt::format("section {} {}", tied_region.tie, body),
             fmt::format(
                 "{}: closing the gap {} near {}; draw the sides flush, or keep the gap with the "
                 "tie's Normal stiffness and Shear stiffness, or with Mortar/Close gaps = false",
                 tie_location(problem, tied_region.tie, plan.names()[tied_region.tie]), effect,
                 to_text(plan.coarse_boundary().outline().curve(widest.slave).at(widest.on_slave.at(0.5)))));
  }
}

}  // namespace

void close_gaps(const Problem& problem, const TiePlan& plan, const mortar::SlaveProjection& slave_projection,
                const mortar::Segmentation& segmentation, const Joints& joints, Mesh& mesh, Log& log) {
  if (!has_gaps(segmentation)) return;
  MORTISE_ASSERT(count(slave_projection.shifts) == mesh.boundary_mesh.size(),
                 "the projection has a shift for each boundary mesh node");
  const GapCloser closer(make_interface(problem, segmentation, mesh.communicator()), joints.fixed,
                         problem.settings.mortar.dual, mesh.communicator());
  const Correction correction = correct_slaves(problem, plan, slave_projection, segmentation, closer);
  std::vector<Vec2> shifts = slave_projection.shifts;
  for (int node = 0; node < count(shifts); ++node) shifts[node] += correction.shifts[node];
  keep_seams_shut(joints.seam_nodes, shifts);
  std::vector<double> moves(plan.names().size());
  for (const mortar::Segment& segment : segmentation.segments)
    for (const int node : segmentation.outline.nodes(segment.slave))
      if (node >= 0) moves[segment.tie] = std::max(moves[segment.tie], norm(shifts[node]));

  const std::vector<bool>& layers = correction.layers;
  const std::vector<Vec2> before =
      std::count(layers.begin(), layers.end(), true) > 0 ? mesh.points : std::vector<Vec2>{};
  const std::vector<bool> moved = mesh.move_boundary(shifts, [&](int body, Vec2 point) {
    const Vec2 projected = slave_projection.mesh_motion.at(body, point);
    return projected + correction.mesh_motion.at(body, point + projected);
  });
  const Distortion distortion = worst_distortion(mesh, moved, before, layers);
  constexpr double most_strain = 0.3;
  if (distortion.strain > most_strain) {
    const int tie = responsible_tie(segmentation, shifts, distortion.location);
    const std::string location = tie_location(problem, tie, plan.names()[tie]);
    const char* cure = "mesh the master side finer, swap the sides, or set Mortar/Close gaps = false";
    if (distortion.strain == infinity)
      refuse(location,
             fmt::format("closing the gap moves nodes by up to {:.3g} and would invert the cell at {}; {}",
                         moves[tie], to_text(distortion.location), cure));
    log.warn("thickness " + problem.bodies[distortion.body].name,
             fmt::format("{}: closing the gap changes the thickness of {} by {:.0f} % near {}; {}", location,
                         in_quotes(problem.bodies[distortion.body].name), 100 * distortion.strain,
                         to_text(distortion.location), cure));
  }
  warn_of_changed_sections(problem, plan, log);
  const auto largest = std::max_element(moves.begin(), moves.end());
  log.print(fmt::format("  closed gaps: the largest move is {:.3g}, in tie {}", *largest,
                        plan.names()[largest - moves.begin()]));
}

}  // namespace mortise

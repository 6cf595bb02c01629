#include "mortise/constraints/tie_constraints.h"

namespace mortise {
namespace {

/// A quadrature point of the integral of a tie's interference against one multiplier function.
struct Sample {
  int tie = 0;
  Vec2 point;
  double weight = 0;
};

/// Collective: adds the integral of the interference to each equation that has samples, as a prescribed
/// auxiliary DoF of the size of a displacement. Every rank can evaluate all those DoFs.
void add_interferences(const std::map<int, std::vector<Sample>>& by_equation, const WorkSplit& work_split,
                       ElasticConstraints& constraints) {
  Rows<Sample> own;
  for (const auto& [equation, unscaled] : by_equation) {
    std::vector<Sample> samples = unscaled;
    const double size = largest_magnitude(constraints.equations[equation].row);
    for (Sample& sample : samples) sample.weight /= size;
    own.add_row(samples);
  }
  const Rows<Sample> all = work_split.join(std::move(own));
  std::vector<int> dofs(all.size());
  for (int k = 0; k < all.size(); ++k) {
    dofs[k] = constraints.add_prescribed_dof([samples = all[k].copy()](const LoadStep& step) {
      double sum = 0;
      for (const Sample& sample : samples)
        sum += sample.weight * step.interferences[sample.tie](sample.point);
      return sum;
    });
  }
  int next = work_split.first_in_join(count(by_equation));
  for (const auto& entry : by_equation) {
    SparseRow& row = constraints.equations[entry.first].row;
    row.push_back({dofs[next++], largest_magnitude(row)});
  }
}

}  // namespace

TieConstraints::TieConstraints(const Problem& problem, const mortar::Interface& interface,
                               const std::vector<Vec2>& points, const TieMatrices& ties,
                               const BodyModulus& modulus, ElasticConstraints& constraints)
    : problem_(problem), interface_(interface), points_(points) {
  MORTISE_ASSERT(constraints.equations.empty(),
                 "the ties come first, so an equation has its multiplier's index");
  for (int k = 0; k < 3 && problem.unit_cell; ++k)
    mean_strain_[k] =
        constraints.add_prescribed_dof([k](const LoadStep& step) { return step.mean_strain[k]; });
  for (int direction = 0; direction < 2; ++direction)
    jumps_[direction] = make_jump(ties.fixed(), direction, modulus, constraints);
  for (int axis = 0; axis < 2; ++axis) add_equations(ties, axis, constraints);
}

const Tie* TieConstraints::section_of(const mortar::Segment& segment) const {
  return segment.tie < count(problem_.ties) ? &problem_.ties[segment.tie] : nullptr;
}

Vec2 TieConstraints::slave_axis(int segment, double t, int direction) const {
  const Vec2 normal = interface_.outline.curve(interface_.segments[segment].slave).normal(t);
  return direction == 0 ? normal : turned_left(normal);
}

std::optional<std::array<Vec2, 3>> TieConstraints::strain_jumps(int segment) const {
  const auto& placement = interface_.traits_of(interface_.segments[segment]).placement;
  if (!problem_.unit_cell || !placement) return std::nullopt;
  const auto [x, y] = placement->shift;
  return std::array<Vec2, 3>{{{x, 0}, {0, y}, {y / 2, x / 2}}};
}

/// The two sides are joined as if by rigid links across the gap, which turn with the mean rotation of the two
/// surfaces. So a rigid rotation strains nothing, and each surface takes half the moment of the traction
/// times the gap.
SparseRow TieConstraints::gap_rotation(int segment, const mortar::TiePoint& point, Vec2 direction) const {
  const mortar::Segment& sides = interface_.segments[segment];
  if (!interface_.traits_of(sides).spans_gap) return {};
  const std::array nodes{interface_.outline.nodes(sides.slave), interface_.outline.nodes(sides.master)};
  const Vec2 gap = interpolate(nodes[0], points_, point.t) - interpolate(nodes[1], points_, point.master_t);
  SparseRow row;
  for (int side = 0; side < 2; ++side) {
    const double t = side == 0 ? point.t : point.master_t;
    const Vec2 tangent = EdgeCurve(nodes[side], points_).tangent(t);
    const int size = node_count(nodes[side]);
    const std::array slopes =
        size == 2 ? std::array{-1.0, 1.0, 0.0} : std::array{4 * t - 3, 4 * t - 1, 4 - 8 * t};
    for (int k = 0; k < size; ++k)
      add_along(row, nodes[side][k], turned_left(tangent),
                dot(turned_left(gap), direction) * slopes[k] / (2 * dot(tangent, tangent)));
  }
  return row;
}

/// The jump in a direction has the basis functions of the multipliers in that direction, so that it can
/// relieve all of them. A roller on such a tie acts along the tangent (see Joints), so it removes only a
/// tangential function.
JumpBasis TieConstraints::make_jump(const FixedDirections& fixed, int direction, const BodyModulus& modulus,
                                    ElasticConstraints& constraints) const {
  if (std::none_of(problem_.ties.begin(), problem_.ties.end(),
                   [&](const Tie& tie) { return tie.stiffness[direction]; }))
    return JumpBasis(interface_.segments.size());
  std::vector<bool> is_fixed;
  for (int node = 0; node < count(fixed.along[0]); ++node)
    is_fixed.push_back(direction == 0 ? fixed.along[0][node] && fixed.along[1][node]
                                      : fixed.along[0][node] || fixed.along[1][node]);
  const auto law_of = [&](const mortar::Segment& segment) -> std::optional<JumpLaw> {
    const Tie* tie = section_of(segment);
    if (tie == nullptr || !tie->stiffness[direction]) return std::nullopt;
    return JumpLaw{*tie->stiffness[direction], modulus(interface_.outline.edges()[segment.slave].body),
                   2 * segment.tie + direction, direction == 0};
  };
  return add_jump_dofs(interface_, make_multipliers(interface_, is_fixed, problem_.settings.mortar.dual),
                       law_of, constraints);
}

/// The equations begin as those of a plain tie, D d_S - M d_M = 0, and each special tie then adds its
/// terms.
void TieConstraints::add_equations(const TieMatrices& ties, int axis, ElasticConstraints& constraints) const {
  add_mortar_equations(interface_, ties.along(axis), axis, constraints,
                       [&](int multiplier, int /*node*/) { return ties.direction(axis, multiplier); });
  std::map<int, std::vector<Sample>> samples;  // by equation
  for (int s = 0; s < count(interface_.segments); ++s) {
    const mortar::Segment& segment = interface_.segments[s];
    const mortar::TieTraits& traits = interface_.traits_of(segment);
    if (!traits.special) continue;
    const EdgeNodes& master = interface_.outline.nodes(segment.master);
    const Tie* tie = section_of(segment);
    const auto strains = strain_jumps(s);
    for (const mortar::Piece& piece : ties.along(axis).space.pieces[s]) {
      const int equation = ties.index(axis, piece.multiplier);
      SparseRow& row = constraints.equations[equation].row;
      const Vec2 along = ties.direction(axis, piece.multiplier);
      const Vec2 turned_part = traits.placement ? traits.placement->turn_back(along) - along : Vec2{};
      for (const mortar::TiePoint& point : interface_.points[s]) {
        const double weight = piece.shape(point.t) * point.area;
        const auto shapes = edge_shapes(node_count(master), point.master_t);
        for (int k = 0; k < node_count(master); ++k)
          add_along(row, master[k], turned_part, -weight * shapes[k]);
        for (int direction = 0; direction < 2; ++direction)
          for (const auto& [dof, shape] : jumps_[direction][s])
            row.push_back({dof, -weight * shape(point.t) * dot(slave_axis(s, point.t, direction), along)});
        add_scaled(row, -weight, gap_rotation(s, point, along));
        for (int k = 0; k < 3 && strains; ++k)
          row.push_back({mean_strain_[k], -weight * dot((*strains)[k], along)});
        if (tie != nullptr && tie->has_interference)
          samples[equation].push_back({segment.tie, interface_.outline.curve(segment.slave).at(point.t),
                                       weight * dot(slave_axis(s, point.t, 0), along)});
      }
      compress(row);
    }
  }
  add_interferences(samples, interface_.work_split, constraints);
}

Vec2 TieConstraints::solved_jump(int segment, double t, const std::vector<Vec2>& displacements) const {
  Vec2 sum;
  for (int direction = 0; direction < 2; ++direction)
    for (const auto& [dof, shape] : jumps_[direction][segment])
      sum[direction] += shape(t) * dof_value(displacements, dof);
  return sum;
}

Vec2 TieConstraints::jump(const LoadStep& step, int segment, const mortar::TiePoint& point,
                          const std::vector<Vec2>& displacements) const {
  if (!interface_.traits_of(interface_.segments[segment]).special) return {};
  const double t = point.t;
  Vec2 local = solved_jump(segment, t, displacements);
  if (const int tie = interface_.segments[segment].tie; tie < count(step.interferences))
    local.x -= step.interferences[tie](interface_.outline.curve(interface_.segments[segment].slave).at(t));
  Vec2 sum = local.x * slave_axis(segment, t, 0) + local.y * slave_axis(segment, t, 1);
  for (int c = 0; c < 2; ++c)
    for (const auto& [dof, weight] : gap_rotation(segment, point, axes[c]))
      sum[c] += weight * dof_value(displacements, dof);
  if (const auto strains = strain_jumps(segment))
    for (int k = 0; k < 3; ++k) sum += step.mean_strain[k] * (*strains)[k];
  return sum;
}

}  // namespace mortise

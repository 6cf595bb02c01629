#include "mortise/output/report/marks.h"

#include <map>

#include "mortise/mesh/node_bodies.h"
#include "mortise/output/report/contact_states.h"

namespace mortise {
namespace {

using Layer = Mark::Layer;
using Line = std::vector<Mark::Point>;

/// Returns the boundary nodes along the flagged edges. Edges that follow each other share a line.
std::vector<std::vector<int>> edge_lines(const BoundaryMesh& boundary_mesh, const std::vector<bool>& flags) {
  std::multimap<int, int> starting_at;  // the flagged edges that no line has yet, by their first node
  for (int e = 0; e < count(flags); ++e)
    if (flags[e]) starting_at.emplace(boundary_mesh.edges[e].nodes[0], e);
  std::vector<std::vector<int>> lines;
  while (!starting_at.empty()) {
    std::vector<int>& line = lines.emplace_back(1, starting_at.begin()->first);
    while (const auto next = starting_at.extract(line.back())) {
      const EdgeNodes& nodes = boundary_mesh.edges[next.mapped()].nodes;
      if (nodes[2] >= 0) line.push_back(nodes[2]);
      line.push_back(nodes[1]);
    }
  }
  return lines;
}

/// Drops the points of a mark's lines that are closer together than `spacing`, unless the line turns there.
/// Of very many lines only an even selection is kept.
void thin(double spacing, Mark& mark) {
  constexpr std::size_t most_points = 30000;
  std::size_t total = 0;
  for (Line& line : mark.lines) {
    Line kept;
    for (int i = 0; i < count(line); ++i) {
      const Vec2 point = line[i].position;
      if (i == 0 || i + 1 == count(line) || norm(point - kept.back().position) >= spacing ||
          std::abs(angle_between(point - line[i - 1].position, line[i + 1].position - point)) > radians(30))
        kept.push_back(line[i]);
    }
    total += kept.size();
    line = std::move(kept);
  }
  const std::size_t stride = total / most_points + 1;
  std::vector<Line> selection;
  for (std::size_t k = 0; k < mark.lines.size(); k += stride) selection.push_back(std::move(mark.lines[k]));
  mark.lines = std::move(selection);
}

class Marker {
 public:
  Marker(const StepSource& source, const DrawnMesh& mesh, const std::vector<Vec2>& displacements,
         const PressFitOffsets& offsets)
      : source_(source),
        problem_(source.model.problem),
        boundary_mesh_(source.model.mesh.boundary_mesh),
        mesh_(mesh),
        displacements_(displacements),
        offsets_(offsets),
        bodies_(boundary_node_bodies(boundary_mesh_)) {
    Box box;
    for (const Vec2 point : boundary_mesh_.points) box.add(point);
    symbol_spacing_ = box.diameter() / 45;
  }

  std::vector<Mark> mark() {
    const Model& model = source_.model;
    add_joints(source_.ties);
    if (source_.solution != nullptr) {
      add_joints(trace_couplings(model, source_.solution));
      add_contacts(source_.fields->contacts);
      add_bolts();
      for (const auto& [factor, term] : source_.solution->solved_terms()) {
        add_supports(*term);
        add_loads(factor, *term);
      }
    } else {
      add_contacts(trace_contacts(model, nullptr));
    }
    if (source_.heat != nullptr) add_heat_conditions(*source_.heat);
    add_probes_and_paths();
    add_body_names();

    std::vector<Mark> marks;
    for (auto& [order, mark] : marks_) {
      if (mark.shape == Mark::Shape::arrow) scale_arrows(mark);
      if (mark.shape != Mark::Shape::text) thin(mesh_.spacing, mark);
      marks.push_back(std::move(mark));
    }
    return marks;
  }

 private:
  /// Returns the mark of a style. Marks are drawn in the order of their shapes, and then of their styles.
  Mark& mark_of(Layer layer, Mark::Shape shape, const std::string& style, const std::string& name = "") {
    return marks_.try_emplace({shape, style}, Mark{layer, shape, style, name}).first->second;
  }

  [[nodiscard]] Mark::Point point_in(int body, Vec2 position, Vec2 displacement) const {
    return {position, displacement + offsets_.at(body, position)};
  }

  [[nodiscard]] Mark::Point at_node(int node) const {
    return point_in(bodies_[node], boundary_mesh_.points[node],
                    source_.solution != nullptr ? source_.solution->boundary_displacements[node] : Vec2{});
  }

  [[nodiscard]] Mark::Point on_edge(int e, double t) const {
    const BoundaryEdge& edge = boundary_mesh_.edges[e];
    return point_in(edge.body, boundary_mesh_.curve(e).at(t),
                    source_.solution != nullptr
                        ? interpolate(edge.nodes, source_.solution->boundary_displacements, t)
                        : Vec2{});
  }

  /// Returns a point that moves as the nearest drawn node does, of the bodies that have the name of `body`,
  /// or of any body if that is -1.
  [[nodiscard]] Mark::Point near(int body, Vec2 position) const {
    const int end = body < 0 ? count(problem_.bodies) : problem_.end_of_same_name(body);
    std::pair<double, int> nearest{infinity, -1};
    for (int node = 0; node < count(displacements_); ++node)
      if (const Vec2 arm = mesh_.points[node] - position;
          mesh_.bodies[node] >= body && mesh_.bodies[node] < end)
        nearest = std::min(nearest, {dot(arm, arm), node});
    return nearest.second < 0
               ? Mark::Point{position, {}}
               : point_in(mesh_.bodies[nearest.second], position, displacements_[nearest.second]);
  }

  /// Returns whether a symbol has room, and then takes it. Those of one `kind` keep their distance.
  bool take_room(Vec2 position, long kind) {
    const long column = std::lround(position.x / symbol_spacing_);
    const long row = std::lround(position.y / symbol_spacing_);
    for (int k = 0; k < 9; ++k)
      if (const auto other = taken_.find({column + k % 3 - 1, row + k / 3 - 1, kind});
          other != taken_.end() && norm(other->second - position) < 0.9 * symbol_spacing_)
        return false;
    return taken_.insert({{column, row, kind}, position}).second;
  }

  void add_text(Layer layer, const std::string& style, const Mark::Point& point, const std::string& text) {
    constexpr int most_texts = 300;
    Mark& mark = mark_of(layer, Mark::Shape::text, style);
    if (count(mark.texts) == most_texts || std::count(mark.texts.begin(), mark.texts.end(), text) > 0) return;
    mark.lines.push_back({point});
    mark.texts.push_back(text);
  }

  void add_joints(const std::vector<TieTrace>& traces) {
    constexpr std::array styles{"tie", "sliding", "compliant", "periodic", "coupling"};  // by JointKind
    for (const TieTrace& trace : traces) {
      const char* style = styles[static_cast<int>(trace.kind)];
      for (const TraceSample& sample : trace.samples) {
        std::vector<Line>& lines = mark_of(Layer::joints, Mark::Shape::line, style, style).lines;
        if (sample.starts_run || lines.empty()) lines.emplace_back();
        const bool is_reference_point = trace.kind == JointKind::coupling && sample.starts_run;
        lines.back().push_back(
            point_in(is_reference_point ? -1 : bodies_[sample.node], sample.position, sample.displacement));
      }
    }
  }

  void add_contacts(const std::vector<ContactTrace>& traces) {
    constexpr std::array styles{"open", "slip", "stick"};  // by NodeState
    for (const ContactTrace& trace : traces) {
      for (const Stretch& stretch : stretches(trace)) {
        const std::string state = state_style(stretch.state, problem_.has_friction()).name;
        Mark& mark = source_.solution == nullptr
                         ? mark_of(Layer::joints, Mark::Shape::rimmed, "contact", "contact")
                         : mark_of(Layer::joints, Mark::Shape::rimmed,
                                   styles[static_cast<int>(stretch.state)], state + " contact");
        Line& line = mark.lines.emplace_back();
        for (const Stretch::Point& point : stretch.points)
          line.push_back(point_in(bodies_[point.node], point.position, point.displacement));
      }
    }
  }

  void add_bolts() {
    for (const Bolt& bolt : problem_.bolts)
      mark_of(Layer::joints, Mark::Shape::rimmed, "bolt", "bolt cut")
          .lines.push_back({near(bolt.body, bolt.from), near(bolt.body, bolt.to)});
  }

  /// Adds triangles that point at supported nodes from outside the body, along each constrained direction.
  void add_supports(const Solution& solved) {
    const BoundaryMesh& own = solved.mesh.boundary_mesh;
    std::vector<Vec2> outward(own.size());
    for (int e = 0; e < count(own.edges); ++e)
      for (int k = 0; k < node_count(own.edges[e].nodes); ++k)
        outward[own.edges[e].nodes[k]] += own.curve(e).normal(0.5);
    std::map<int, Line> by_support;
    const auto add = [&](int support, int node, Vec2 axis, int kind) {
      if (!take_room(own.points[node], kind)) return;
      Mark::Point point = &own == &boundary_mesh_ ? at_node(node) : near(-1, own.points[node]);
      point.direction = (dot(outward[node], axis) > 0.1 ? 1 : -1) * axis;

      mark_of(Layer::mechanical, Mark::Shape::support, "support", "support, along the direction it holds")
          .lines.push_back({point});
      if (norm(outward[node]) > 0) point.direction = unit(outward[node]);
      by_support[support].push_back(point);
    };
    for (int node = 0; node < own.size(); ++node)
      for (int c = 0; c < 2; ++c)
        if (const int support = solved.supports.support_at(node, c); support >= 0)
          add(support, node, axes[c], c);
    for (const InclinedDof& dof : solved.joints.inclined)
      add(dof.support, dof.node, dof.direction, 2 + dof.component);
    for (const auto& [support, points] : by_support)
      add_text(Layer::mechanical, "support-name", points[points.size() / 2],
               solved.step.supports[support].name);
  }

  /// Adds arrows for tractions, and longer ones for forces at points.
  void add_loads(double factor, const Solution& solved) {
    std::map<std::string, Line> by_name;
    const auto add = [&](const char* style, const std::string& name, Mark::Point point, Vec2 force) {
      if (!(norm(factor * force) > 0)) return;
      point.direction = factor * force;
      mark_of(Layer::mechanical, Mark::Shape::arrow, style, style).lines.push_back({point});
      by_name[name].push_back(point);
    };
    const std::vector<Load>& loads = solved.step.loads;
    constexpr int first_kind = 4;  // after those of the supports
    for (int e = 0; e < count(boundary_mesh_.edges); ++e)
      for (const auto& [load, part] : solved.loads.on_edge(e))
        for (const int q : {2, 0, 4})
          if (const double t = part.parameter(line_quadrature[q]);
              take_room(boundary_mesh_.curve(e).at(t), first_kind + load)) {
            const EdgeCurve curve = solved.mesh.boundary_mesh.curve(e);
            const Vec2 traction = load_traction(loads[load], curve, t);
            Mark::Point point = on_edge(e, t);
            point.is_tail = factor * dot(traction, curve.normal(t)) > 0.01 * norm(factor * traction);
            add("traction", loads[load].name, point, traction);
          }
    for (const Load& load : loads) {
      if (load.point)
        add("force", load.name, near(load.point->body, load.point->point), load.force(load.point->point));
      for (int k = 0; load.node_forces && k < count(*load.node_forces); ++k)
        if (const auto& [node, force] = (*load.node_forces)[k];
            take_room(problem_.shared_mesh->mesh.points[node], -1))
          add("force", load.name, near(-1, problem_.shared_mesh->mesh.points[node]), force);
    }
    for (int k = 0; k < count(problem_.couplings); ++k) {
      const auto& dofs = source_.solution->constraints->reference_points[k].dofs;
      const std::vector<Vec2>& moved = source_.solution->boundary_displacements;
      const Mark::Point point{problem_.couplings[k].point,
                              {dof_value(moved, dofs[0]), dof_value(moved, dofs[1])}};
      const auto [fx, fy, moment] = solved.step.coupling_loads[k].forces;
      add("force", problem_.couplings[k].name, point, {fx, fy});
      by_name.try_emplace(problem_.couplings[k].name, Line{point});
    }
    for (const auto& [name, points] : by_name) {
      Mark::Point point = points[points.size() / 2];
      if (norm(point.direction) > 0) point.direction = (point.is_tail ? 1 : -1) * unit(point.direction);
      add_text(Layer::mechanical, "load-name", point, name);
    }
  }

  static void scale_arrows(Mark& mark) {
    double longest = 0;
    for (const Line& line : mark.lines) longest = std::max(longest, norm(line[0].direction));
    for (Line& line : mark.lines)
      line[0].direction = std::max(norm(line[0].direction) / longest, 0.3) * unit(line[0].direction);
  }

  void add_heat_conditions(const HeatSolution& heat) {
    const auto add = [&](const std::vector<std::vector<int>>& lines, const char* style, const char* name) {
      for (const std::vector<int>& nodes : lines) {
        Line& line = mark_of(Layer::thermal, Mark::Shape::rimmed, style, name).lines.emplace_back();
        for (const int node : nodes) line.push_back(at_node(node));
      }
    };
    std::vector<bool> has_flux(boundary_mesh_.edges.size());
    std::vector<bool> has_film(has_flux.size());
    for (const HeatBoundary::Point& point : heat.boundary.points)
      (point.film != 0 ? has_film : has_flux)[point.edge] = true;
    add(edge_lines(boundary_mesh_, has_flux), "flux", "flux");
    add(edge_lines(boundary_mesh_, has_film), "film", "film");

    const std::vector<int>& fixed_by = heat.boundary.fixed_by;
    std::vector<bool> is_fixed(has_flux.size());
    std::vector<bool> is_on_fixed_edge(boundary_mesh_.size());
    for (int e = 0; e < count(is_fixed); ++e) {
      const EdgeNodes& nodes = boundary_mesh_.edges[e].nodes;
      is_fixed[e] = std::all_of(nodes.begin(), nodes.begin() + node_count(nodes),
                                [&](int node) { return fixed_by[node] >= 0; });
      for (int k = 0; k < node_count(nodes) && is_fixed[e]; ++k) is_on_fixed_edge[nodes[k]] = true;
    }
    std::vector<std::vector<int>> lines = edge_lines(boundary_mesh_, is_fixed);
    // A line without length is drawn as a dot.
    for (int node = 0; node < boundary_mesh_.size(); ++node)
      if (fixed_by[node] >= 0 && !is_on_fixed_edge[node]) lines.emplace_back(2, node);
    add(lines, "prescribed", "prescribed temperature");
  }

  void add_probes_and_paths() {
    constexpr int most_probes = 300;
    for (int k = 0; k < std::min(count(problem_.probes), most_probes); ++k) {
      const Probe& probe = problem_.probes[k];
      const auto found = source_.result.probes.find(probe.name);
      const Mark::Point point =
          found == source_.result.probes.end()
              ? near(probe.point.body, probe.point.point)
              : point_in(probe.point.body, probe.point.point, {found->second.ux, found->second.uy});
      mark_of(Layer::names, Mark::Shape::dot, "probe", "probe").lines.push_back({point});
      add_text(Layer::names, "probe-name", point, probe.name);
    }
    for (int p = 0; p < count(source_.paths); ++p) {
      std::vector<Line>& lines = mark_of(Layer::names, Mark::Shape::rimmed, "path", "path").lines;
      const std::vector<PathSample>& samples = source_.paths[p].samples;
      const int stride = count(samples) / 200 + 1;
      for (int k = 0; k < count(samples); ++k) {
        const PathSample& sample = samples[k];
        const bool starts = k == 0 || samples[k - 1].run != sample.run;
        if (starts) lines.emplace_back();
        if (starts || k % stride == 0 || k + 1 == count(samples) || samples[k + 1].run != sample.run)
          lines.back().push_back(
              point_in(sample.body, sample.position, {sample.values.ux, sample.values.uy}));
      }
      add_text(Layer::names, "probe-name", lines.back().back(), problem_.paths[p].name);
    }
  }

  /// Puts each name in the middle of the widest part of its body at half its height.
  void add_body_names() {
    const std::vector<BoundaryEdge>& edges = boundary_mesh_.edges;
    for (int first = 0, end = 0; first < count(edges); first = end) {
      Box box;
      for (; end < count(edges) && edges[end].body == edges[first].body; ++end)
        box.add(boundary_mesh_.points[edges[end].nodes[0]]);
      Line crossings;
      for (int e = first; e < end; ++e) {
        const double from = boundary_mesh_.points[edges[e].nodes[0]].y - box.center().y;
        const double to = boundary_mesh_.points[edges[e].nodes[1]].y - box.center().y;
        if (!edges[e].interior && (from > 0) != (to > 0)) crossings.push_back(on_edge(e, from / (from - to)));
      }
      std::sort(crossings.begin(), crossings.end(),
                [](const auto& a, const auto& b) { return a.position.x < b.position.x; });
      if (crossings.size() < 2) continue;
      const auto width = [&](int k) { return crossings[k + 1].position.x - crossings[k].position.x; };
      int widest = 0;
      for (int k = 2; k + 1 < count(crossings); k += 2)
        if (width(k) > 1.01 * width(widest)) widest = k;
      const Vec2 middle = 0.5 * (crossings[widest].position + crossings[widest + 1].position);
      // A search for the nearest node is too slow for very many bodies, and their outlines bend little.
      add_text(Layer::names, "body-name",
               problem_.bodies.size() < 50 ? near(edges[first].body, middle)
                                           : Mark::Point{middle, 0.5 * (crossings[widest].displacement +
                                                                        crossings[widest + 1].displacement)},
               problem_.bodies[edges[first].body].name);
    }
  }

  const StepSource& source_;
  const Problem& problem_;
  const BoundaryMesh& boundary_mesh_;
  const DrawnMesh& mesh_;
  const std::vector<Vec2>& displacements_;  // by drawn node, or empty
  const PressFitOffsets& offsets_;
  std::vector<int> bodies_;  // by boundary node
  double symbol_spacing_ = 0;
  std::map<std::array<long, 3>, Vec2> taken_;  // the symbols, by their square of a grid and their kind
  std::map<std::pair<Mark::Shape, std::string>, Mark> marks_;
};

}  // namespace

std::vector<Mark> mark_model(const StepSource& source, const DrawnMesh& mesh,
                             const std::vector<Vec2>& displacements, const PressFitOffsets& offsets) {
  return Marker(source, mesh, displacements, offsets).mark();
}

Mark mark_outlines(const BoundaryMesh& boundary_mesh, const DrawnMesh& mesh) {
  std::vector<bool> flags;
  for (const BoundaryEdge& edge : boundary_mesh.edges) flags.push_back(!edge.interior);
  Mark mark{Layer::joints, Mark::Shape::line, "outline", "undeformed outline"};
  for (const std::vector<int>& nodes : edge_lines(boundary_mesh, flags)) {
    Line& line = mark.lines.emplace_back();
    for (const int node : nodes) line.push_back({boundary_mesh.points[node], {}});
  }
  thin(mesh.spacing, mark);
  return mark;
}

}  // namespace mortise

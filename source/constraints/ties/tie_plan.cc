#include "mortise/constraints/ties/tie_plan.h"

#include <set>

#include <fmt/format.h>

namespace mortise {
namespace {

/// Gives a source edge the curve on which refinement puts the coarse edge's nodes.
void set_curve(mortar::SourceEdge& source, const CoarseMesh& mesh, const CoarseEdge& edge) {
  source.curve = curve_of(mesh, edge);
  if (source.curve) source.exact = mesh.pole || mesh.bulges.at(edge_key(edge.from, edge.to)).size() > 1;
}

/// Summarizes the Dirichlet conditions of supports and couplings for each piece. An inclined support counts
/// for the coordinate direction that is nearest to it.
std::vector<mortar::Restraint> restraints_of(const Problem& problem, const LoadStep& step,
                                             const Bodies& bodies, const BoundaryMesh& boundary_mesh,
                                             const Supports& supports) {
  const std::vector<int> firsts = first_pieces(problem, bodies);
  std::vector<mortar::Restraint> restraints(firsts.back(), {{}, problem.depth.axisymmetric});
  for (int s = 0; s < count(step.supports); ++s)
    for (const auto& [node, body, cell] : supports.nodes(s))
      for (int c = 0; c < 2; ++c)
        if (step.supports[s].displacement.components[c].given())
          restraints[firsts[body] + bodies.coarse(body).piece(cell)].dirichlet[c].add(
              boundary_mesh.points[node]);
  const auto constrain_edges = [&](const std::vector<int>& edges, const auto& constrains) {
    for (const int e : edges) {
      const BoundaryEdge& edge = boundary_mesh.edges[e];
      const CoarseMesh& mesh = bodies.coarse(edge.body);
      const EdgeCurve curve(edge.nodes, boundary_mesh.points);
      for (int c = 0; c < 2; ++c)
        for (const double t : {0, 1})
          if (constrains(c, curve.normal(t)))
            restraints[firsts[edge.body] + mesh.piece(mesh.edges[edge.coarse_edge].cell)].dirichlet[c].add(
                curve.at(t));
    }
  };
  for (int s = 0; s < count(step.supports); ++s) {
    const auto& inclined = step.supports[s].inclined.components;
    constrain_edges(supports.edges(s), [&](int c, Vec2 normal) {
      return inclined[std::abs(normal[c]) > 0.7071 ? 0 : 1].given();
    });
  }
  Diagnostics reported_later;
  for (int k = 0; k < count(problem.couplings); ++k)
    reported_later.attempt([&] {
      constrain_edges(bodies.select(problem.couplings[k].boundary, boundary_mesh).edges, [&](int c, Vec2) {
        return step.coupling_loads[k].prescribed_displacements[c].has_value();
      });
    });
  return restraints;
}

/// Returns the name "slave-master" for a found tie, with a number if that is taken, and adds it to `taken`.
std::string found_name(const Problem& problem, const mortar::FoundTie& found, std::set<std::string>& taken) {
  const std::string stem =
      problem.bodies[found.slave_body].name + "-" + problem.bodies[found.master_body].name;
  std::string name = stem;
  for (int number = 2; !taken.insert(name).second; ++number) name = fmt::format("{}-{}", stem, number);
  return name;
}

}  // namespace

std::vector<int> outline_edges(const Selection& side, const Bodies& bodies,
                               const BoundaryMesh& boundary_mesh) {
  const Selected selected = bodies.select(side, boundary_mesh);
  const bool interior = std::any_of(selected.edges.begin(), selected.edges.end(),
                                    [&](int e) { return boundary_mesh.edges[e].interior; });
  if (interior || (selected.edges.empty() && !selected.nodes.empty()))
    refuse(side.location, fmt::format("it names {}, and only outlines can be tied; name edges of the outline",
                                      interior ? "edges inside a body" : "points"));
  return selected.edges;
}

bool has_whole_outline(const Tie& tie) {
  const auto is_whole = [](const BoundaryName& part) { return part.boundary.empty(); };
  return std::any_of(tie.slave.parts.begin(), tie.slave.parts.end(), is_whole) ||
         std::any_of(tie.master.parts.begin(), tie.master.parts.end(), is_whole);
}

std::vector<int> first_pieces(const Problem& problem, const Bodies& bodies) {
  std::vector<int> counts(problem.bodies.size());
  for (int b = 0; b < count(counts); ++b) counts[b] = bodies.coarse(b).piece_count;
  return running_totals(counts);
}

TiePlan::TiePlan(const Problem& problem, const LoadStep& step, const Bodies& bodies,
                 const BoundaryMesh& first, const Supports& supports, Diagnostics& diagnostics,
                 const Communicator& communicator)
    : coarse_boundary_(make_coarse_boundary(problem, bodies, first, diagnostics, communicator)) {
  for (int t = 0; t < count(problem.ties); ++t) {
    sides_.push_back(make_sides(bodies, problem.ties[t], kept_[t]));
    names_.push_back(problem.ties[t].name);
  }
  std::optional<mortar::Search> search;
  diagnostics.attempt([&] { outline_edges(problem.settings.mortar.find_except, bodies, first); });
  std::vector<Bodies::Item> excepted_edges;
  for (const auto& named : bodies.edges_by_name(problem.settings.mortar.find_except))
    append(excepted_edges, named);
  for (const Contact& contact : problem.contacts)
    for (const Selection* side : {&contact.slave, &contact.master})
      for (const auto& named : bodies.edges_by_name(*side)) append(excepted_edges, named);
  for (const auto& twins : bodies.seam_twins()) excepted_edges.push_back(twins.first);
  excepted_edges_ = coarse_boundary_edges(excepted_edges);
  if (problem.settings.mortar.find_ties)
    search = {problem.settings.mortar.find_tolerance, excepted_edges_,
              restraints_of(problem, step, bodies, first, supports)};
  pairing_ = pair_edges(coarse_boundary_, sides_, search);
  tied_regions_ = make_tied_regions(coarse_boundary_, pairing_.facing_pairs);
  std::set<std::string> taken(names_.begin(), names_.end());
  for (const mortar::FoundTie& found : pairing_.found) names_.push_back(found_name(problem, found, taken));
  open_ties_.resize(names_.size());
  for (const mortar::TiedRegion& tied_region : tied_regions_) {
    // Springs stand for a layer, such as glue, that fills the gap. So their tie keeps it open.
    const Tie* tie = tied_region.tie < count(problem.ties) ? &problem.ties[tied_region.tie] : nullptr;
    const bool is_layer =
        tie != nullptr && !tie->adjusted && (tie->stiffness[0] > 0.0 || tie->stiffness[1] > 0.0);
    if (problem.settings.mortar.close_gaps ? is_layer && tied_region.real_gap > 0 : tied_region.real_gap != 0)
      open_ties_[tied_region.tie] = true;
  }
}

double TiePlan::facet_depth(const BoundaryEdge& edge) const {
  double depth = 0;
  for (const int e : coarse_boundary_edges({{edge.body, edge.coarse_edge}}))
    depth = std::max(depth, coarse_boundary_.edge(e).uncertainty());
  return depth;
}

mortar::CoarseBoundary TiePlan::make_coarse_boundary(const Problem& problem, const Bodies& bodies,
                                                     const BoundaryMesh& first, Diagnostics& diagnostics,
                                                     const Communicator& communicator) {
  const bool is_needed = problem.settings.mortar.find_ties || !problem.ties.empty() || problem.unit_cell ||
                         problem.bodies.size() > 1;
  const std::vector<int> pieces = first_pieces(problem, bodies);
  std::vector<Vec2> vertices;
  std::vector<mortar::SourceEdge> sources;
  sources.reserve(first.edges.size());
  for (int b = 0; b < count(problem.bodies); ++b) {
    const Body& body = problem.bodies[b];
    const CoarseMesh& mesh = bodies.coarse(b);
    std::vector<int> numbers(mesh.vertices.size(), -1);
    const auto number = [&](int vertex) {
      int& known = numbers[mesh.stored_vertices.position(vertex)];
      if (known >= 0) return known;
      vertices.push_back(mesh.vertex(vertex));
      return known = count(vertices) - 1;
    };
    sources_.emplace_back(mesh.edges.size(), -1);
    for (int e = 0; e < count(mesh.edges) && is_needed; ++e) {
      const CoarseEdge& edge = mesh.edges[e];
      if (edge.interior) continue;
      sources_[b][e] = count(sources);
      mortar::SourceEdge& source = sources.emplace_back();
      source.from = number(edge.from);
      source.to = number(edge.to);
      source.body = b;
      source.piece = pieces[b] + mesh.piece(edge.cell);
      source.exact = std::holds_alternative<Shape>(body.geometry);
      source.degree = body.degree;
      source.divisions = std::pow(2, problem.settings.refinement.initial + body.refinements);
      set_curve(source, mesh, edge);
    }
  }

  kept_.resize(problem.ties.size());
  for (int t = 0; t < count(problem.ties); ++t) {
    if (problem.ties[t].placement) continue;
    std::vector<int> slave_edges;
    diagnostics.attempt([&] { slave_edges = outline_edges(problem.ties[t].slave, bodies, first); });
    if (!diagnostics.attempt([&] { outline_edges(problem.ties[t].master, bodies, first); })) continue;
    std::vector<mortar::Origin>& kept = kept_[t];
    for (const int e : slave_edges) {
      const BoundaryEdge& edge = first.edges[e];
      const int source = sources_[edge.body][edge.coarse_edge];
      if (kept.empty() || kept.back().source != source || kept.back().span.to != edge.from)
        kept.push_back({source, {edge.from, edge.to}});
      kept.back().span.to = edge.to;
    }
    for (const auto& [source, span] : kept) append(sources[source].breaks, {span.from, span.to});
  }
  return {vertices, sources, communicator.work_split()};
}

mortar::TieSides TiePlan::make_sides(const Bodies& bodies, const Tie& tie,
                                     const std::vector<mortar::Origin>& kept) const {
  if (kept.empty()) return {};
  mortar::TieSides sides{{}, coarse_boundary_edges(bodies, tie.master), tie.tolerance, {}};
  for (const auto& [source, span] : kept)
    for (int e = coarse_boundary_.first_edge(source); e < coarse_boundary_.first_edge(source + 1); ++e)
      if (coarse_boundary_.edge(e).span.from >= span.from && coarse_boundary_.edge(e).span.to <= span.to)
        sides.slave.push_back(e);
  const std::vector<int> named = coarse_boundary_edges(bodies, tie.slave);
  std::set_difference(named.begin(), named.end(), sides.slave.begin(), sides.slave.end(),
                      std::back_inserter(sides.left_out));
  return sides;
}

std::vector<int> TiePlan::coarse_boundary_edges(const std::vector<Bodies::Item>& coarse_edges) const {
  std::vector<int> edges;
  for (const auto& [body, coarse_edge] : coarse_edges)
    if (const int source = sources_[body][coarse_edge]; source >= 0)
      for (int e = coarse_boundary_.first_edge(source); e < coarse_boundary_.first_edge(source + 1); ++e)
        edges.push_back(e);
  sort_unique(edges);
  return edges;
}

std::vector<int> TiePlan::coarse_boundary_edges(const Bodies& bodies, const Selection& selection) const {
  std::vector<Bodies::Item> all;
  for (const std::vector<Bodies::Item>& part : bodies.edges_by_name(selection)) append(all, part);
  return coarse_boundary_edges(all);
}

mortar::EdgeOrigins TiePlan::edge_origins(const BoundaryMesh& boundary_mesh) const {
  std::vector<mortar::Origin> origins;
  origins.reserve(boundary_mesh.edges.size());
  for (const BoundaryEdge& edge : boundary_mesh.edges)
    origins.push_back({sources_[edge.body][edge.coarse_edge], {edge.from, edge.to}});
  return mortar::EdgeOrigins(std::move(origins));
}

}  // namespace mortise

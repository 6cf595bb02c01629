#include "mortise/constraints/ties/tie_setup.h"

#include "mortise/base/assertion.h"
#include "mortise/constraints/ties/periodic_ties.h"
#include "mortise/mortar/integration/tie_measures.h"

namespace mortise {
namespace {

mortar::Outline outline_of(const BoundaryMesh& boundary_mesh) {
  std::vector<mortar::Edge> edges;
  edges.reserve(boundary_mesh.edges.size());
  for (const BoundaryEdge& edge : boundary_mesh.edges)
    edges.push_back({edge.nodes, edge.body, edge.interior});
  return {boundary_mesh.points, std::move(edges)};
}

std::vector<mortar::TieTraits> tie_traits(const Problem& problem, const TiePlan& plan) {
  std::vector<mortar::TieTraits> traits;
  for (const Tie& tie : problem.ties) traits.push_back({!tie.is_plain(), tie.has_jump(), tie.placement});
  traits.resize(plan.names().size());
  for (int t = 0; t < count(traits); ++t)
    if (plan.open_ties()[t]) traits[t].special = traits[t].spans_gap = true;
  for (const mortar::TiedRegion& tied_region : plan.tied_regions())
    traits[tied_region.tie].on_coating |= tied_region.on_coating;
  return traits;
}

/// Sets TieTraits::resolves_facets, which depends on the mesh.
void compare_sides_of_coatings(mortar::Segmentation& segmentation) {
  std::vector<mortar::TieTraits>& traits = segmentation.traits;
  if (std::none_of(traits.begin(), traits.end(), [](const auto& tie) { return tie.on_coating; })) return;
  const std::vector<mortar::TieMeasures> measures = measure_ties(segmentation);
  for (int t = 0; t < count(traits); ++t)
    traits[t].resolves_facets =
        traits[t].on_coating && measures[t].slave_nodes > measures[t].master_nodes + 0.5;
}

void sort_along_slaves(std::vector<mortar::Segment>& segments) {
  std::stable_sort(segments.begin(), segments.end(), [](const auto& a, const auto& b) {
    return std::tie(a.slave, a.from) < std::tie(b.slave, b.from);
  });
}

}  // namespace

mortar::SlaveProjection project_tie_slaves(const Problem& problem, const TiePlan& plan,
                                           const BoundaryMesh& boundary_mesh) {
  return project_slaves(plan.coarse_boundary(), plan.tied_regions(), plan.edge_origins(boundary_mesh),
                        outline_of(boundary_mesh), problem.depth.axisymmetric);
}

CutTies cut_ties(const Problem& problem, const TiePlan& plan, const BoundaryMesh& boundary_mesh,
                 const mortar::SlaveProjection& slave_projection) {
  MORTISE_ASSERT(count(slave_projection.shifts) == boundary_mesh.size(),
                 "the projection was made for this mesh");
  const WorkSplit& work_split = plan.coarse_boundary().work_split();
  const std::vector<mortar::Segment> own =
      segment_tied_regions(plan.tied_regions(), plan.edge_origins(boundary_mesh), slave_projection.outline,
                           slave_projection.shifts, work_split);
  CutTies ties{
      {slave_projection.unmoved, slave_projection.outline, work_split.join(own), tie_traits(problem, plan)},
      plan.names(),
      count(own)};
  compare_sides_of_coatings(ties.segmentation);
  return ties;
}

ClosingTies without_open_ties(const Problem& problem, const TiePlan& plan, const BoundaryMesh& boundary_mesh,
                              const mortar::Segmentation& touching) {
  MORTISE_ASSERT(touching.traits.size() == plan.open_ties().size(),
                 "the segments are those of the plan's ties");
  std::vector<mortar::TiedRegion> tied_regions;
  std::copy_if(plan.tied_regions().begin(), plan.tied_regions().end(), std::back_inserter(tied_regions),
               [&](const mortar::TiedRegion& tied_region) { return !plan.open_ties()[tied_region.tie]; });
  std::vector<mortar::Segment> segments;
  std::copy_if(touching.segments.begin(), touching.segments.end(), std::back_inserter(segments),
               [&](const mortar::Segment& segment) { return !plan.open_ties()[segment.tie]; });
  sort_along_slaves(segments);
  return {project_slaves(plan.coarse_boundary(), tied_regions, plan.edge_origins(boundary_mesh),
                         touching.outline, problem.depth.axisymmetric),
          {touching.outline, touching.projected, segments, touching.traits}};
}

std::optional<CutTies> add_periodic_ties(const Problem& problem, const Bodies& bodies, const TiePlan& plan,
                                         const BoundaryMesh& boundary_mesh, const CutTies& touching,
                                         Diagnostics& diagnostics) {
  const auto is_periodic = [](const Tie& tie) { return tie.placement.has_value(); };
  if (!problem.unit_cell && std::none_of(problem.ties.begin(), problem.ties.end(), is_periodic))
    return std::nullopt;
  std::vector<mortar::Segment> segments = touching.segmentation.segments;
  std::vector<mortar::TieTraits> traits = touching.segmentation.traits;
  std::vector<std::string> names = touching.names;
  const PeriodicCutter cutter{plan, boundary_mesh, touching.segmentation.projected, touching.segmentation};
  for (int t = 0; t < count(problem.ties); ++t)
    if (problem.ties[t].placement)
      diagnostics.attempt([&] { cutter.add_tie(problem.ties[t], t, bodies, segments); });
  if (problem.unit_cell) {
    diagnostics.attempt([&] {
      for (auto& [name, shift] : cutter.add_unit_cell(*problem.unit_cell, count(names), segments)) {
        while (std::count(names.begin(), names.end(), name) > 0) name += "'";
        names.push_back(name);
        traits.push_back({true, false, Placement{{1, 0}, shift}});
      }
    });
  }
  MORTISE_ASSERT(traits.size() == names.size(), "each tie has a name and traits");
  sort_along_slaves(segments);
  return CutTies{{touching.segmentation.outline, touching.segmentation.projected, segments, traits},
                 names,
                 touching.own_cuts};
}

mortar::Interface make_interface(const Problem& problem, const mortar::Segmentation& segmentation,
                                 const Communicator& communicator) {
  std::vector<Depth> depths;
  for (const Body& body : problem.bodies) depths.push_back(body.depth);
  return {segmentation, depths, communicator.work_split()};
}

}  // namespace mortise

#include "mortise/analysis/postprocess/tie_traces.h"

#include <map>
#include <set>

#include "mortise/analysis/postprocess/coating_traction.h"
#include "mortise/mortar/integration/retention.h"

namespace mortise {
namespace {

/// Samples node k of a slave edge. `segments` are those of one tie on that edge, in order.
TraceSample sample_node(const Model& model, const std::vector<int>& segments, int k, const Solution* solution,
                        const std::optional<CoatingTraction>& traction) {
  MORTISE_ASSERT(!segments.empty(), "the edge is tied");
  const mortar::Interface& interface = model.ties.interface;
  const int edge = interface.segments[segments[0]].slave;
  TraceSample sample;
  sample.node = interface.outline.nodes(edge)[k];
  sample.position = model.mesh.boundary_mesh.points[sample.node];
  if (solution == nullptr || !traction) return sample;
  // A node beyond the tied part shows the value at its end.
  const double t = edge_node_parameters[k];
  const int s = *std::find_if(segments.begin(), segments.end() - 1,
                              [&](int i) { return t <= interface.segments[i].to; });
  const Vec2 normal = unit(interface.outline.normal(edge, t));
  sample.displacement = solution->boundary_displacements[sample.node];
  const double tied_t = std::clamp(t, interface.segments[s].from, interface.segments[s].to);
  sample.lambda = traction->lambda(s, tied_t);
  const Vec2 jump = solution->sum([&](const Solution& term) {
    return term.constraints->ties.solved_jump(s, tied_t, term.boundary_displacements);
  });
  sample.opening = 0 - jump.x;
  sample.slip = jump.y;
  sample.normal_traction = -dot(sample.lambda, normal);
  sample.shear_traction = -cross(normal, sample.lambda);
  return sample;
}

JointKind kind_of(const Model& model, int tie) {
  const mortar::TieTraits& traits = model.ties.interface.traits[tie];
  if (traits.has_jump) return model.problem.ties[tie].slides() ? JointKind::sliding : JointKind::compliant;
  return traits.placement ? JointKind::periodic : JointKind::glued;
}

/// A sample at node k of a slave edge. Its `arc_length` is still counted from the start of that edge.
struct EdgeSample {
  int tie = 0, k = 0;
  TraceSample sample;
};

/// Appends the samples of a chain, in order along it. The start of an edge has none if the last sample of its
/// tie is at that node, and the traction is continuous there.
void sample_chain(const Model& model, const mortar::Chain& chain, const Solution* solution,
                  const std::optional<CoatingTraction>& traction, std::vector<EdgeSample>& samples) {
  const mortar::Interface& interface = model.ties.interface;
  std::map<int, std::vector<int>> previous;
  for (int i = chain.first; i < chain.end; ++i) {
    const mortar::SlaveEdge& slave = interface.slave_edges[i];
    std::map<int, std::vector<int>> by_tie;  // the segments on this edge
    for (int s = slave.first_segment; s < slave.end_segment; ++s)
      by_tie[interface.segments[s].tie].push_back(s);
    const EdgeNodes& nodes = interface.outline.nodes(slave.edge);
    const EdgeCurve curve(nodes, model.mesh.boundary_mesh.points);
    const double length =
        (norm(curve.tangent(0)) + 4 * norm(curve.tangent(0.5)) + norm(curve.tangent(1))) / 6;
    for (const auto& [tie, segments] : by_tie) {
      const bool continues =
          previous.count(tie) > 0 && !mortar::is_break(interface, interface.slave_edges[i - 1], slave);
      for (const int k : {0, 2, 1}) {
        if (nodes[k] < 0 || (k == 0 && continues)) continue;
        samples.push_back({tie, k, sample_node(model, segments, k, solution, traction)});
        samples.back().sample.arc_length = edge_node_parameters[k] * length;
      }
    }
    previous = std::move(by_tie);
  }
}

/// Joins samples into the traces of their ties.
void fill_traces(const std::vector<EdgeSample>& samples, std::vector<TieTrace>& traces) {
  std::vector<EdgeNodes> open_edges(traces.size());  // by tie: the samples so far of the edge that has begun
  for (auto [tie, k, sample] : samples) {
    TieTrace& trace = traces[tie];
    EdgeNodes& edge = open_edges[tie];
    if (k == 0) edge = {count(trace.samples), -1, -1};
    if (!trace.edges.empty()) sample.arc_length += trace.samples[trace.edges.back()[1]].arc_length;
    sample.starts_run = k == 0;
    edge[k] = count(trace.samples);
    trace.samples.push_back(sample);
    if (k == 1) trace.edges.push_back(std::exchange(edge, {edge[1], -1, -1}));
  }
  for (TieTrace& trace : traces) {
    std::set<int> seen;
    for (TraceSample& sample : trace.samples) sample.repeated = !seen.insert(sample.node).second;
  }
}

}  // namespace

std::vector<TieTrace> trace_couplings(const Model& model, const Solution* solution) {
  const BoundaryMesh& boundary_mesh = model.mesh.boundary_mesh;
  std::vector<TieTrace> traces(model.problem.couplings.size());
  for (int k = 0; k < count(traces); ++k) {
    TieTrace& trace = traces[k];
    trace.kind = JointKind::coupling;
    TraceSample hub;
    hub.starts_run = true;
    hub.position = model.problem.couplings[k].point;
    for (int c = 0; c < 2 && solution != nullptr; ++c)
      hub.displacement[c] =
          dof_value(solution->boundary_displacements, solution->constraints->reference_points[k].dofs[c]);
    const CoupledBoundary& coupled = model.joints.coupled[k];
    std::vector<int> nodes;
    for (const int edge : coupled.edges) nodes.push_back(boundary_mesh.edges[edge].nodes[0]);
    for (const AddressedNode& addressed : coupled.addressed_nodes) nodes.push_back(addressed.node);
    if (nodes.empty()) continue;
    const int spokes = std::min(count(nodes), 12);
    for (int spoke = 0; spoke <= spokes; ++spoke) {
      TraceSample end;
      end.node = spoke < spokes                    ? nodes[nodes.size() * spoke / spokes]
                 : coupled.addressed_nodes.empty() ? boundary_mesh.edges[coupled.edges.back()].nodes[1]
                                                   : nodes.back();
      end.position = boundary_mesh.points[end.node];
      if (solution != nullptr) end.displacement = solution->boundary_displacements[end.node];
      trace.edges.push_back({count(trace.samples), count(trace.samples) + 1, -1});
      append(trace.samples, {hub, end});
    }
  }
  return traces;
}

std::vector<TieTrace> trace_ties(const Model& model, const Solution* solution) {
  std::optional<CoatingTraction> traction;
  if (solution != nullptr) traction.emplace(*solution);
  std::vector<EdgeSample> samples;
  for (const mortar::Chain& chain : model.ties.interface.chains)
    sample_chain(model, chain, solution, traction, samples);
  std::vector<TieTrace> traces(model.ties.names.size());
  for (int tie = 0; tie < count(traces); ++tie) traces[tie].kind = kind_of(model, tie);
  fill_traces(model.mesh.communicator().gather_on_root(samples), traces);
  return traces;
}

}  // namespace mortise

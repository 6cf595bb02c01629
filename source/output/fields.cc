#include "mortise/output/fields.h"

#include "mortise/mesh/input_cells.h"

namespace mortise {
namespace {

template <class At>
VtkArray vector_array(const std::string& name, std::size_t size, At at) {
  return vtk_array<double>(name, size, 3, [=](VtkValues<double>& values) {
    for (std::size_t i = 0; i < size; ++i) {
      const Vec2 vector = at(i);
      values.add(vector.x);
      values.add(vector.y);
      values.add(0);
    }
  });
}

template <class T, class At>
VtkArray scalar_array(const std::string& name, std::size_t size, At at) {
  return vtk_array<T>(name, size, 1, [=](VtkValues<T>& values) {
    for (std::size_t i = 0; i < size; ++i) values.add(at(i));
  });
}

/// Makes an array with the six components of a symmetric tensor, in ParaView's order. `shear_factor` is 0.5
/// for an engineering shear strain.
VtkArray tensor_array(const std::string& name, const std::vector<Voigt>& field, double shear_factor) {
  VtkArray array =
      vtk_array<double>(name, field.size(), 6, [&field, shear_factor](VtkValues<double>& values) {
        for (const Voigt& tensor : field)
          for (const double value : {tensor[0], tensor[1], tensor[2], shear_factor * tensor[3], 0.0, 0.0})
            values.add(value);
      });
  array.component_names = {"XX", "YY", "ZZ", "XY", "YZ", "XZ"};
  return array;
}

/// Makes an array with three named components, which `at(node)` returns.
template <class At>
VtkArray triple_array(const std::string& name, std::vector<std::string> components, std::size_t size, At at) {
  VtkArray array = vtk_array<double>(name, size, 3, [=](VtkValues<double>& values) {
    for (std::size_t i = 0; i < size; ++i)
      for (const double value : at(i)) values.add(value);
  });
  array.component_names = std::move(components);
  return array;
}

/// Makes an array with the value `at(block, cell)` for each cell.
template <class T, class At>
VtkArray cell_array(const std::string& name, const Mesh& mesh, std::size_t size, At at) {
  return vtk_array<T>(name, size, 1, [&mesh, at](VtkValues<T>& values) {
    for (int b = 0; b < count(mesh.blocks); ++b)
      for (int c = 0; c < mesh.blocks[b].size(); ++c) values.add(at(b, c));
  });
}

/// VTK's numbers for the elements P1, P2, Q1 and Q2.
constexpr std::array<std::uint8_t, 4> vtk_cell_types{5, 22, 9, 28};

/// Adds the node and element numbers of the shared input mesh, with 0 for those that it does not have, and
/// the materials. A refined cell has the number of its input cell.
void add_input_labels(const Problem& problem, const Mesh& mesh, VtkPiece& piece) {
  const InputCells& input = *mesh.input_cells;
  piece.point_data.push_back(scalar_array<long long>("node", piece.point_count, [&](std::size_t i) {
    return mesh.input_nodes[i] < 0 ? 0 : input.mesh->node_number(mesh.input_nodes[i]);
  }));
  piece.cell_data.push_back(cell_array<long long>("element", mesh, piece.cell_count, [&](int b, int c) {
    const CellBlock& block = mesh.blocks[b];
    return input.has_body(block.body) ? input.cell(block.body, block.coarse_cells[c]).number : 0;
  }));
  std::vector<std::string>& names = piece.texts["material_names"];
  std::vector<int> numbers;  // by material; variants for different orientations share a name and a number
  for (const Material& material : problem.materials) {
    numbers.push_back(static_cast<int>(std::find(names.begin(), names.end(), material.name) - names.begin()));
    if (numbers.back() == count(names)) names.push_back(material.name);
  }
  piece.cell_data.push_back(cell_array<int>("material", mesh, piece.cell_count, [&, numbers](int b, int) {
    return numbers[problem.bodies[mesh.blocks[b].body].material];
  }));
}

VtkPiece mesh_piece(const Problem& problem, const Mesh& mesh, std::vector<VtkArray> point_data) {
  VtkPiece piece;
  piece.point_count = mesh.points.size();
  std::size_t entries = 0;
  for (const CellBlock& block : mesh.blocks) {
    piece.cell_count += block.size();
    entries += block.nodes.size();
  }
  piece.points = vector_array("Points", piece.point_count, [&mesh](std::size_t i) { return mesh.points[i]; });
  piece.cells.push_back(vtk_array<int>("connectivity", entries, 1, [&mesh](VtkValues<int>& values) {
    for (const CellBlock& block : mesh.blocks)
      for (const int node : block.nodes) values.add(node);
  }));
  piece.cells.push_back(vtk_array<int>("offsets", piece.cell_count, 1, [&mesh](VtkValues<int>& values) {
    int end = 0;
    for (const CellBlock& block : mesh.blocks)
      for (int c = 0; c < block.size(); ++c) values.add(end += block.nodes_per_cell());
  }));
  piece.cells.push_back(cell_array<std::uint8_t>("types", mesh, piece.cell_count, [&mesh](int b, int) {
    return vtk_cell_types[mesh.blocks[b].shape_index()];
  }));
  piece.point_data = std::move(point_data);
  std::vector<std::string>& names = piece.texts["body_names"];
  std::vector<int> numbers;  // by body; bodies of one name share a number
  for (const Body& body : problem.bodies) {
    if (names.empty() || names.back() != body.name) names.push_back(body.name);
    numbers.push_back(count(names) - 1);
  }
  piece.point_data.push_back(
      vtk_array<int>("body", piece.point_count, 1, [&mesh, numbers](VtkValues<int>& values) {
        std::vector<int> bodies(mesh.points.size());
        for (const CellBlock& block : mesh.blocks)
          for (const int node : block.nodes) bodies[node] = numbers[block.body];
        for (const int body : bodies) values.add(body);
      }));
  piece.cell_data = {cell_array<int>("rank", mesh, piece.cell_count,
                                     [rank = mesh.communicator().rank()](int, int) { return rank; })};
  if (problem.shared_mesh) add_input_labels(problem, mesh, piece);
  return piece;
}

/// The traces of ties or contacts as line cells. Rank 0 has them all, and writes them. The arrays that the
/// functions return refer to this object.
template <class Trace>
class Lines {
 public:
  using Point = typename decltype(Trace::samples)::value_type;

  Lines(const std::vector<Trace>& traces, const Communicator& communicator) {
    for (int t = 0; t < count(traces) && communicator.is_root(); ++t) {
      for (const EdgeNodes& edge : traces[t].edges) {
        for (int k = 0; k < node_count(edge); ++k) connectivity_.push_back(count(samples_) + edge[k]);
        offsets_.push_back(count(connectivity_));
        types_.push_back(node_count(edge) == 2 ? 3 : 21);  // a line, or a quadratic edge
      }
      append(samples_, traces[t].samples);
      trace_numbers_.resize(samples_.size(), t);
    }
  }

  /// Returns the points and cells, with no values on them.
  [[nodiscard]] VtkPiece piece() const {
    return {samples_.size(),
            types_.size(),
            vectors("Points", &Point::position),
            {view("connectivity", connectivity_), view("offsets", offsets_), view("types", types_)}};
  }
  [[nodiscard]] VtkArray vectors(const std::string& name, Vec2 Point::*member) const {
    return vector_array(name, samples_.size(), [this, member](std::size_t i) { return samples_[i].*member; });
  }
  [[nodiscard]] VtkArray scalars(const std::string& name, double Point::*member) const {
    return scalar_array<double>(name, samples_.size(),
                                [this, member](std::size_t i) { return samples_[i].*member; });
  }
  /// Makes an array from a field that is indexed by boundary node.
  [[nodiscard]] VtkArray field(const std::string& name, const std::vector<double>& values) const {
    return scalar_array<double>(name, samples_.size(),
                                [this, &values](std::size_t i) { return values[samples_[i].node]; });
  }
  /// Makes an array with the integer or enumerator `at(trace number, sample)` for each sample.
  template <class At>
  [[nodiscard]] VtkArray labels(const std::string& name, At at) const {
    return scalar_array<int>(name, samples_.size(), [this, at](std::size_t i) {
      return static_cast<int>(at(trace_numbers_[i], samples_[i]));
    });
  }
  [[nodiscard]] VtkArray trace_numbers(const std::string& name) const { return view(name, trace_numbers_); }

 private:
  template <class T>
  static VtkArray view(const std::string& name, const std::vector<T>& values) {
    return scalar_array<T>(name, values.size(), [&values](std::size_t i) { return values[i]; });
  }

  std::vector<Point> samples_;
  std::vector<int> trace_numbers_, connectivity_, offsets_;
  std::vector<std::uint8_t> types_;
};

void write_tie_lines(const OutputFolder& folder, const std::string& name, const VtkStep& step,
                     const std::vector<TieTrace>& traces, bool with_values, const HeatSolution* heat) {
  const Lines lines(traces, folder.communicator());
  VtkPiece piece = lines.piece();
  if (with_values)
    piece.point_data = {lines.vectors("displacement", &TraceSample::displacement),
                        lines.vectors("lambda", &TraceSample::lambda),
                        lines.scalars("normal_traction", &TraceSample::normal_traction),
                        lines.scalars("shear_traction", &TraceSample::shear_traction),
                        lines.scalars("slip", &TraceSample::slip),
                        lines.scalars("opening", &TraceSample::opening)};
  append(piece.point_data,
         {lines.scalars("arc_length", &TraceSample::arc_length), lines.trace_numbers("tie"),
          lines.labels("kind", [&](int tie, const TraceSample&) { return traces[tie].kind; })});
  if (heat != nullptr) piece.point_data.push_back(lines.field("temperature", heat->on_set));
  write_vtk_step(folder, name, step, piece);
}

void write_contact_lines(const OutputFolder& folder, const std::string& name, const VtkStep& step,
                         const Problem& problem, const std::vector<ContactTrace>& traces, bool with_values) {
  const Lines lines(traces, folder.communicator());
  VtkPiece piece = lines.piece();
  if (with_values)
    piece.point_data = {lines.vectors("displacement", &ContactSample::displacement),
                        lines.scalars("pressure", &ContactSample::pressure),
                        lines.scalars("shear", &ContactSample::shear),
                        lines.scalars("slip", &ContactSample::slip),
                        lines.labels("state", [](int, const ContactSample& sample) { return sample.state; })};
  append(piece.point_data,
         {lines.scalars("opening", &ContactSample::opening),
          lines.scalars("arc_length", &ContactSample::arc_length), lines.trace_numbers("contact")});
  for (const Contact& contact : problem.contacts) piece.texts["contact_names"].push_back(contact.name);
  write_vtk_step(folder, name, step, piece);
}

std::vector<VtkArray> heat_arrays(const HeatSolution& heat) {
  const std::size_t size = heat.model.mesh.points.size();
  MORTISE_ASSERT(heat.temperature.size() == size && heat.flux.size() == size,
                 "there is a temperature and a flux at each local node");
  return {scalar_array<double>("temperature", size, [&](std::size_t i) { return heat.temperature[i]; }),
          vector_array("heat_flux", size, [&](std::size_t i) { return heat.flux[i]; })};
}

void write_bodies(const OutputFolder& folder, const VtkStep& step, const Model& model,
                  std::vector<VtkArray> point_data, const Indicator& indicator) {
  VtkPiece piece = mesh_piece(model.problem, model.mesh, std::move(point_data));
  if (!indicator.squares.empty()) {
    MORTISE_ASSERT(indicator.squares.size() == model.mesh.blocks.size(),
                   "the error has been estimated on this mesh");
    piece.cell_data.push_back(
        cell_array<double>("error_indicator", model.mesh, piece.cell_count,
                           [&](int b, int c) { return std::sqrt(indicator.squares[b][c]); }));
  }
  write_vtk_step(folder, "solution", step, piece);
}

/// Returns the arrays that show the directions in which supports hold each node.
std::vector<VtkArray> support_arrays(const Model& model) {
  const Mesh& mesh = model.mesh;
  std::vector<Vec2> dirichlet(mesh.points.size());
  for (int s = 0; s < mesh.boundary_mesh.size(); ++s)
    if (const int node = mesh.nodes.index(mesh.boundary_mesh.ids[s]); node >= 0)
      for (int c = 0; c < 2; ++c)
        if (model.supports.support_at(s, c) >= 0) dirichlet[node][c] = 1;
  std::vector<Vec2> inclined(mesh.points.size());
  for (const InclinedDof& dof : model.joints.inclined)
    if (const int node = mesh.nodes.index(mesh.boundary_mesh.ids[dof.node]); node >= 0)
      inclined[node] += dof.direction;
  const std::size_t size = mesh.points.size();
  return {vector_array("held", size, [dirichlet](std::size_t i) { return dirichlet[i]; }),
          vector_array("held_along", size, [inclined](std::size_t i) { return inclined[i]; })};
}

/// Returns the array that shows the heat conditions of the model's first step at each node. It is 1 for a
/// prescribed temperature, 2 for a film, 3 for a flux and 0 for none. The lowest number above 0 prevails.
VtkArray heat_condition_array(const Model& model) {
  const Mesh& mesh = model.mesh;
  const HeatBoundary& boundary = model.heat[0];
  std::vector<int> kinds(mesh.points.size());
  const auto mark = [&](int boundary_node, int kind) {
    if (const int node = mesh.nodes.index(mesh.boundary_mesh.ids[boundary_node]); node >= 0)
      if (kinds[node] == 0 || kind < kinds[node]) kinds[node] = kind;
  };
  for (int s = 0; s < count(boundary.fixed_by); ++s)
    if (boundary.fixed_by[s] >= 0) mark(s, 1);
  for (const HeatBoundary::Point& point : boundary.points) {
    const EdgeNodes& nodes = mesh.boundary_mesh.edges[point.edge].nodes;
    for (int k = 0; k < node_count(nodes); ++k) mark(nodes[k], point.film != 0 ? 2 : 3);
  }
  return scalar_array<int>("heat_condition", kinds.size(), [kinds](std::size_t i) { return kinds[i]; });
}

}  // namespace

void write_solution(const OutputFolder& folder, const VtkStep& step, const Solution& solution,
                    const Stresses& stresses, const HeatSolution* heat, const Indicator& indicator) {
  const std::size_t size = solution.mesh.points.size();
  MORTISE_ASSERT(stresses.stress.size() == size && stresses.strain.size() == size,
                 "there are stresses and strains at each local node");
  std::vector<VtkArray> arrays{
      vector_array("displacement", size, [&](std::size_t i) { return solution.displacements[i]; }),
      tensor_array("stress", stresses.stress, 1), tensor_array("strain", stresses.strain, 0.5),
      scalar_array<double>("von_mises", size, [&](std::size_t i) { return von_mises(stresses.stress[i]); }),
      scalar_array<double>("pressure", size, [&](std::size_t i) { return pressure(stresses.stress[i]); })};
  const auto principal = [&](std::size_t i) { return principal_stresses(stresses.stress[i]); };
  const auto polar = [&](std::size_t i) {
    const Voigt turned = in_polar_axes(
        stresses.stress[i], solution.mesh.points[i] - solution.problem.settings.output.polar_center);
    return std::array{turned[0], turned[1], turned[3]};
  };
  append(arrays, {triple_array("principal_stress", {"S1", "S2", "S3"}, size, principal),
                  scalar_array<double>("tresca", size,
                                       [&](std::size_t i) { return principal(i)[0] - principal(i)[2]; }),
                  triple_array("polar_stress", {"RR", "TT", "RT"}, size, polar)});
  if (heat != nullptr) append(arrays, heat_arrays(*heat));
  write_bodies(folder, step, solution.model, std::move(arrays), indicator);
}

void write_solution(const OutputFolder& folder, const VtkStep& step, const HeatSolution& heat,
                    const Indicator& indicator) {
  write_bodies(folder, step, heat.model, heat_arrays(heat), indicator);
}

void write_ties(const OutputFolder& folder, const VtkStep& step, const Problem& problem,
                const std::vector<TieTrace>& traces, const HeatSolution* heat) {
  write_tie_lines(folder, "ties", step, traces, problem.analysis != Analysis::heat, heat);
}

void write_contacts(const OutputFolder& folder, const VtkStep& step, const Problem& problem,
                    const std::vector<ContactTrace>& traces) {
  write_contact_lines(folder, "contacts", step, problem, traces, true);
}

void write_check(const OutputFolder& folder, const Model& model) {
  std::vector<VtkArray> arrays;
  std::vector<TieTrace> traces = trace_ties(model, nullptr);
  if (model.problem.analysis != Analysis::heat) {
    arrays = support_arrays(model);
    append(traces, trace_couplings(model, nullptr));
  }
  if (!model.heat.empty()) arrays.push_back(heat_condition_array(model));
  write_vtk_step(folder, "check", {}, mesh_piece(model.problem, model.mesh, std::move(arrays)));
  write_tie_lines(folder, "check-ties", {}, traces, false, nullptr);
  for (const char* name : {"check", "check-ties"}) write_vtk_series(folder, name, {""});
  if (model.problem.contacts.empty()) return;
  write_contact_lines(folder, "check-contacts", {}, model.problem, trace_contacts(model, nullptr), false);
  write_vtk_series(folder, "check-contacts", {""});
}

}  // namespace mortise

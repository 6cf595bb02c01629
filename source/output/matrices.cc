#include "mortise/output/matrices.h"

#include <fmt/format.h>

#include "mortise/analysis/recovery.h"

namespace mortise {
namespace {

struct Entry {
  long long row, column;
  double value;
};

/// Writes a line for each item through a buffer, since a stream's own formatting of numbers is much slower.
template <class Items, class Format>
void write_lines(std::ostream& stream, const Items& items, const Format& format) {
  fmt::memory_buffer buffer;
  for (const auto& item : items) {
    format(std::back_inserter(buffer), item);
    if (buffer.size() < 1U << 16U) continue;
    stream.write(buffer.data(), static_cast<std::streamsize>(buffer.size()));
    buffer.clear();
  }
  stream.write(buffer.data(), static_cast<std::streamsize>(buffer.size()));
}

/// Returns this rank's next entries, and none when it has no more.
using NextBatch = std::function<std::vector<Entry>()>;

/// Collective. Rank 0 takes the ranks' entries in turn, a batch at a time, so that it never holds the matrix.
void write_sparse(const OutputFolder& folder, const std::string& name, long long rows, long long columns,
                  long long own_entries, const NextBatch& next_batch) {
  const Communicator& communicator = folder.communicator();
  const long long entries = communicator.sum(own_entries);
  int sender = 0;
  const auto collect = [&] {
    for (; sender < communicator.size(); ++sender) {
      std::vector<Entry> batch =
          communicator.gather_on_root(sender == communicator.rank() ? next_batch() : std::vector<Entry>());
      if (communicator.max(count(batch)) > 0) return batch;
    }
    return std::vector<Entry>();
  };
  const auto write = [&](std::ostream& stream) {
    stream << fmt::format("%%MatrixMarket matrix coordinate real general\n% {}\n{} {} {}\n", signature, rows,
                          columns, entries);
    while (sender < communicator.size())
      write_lines(stream, collect(), [](auto out, const Entry& e) {
        fmt::format_to(out, "{} {} {}\n", e.row + 1, e.column + 1, e.value);
      });
  };
  std::exception_ptr failure;
  try {
    if (communicator.is_root()) folder.write(name + ".mtx", write);
  } catch (const OutputError&) {
    failure = std::current_exception();
  }
  // The other ranks send their part here, and rank 0 discards it if it could not write.
  while (sender < communicator.size()) collect();
  communicator.together([&] {
    if (failure) std::rethrow_exception(failure);
  });
}

/// Collective: writes a dense matrix from rank 0's values, which are stored column by column.
void write_dense(const OutputFolder& folder, const std::string& name, int columns,
                 const std::vector<double>& values) {
  folder.communicator().on_root([&] {
    folder.write(name + ".mtx", [&](std::ostream& stream) {
      stream << fmt::format("%%MatrixMarket matrix array real general\n% {}\n{} {}\n", signature,
                            values.size() / columns, columns);
      write_lines(stream, values, [](auto out, double value) { fmt::format_to(out, "{}\n", value); });
    });
  });
}

void write_points(const OutputFolder& folder, const std::string& name, const std::vector<Vec2>& points) {
  std::vector<double> values;
  for (int c = 0; c < 2; ++c) {
    std::vector<double> own;
    own.reserve(points.size());
    for (const Vec2 point : points) own.push_back(point[c]);
    append(values, folder.communicator().gather_on_root(own));
  }
  write_dense(folder, name, 2, values);
}

void write_system(const OutputFolder& folder, const std::string& name, const ConstraintMap<2>& map,
                  const LinearSystem<2>& system, const RightSide<2>& b) {
  const BlockRows& a = system.matrix.local;
  std::vector<double> right_side;
  for (const Vec2 force : b.forces) right_side.insert(right_side.end(), {force.x, force.y});
  right_side = folder.communicator().gather_on_root(right_side);
  append(right_side, b.gaps);
  long long size = 2LL * map.ranges.total();
  std::vector<Entry> of_constraints;
  for (const std::vector<GlobalEntry>& constraint_row : system.constraint_rows) {
    for (const auto& [column, value] : constraint_row)
      if (folder.communicator().is_root())
        append(of_constraints, {{size, column, value}, {column, size, value}});
    ++size;
  }
  int row = 0;
  write_sparse(folder, name, size, size, 4LL * count(a.columns) + count(of_constraints), [&] {
    constexpr int batch_size = 1 << 16;
    std::vector<Entry> batch;
    for (; row < 2 * a.rows() && count(batch) < batch_size; ++row)
      for (int k = a.starts[row / 2]; k < a.starts[row / 2 + 1]; ++k)
        for (int c = 0; c < 2; ++c)
          batch.push_back({2LL * map.ranges.first() + row, 2LL * system.matrix.columns.id(a.columns[k]) + c,
                           a.blocks[k][2 * (row % 2) + c]});
    return batch.empty() ? std::exchange(of_constraints, {}) : batch;
  });
  write_dense(folder, name + "_rhs", 1, right_side);
  std::vector<Vec2> points;
  points.reserve(map.nodes.size());
  for (const int node : map.nodes) points.push_back(map.position(node));
  write_points(folder, name + "_coordinates", points);
}

/// Writes D and M, and for a model whose only equations are plain ties also P and Q. Each rank has the rows
/// of D and M for its own multipliers, and those of P and Q for its own nodes.
void write_mortar_matrices(const OutputFolder& folder, const Model& model,
                           const ModelConstraints& constraints, const Elimination& elimination) {
  const Mesh& mesh = model.mesh;
  std::map<std::string, std::vector<Entry>> matrices{{"D", {}}, {"M", {}}};
  const auto global_dof = [&](int dof) { return 2LL * mesh.boundary_mesh.ids[dof / 2] + dof % 2; };
  long long rows = 0;
  for (int axis = 0; axis < 2; ++axis) {
    const mortar::MortarMatrices& mortar = constraints.tie_matrices.along(axis);
    std::vector<int> independent;
    for (int j = 0; j < mortar.size(); ++j)
      if (elimination.pivot(constraints.tie_matrices.index(axis, j)) >= 0) independent.push_back(j);
    const auto ranges = OwnershipRanges::from_local_count(mesh.communicator(), count(independent));
    for (int k = 0; k < count(independent); ++k) {
      const int j = independent[k];
      for (const auto& [name, of_nodes] : {std::pair("D", mortar.d[j]), std::pair("M", mortar.m[j])}) {
        SparseRow of_dofs;
        for (const auto& [node, value] : of_nodes)
          add_along(of_dofs, node, constraints.tie_matrices.direction(axis, j), value);
        for (const auto& [dof, value] : of_dofs)
          matrices[name].push_back({rows + ranges.first() + k, global_dof(dof), value});
      }
    }
    rows += ranges.total();
  }
  if (elimination.has_only_glue()) {
    matrices["P"] = matrices["Q"] = {};
    for (int slave = 0; slave < 2 * mesh.boundary_mesh.size(); ++slave)
      if (elimination.is_eliminated(slave) && mesh.nodes.ranges().owns(mesh.boundary_mesh.ids[slave / 2]))
        for (const auto& [dof, value] : elimination.row(slave))
          matrices[model.ties.interface.is_master[dof / 2] ? "P" : "Q"].push_back(
              {global_dof(slave), global_dof(dof), value});
  }
  const long long dofs = 2LL * mesh.nodes.ranges().total();
  for (auto& [name, entries] : matrices) {
    write_sparse(folder, name, name == "D" || name == "M" ? rows : dofs, dofs, count(entries),
                 [&all = entries] { return std::exchange(all, {}); });
  }
  write_points(folder, "coordinates", {mesh.points.begin(), mesh.points.begin() + mesh.nodes.owned()});
}

}  // namespace

void write_matrices(const OutputFolder& folder, const Model& model, const LoadCase& load_case) {
  const ModelConstraints constraints(model);
  const Stiffness stiffness = assemble_stiffness(model.problem, model.mesh);
  for (const System form : {System::condensed, System::saddle_point}) {
    const Condenser<2> condenser(model.mesh, constraints.set, model.problem.settings.mortar.drop_tolerance,
                                 form);
    LocalMatrix<2> k = stiffness.matrix;
    condenser.add_springs(k);
    const Loading loading = assemble_loading(model.problem, load_case, constraints.set, condenser.map());
    const RightSide<2> b = condenser.vector(
        BoundaryRows<2>(k, condenser.map()).lift(loading.forces.nodal, loading.offsets), loading.offsets);
    write_system(folder, form == System::condensed ? "condensed" : "saddle_point", condenser.map(),
                 condenser.matrix(std::move(k)), b);
    if (form == System::condensed) write_mortar_matrices(folder, model, constraints, condenser.elimination());
  }
}

}  // namespace mortise

#include "mortise/mortar/coupling.h"

namespace mortise::mortar {
namespace {

void add_integrals(SparseRow& row, const EdgeNodes& nodes, const std::array<double, 3>& integrals) {
  for (int k = 0; k < node_count(nodes); ++k) row.push_back({nodes[k], integrals[k]});
}

}  // namespace

SparseRow Coupling::condition(int multiplier) const {
  SparseRow row = d[multiplier];
  add_scaled(row, -1, m[multiplier]);
  compress(row);
  return row;
}

Coupling couple(const Interface& interface, MultiplierSpace space) {
  const std::size_t rows = space.multipliers.size();
  Coupling coupling{std::move(space), std::vector<SparseRow>(rows), std::vector<SparseRow>(rows)};
  for (int s = 0; s < count(interface.segments); ++s) {
    const EdgeNodes& slave = interface.outline.nodes(interface.segments[s].slave);
    const EdgeNodes& master = interface.outline.nodes(interface.segments[s].master);
    for (const Piece& piece : coupling.space.pieces[s]) {
      std::array<double, 3> on_slave{};
      std::array<double, 3> on_master{};
      for (const TiePoint& point : interface.points[s]) {
        const double weight = piece.shape(point.t) * point.area;
        const auto slave_shapes = edge_shapes(node_count(slave), point.t);
        const auto master_shapes = edge_shapes(node_count(master), point.master_t);
        for (int k = 0; k < 3; ++k) {
          on_slave[k] += weight * slave_shapes[k];
          on_master[k] += weight * master_shapes[k];
        }
      }
      add_integrals(coupling.d[piece.multiplier], slave, on_slave);
      add_integrals(coupling.m[piece.multiplier], master, on_master);
    }
  }
  for (std::size_t row = 0; row < rows; ++row) {
    compress(coupling.d[row]);
    compress(coupling.m[row]);
    // What duality cancels is round-off, and would only widen the band.
    drop_small(coupling.d[row], 1e-14 * largest_magnitude(coupling.d[row]));
  }
  return coupling;
}

}  // namespace mortise::mortar

#include "mortise/mortar/integration/mortar_matrices.h"

#include "mortise/base/assertion.h"

namespace mortise::mortar {
namespace {

/// A multiplier's basis function on one segment of its support.
struct BasisOnSegment {
  int segment = 0;
  const Polynomial* shape = nullptr;
};

/// Transposes space.pieces.
Rows<BasisOnSegment> bases_by_multiplier(const MultiplierSpace& space) {
  std::vector<std::pair<int, BasisOnSegment>> pairs;
  pairs.reserve(space.pieces.items.size());
  for (int s = 0; s < space.pieces.size(); ++s)
    for (const Piece& piece : space.pieces[s])
      pairs.emplace_back(piece.multiplier, BasisOnSegment{s, &piece.shape});
  return Rows<BasisOnSegment>::grouped(count(space.multipliers), pairs);
}

/// Appends one segment's contributions to a row of D and of M, which are the integrals in equation (14).
void add_integrals(const Interface& interface, const BasisOnSegment& basis, SparseRow& d, SparseRow& m) {
  const EdgeNodes& slave = interface.outline.nodes(interface.segments[basis.segment].slave);
  const EdgeNodes& master = interface.outline.nodes(interface.segments[basis.segment].master);
  std::array<double, 3> on_slave{};
  std::array<double, 3> on_master{};
  for (const TiePoint& point : interface.points[basis.segment]) {
    const double weight = (*basis.shape)(point.t) * point.area;
    const auto slave_shapes = edge_shapes(node_count(slave), point.t);
    const auto master_shapes = edge_shapes(node_count(master), point.master_t);
    for (int k = 0; k < 3; ++k) {
      on_slave[k] += weight * slave_shapes[k];
      on_master[k] += weight * master_shapes[k];
    }
  }
  for (int k = 0; k < node_count(slave); ++k) d.push_back({slave[k], on_slave[k]});
  for (int k = 0; k < node_count(master); ++k) m.push_back({master[k], on_master[k]});
}

}  // namespace

SparseRow MortarMatrices::condition(int multiplier) const {
  MORTISE_ASSERT(multiplier >= 0 && multiplier < size(), "the multiplier has a row");
  SparseRow row;
  row.reserve(d[multiplier].size() + m[multiplier].size());
  add_scaled(row, 1, d[multiplier]);
  add_scaled(row, -1, m[multiplier]);
  compress(row);
  return row;
}

MortarMatrices integrate_mortar_matrices(const Interface& interface, MultiplierSpace space) {
  MORTISE_ASSERT(space.pieces.size() == count(interface.segments),
                 "the multipliers were made for this interface");
  const Rows<BasisOnSegment> bases = bases_by_multiplier(space);
  SparseRows d;
  SparseRows m;
  SparseRow d_row;
  SparseRow m_row;
  for (int row = 0; row < bases.size(); ++row) {
    d_row.clear();
    m_row.clear();
    for (const BasisOnSegment& basis : bases[row]) add_integrals(interface, basis, d_row, m_row);
    compress(d_row);
    compress(m_row);
    // With a dual basis, the entries that cancel leave round-off, which would only widen the band of D.
    drop_small(d_row, 1e-14 * largest_magnitude(d_row));
    d.add_row(d_row);
    m.add_row(m_row);
  }
  return {std::move(space), std::move(d), std::move(m)};
}

}  // namespace mortise::mortar

#pragma once

// The mortar matrices of the paper's equation (15), for one displacement component:
//
//     D_jk = integral of Phi_j N_k dA,    M_jl = integral of Phi_j (N_l o chi_h) dA.
//
// Both integrals are over the slave side. Phi_j are the multipliers' basis functions, N_k and N_l the shape
// functions of the slave and the master, and chi_h the projection from the slave onto the master.
#include <vector>

#include "mortise/base/sparse_row.h"
#include "mortise/mortar/integration/multipliers.h"

namespace mortise::mortar {

/// The tie conditions D d - M d = 0. Both matrices have a row for each multiplier of this rank, and a
/// column for each boundary node.
struct MortarMatrices {
  MultiplierSpace space;
  SparseRows d, m;

  [[nodiscard]] int size() const { return d.size(); }
  /// Returns a row of G = D - M, as in the paper's equation (18).
  [[nodiscard]] SparseRow condition(int multiplier) const;
};

/// Integrates D and M over the segments, which is line 5 of the paper's Algorithm 1. Not collective.
MortarMatrices integrate_mortar_matrices(const Interface& interface, MultiplierSpace space);

}  // namespace mortise::mortar

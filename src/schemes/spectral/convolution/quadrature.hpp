// The rule in s for sin(MΔ)/Δ = ∫ cos(sΔ) ds over 0 < s < M.
#pragma once

#include "support/memory.hpp"

namespace wk {

struct QuadratureNode {
  double s, weight;
};

// How many nodes give round-off accuracy for all M |Δ| up to `phase`.
double quadrature_size(double phase);

// The i-th of the `size` positive nodes of the Gauss-Legendre rule on [-M, M].
QuadratureNode quadrature_node(Index i, Index size, double s_max);

}  // namespace wk

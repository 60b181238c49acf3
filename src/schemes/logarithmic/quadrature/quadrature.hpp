// The quadratures of the resonance manifold. Each gives this rank's share without communicating.
#pragma once

#include "schemes/logarithmic/triads.hpp"
#include "schemes/scheme.hpp"

namespace wk {

struct LogProblem : Context {
  // Fails unless this many bytes of triads fit beside everything else.
  void require_memory(double bytes) const;

  LogGrid grid;
  Canvas canvas;
  int row_width;  // the anchors that one vector of the row kernel serves
};

// For the radial and polar grids.
Triads isotropic_triads(const LogProblem &problem);

// For the quadrant and axisymmetric grids.
Triads two_axis_triads(const LogProblem &problem);

}  // namespace wk

// Whether a medium has the symmetry that a grid assumes.
#pragma once

#include <vector>

#include "model/medium.hpp"

namespace wk {

struct GridDemand {
  std::string grid;  // its name
  Invariance invariance;
  int dim;
  double k_min, k_max;
};

// Fails unless the grid can hold the medium. For an isotropic grid the result has moduli as its
// arguments, even if the host gave vectors.
Medium fitted_to(const GridDemand &demand, const Medium &medium);

// Fails, with wave vectors that show it, if the host's K lacks the symmetry on these triads.
void check_kernel(const GridDemand &demand, const Medium &medium, const std::vector<Legs3> &triads);

}  // namespace wk

// How much of a case's data a grid cannot see: jumps, kinks and anything else within one cell.
// Their error depends on where the nodes fall, so no comparison of grids reveals it reliably.
#pragma once

#include "base/mesh.hpp"
#include "case/case.hpp"

struct Edges {
  double share = 0;   // bounds the relative error that they cause in an integral of the data
  std::string field;  // the one that adds most to it
};

// `f` is the last state of the run, and weighs the damping.
Edges find_edges(const Case &setup, const Mesh &mesh, const Values &f, bool quantum);

// Whether a formula of the medium may jump or have a kink. Its triads are too many to sample.
bool medium_has_edges(const Case &setup);

// wavekin-run --converge: the same case on coarser grids, and what that says of its errors.
#pragma once

#include "run/run.hpp"

// make_case(overrides) gives the case with these entries replaced.
void study_convergence(const std::function<Case(const std::vector<Entry> &)> &make_case,
                       const Destination &destination, const Processes &processes);

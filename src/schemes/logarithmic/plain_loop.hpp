// The triads one at a time, by the plain formulas. It is the reference for the kernels.
#pragma once

#include "schemes/logarithmic/triad_plan.hpp"

namespace wk {

// Sweeps the items from `first` to `last` for a single f, into the view's sums or its columns.
void plain_sweep(const TriadPlan &plan, TriadMode mode, Index first, Index last,
                 const SweepView &view);

}  // namespace wk

// Quartets carry action to small k. Where nothing takes it out, it gathers at k_min.
#pragma once

#include <string>

#include "model/nodes.hpp"

namespace wk {

// ω at k = 0. Quartets see only differences of ω, so their steepest equilibrium is T/(ω - gap).
double gap_of(const Nodes &nodes);

// A line with its cure, if action piles up at k_min.
std::string condensation_doubts(const Nodes &nodes, const double *f);

// The cause and its cure, if the first node has become a condensate. `drained` says whether another
// term may yet empty it.
std::string condensation_end(const Nodes &nodes, const double *f, bool drained);

}  // namespace wk

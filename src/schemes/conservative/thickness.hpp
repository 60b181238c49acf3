// The warning for resonance manifolds that are thinner than a cell.
#pragma once

#include "schemes/uniform/problem.hpp"

namespace wk {

Doubts thickness_doubts(const Problem &problem);

}  // namespace wk

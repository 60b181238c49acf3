// Where routes are chosen.
#pragma once

#include <string_view>

#include "collision/collision.hpp"

namespace wk {

extern const Route kDirectRoute, kPairFftRoute, kPairSumRoute, kConvolutionRoute,
    kConservativeRoute;

struct MemoryBudget {
  double limit;        // bytes
  double other_bytes;  // what the solver needs besides the route
  bool set_by_user;
};

// The named route, or for "auto" the cheapest spectral one that fits. Fails, before anything
// large is allocated, if there is none. Collective: all ranks get the same answer.
const Route &choose_route(std::string_view name, const Problem &problem, MemoryBudget budget);

}  // namespace wk

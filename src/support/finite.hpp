// A check for infinities and NaNs that vectorises, since it runs after every step.
#pragma once

#include <cstring>

#include "support/team.hpp"

namespace wk {

inline bool all_finite(const double *values, Index count, const Team &team) {
  constexpr std::uint64_t kExponent = 0x7ff0000000000000U;
  constexpr std::uint64_t kExponentOne = 0x0010000000000000U;
  std::atomic<bool> finite{true};
  team.ranges(count, Team::kElementGrain, [&](Index first, Index last, int /*part*/) {
    std::uint64_t carries = 0;  // a full exponent carries into the sign bit
    for (Index i = first; i < last; ++i) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, values + i, sizeof bits);
      carries |= (bits & kExponent) + kExponentOne;
    }
    if (carries >> 63U != 0) finite = false;
  });
  return finite;
}

}  // namespace wk

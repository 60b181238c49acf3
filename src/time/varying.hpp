// What forcing that changes in time asks of an adaptive step.
#pragma once

#include <cfloat>

#include "time/integrator.hpp"

namespace wk {

// The stages of a long first step may all miss the forcing, so it starts at this share of the span.
constexpr double kFirstShareOfSpan = 1e-6;

// Whether a step must pass whatever its error. The relative error of a step across a jump of the
// forcing, or of its onset from an empty f, does not fall with the step. Such a step passes once it
// is about as short as the time's round-off.
inline bool passes_onset(System &system, const State &state, const Interval &interval, double end) {
  constexpr double kShareOfTime = 128 * DBL_EPSILON;
  constexpr double kShareOfSpan = 1e-11;
  if (!system.forcing_varies()) return false;
  const bool empty = std::all_of(state.f.begin(), state.f.end(), [](double f) { return f == 0; });
  const double span = empty ? std::min(interval.end - state.time, interval.longest) : 0;
  return end - state.time <= std::max(kShareOfTime * std::abs(end), kShareOfSpan * span) &&
         system.forcing_jumps(state.time, end);
}

}  // namespace wk

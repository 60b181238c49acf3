// One try at a step, as its driver describes it.
#pragma once

#include "time/system.hpp"

namespace wk {

struct Attempt {
  System *system;
  const State *state;
  const Field *slope;  // df/dt at the state
  double h, end;       // its length, and the time at its end
};

}  // namespace wk

// Checked options, in the solver's terms.
#pragma once

#include <string>

#include "model/mask.hpp"
#include "model/medium.hpp"
#include "time/filter.hpp"

namespace wk {

struct Settings {
  Grid grid;
  Medium medium;
  Mask mask;
  FilterShape filter;
  bool conservative;
  double s_max;
  std::string method, integrator, simd;
  double dt, rtol, atol;
  int threads;
  double memory_limit;  // 0 for what is available
};

}  // namespace wk

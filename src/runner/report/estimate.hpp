// The error of one result, from its values on several grids.
#pragma once

#include <cmath>

#include "base/library.hpp"

constexpr size_t kLevels = 4;  // three give an order, and the fourth shows whether it holds

// What is not known is NaN.
struct Estimate {
  double order = NAN, limit = NAN, error = NAN;
};

// The finest grid comes first. `noise` bounds any part of its error that follows no order.
Estimate estimate_error(const Values &spacing, const Values &value, double scheme_order,
                        double noise);

// A root between two points at which a function has opposite signs.
#pragma once

#include <cfloat>
#include <cmath>

namespace wk {

// Regula falsi with the damping of Anderson and Björck, and a bisection whenever that is slow. It
// ends when the step is down to round-off, or |function| to `noise`.
template <class Function>
double find_root(const Function &function, double a, double at_a, double b, double at_b,
                 double noise = 0) {
  if (at_a == 0) return a;
  for (int round = 1; round < 400 && std::abs(at_b) > noise; ++round) {
    double x = b - at_b * ((b - a) / (at_b - at_a));
    if (std::abs(x - b) <= DBL_EPSILON * std::abs(b)) break;
    if ((round > 8 && round % 2 == 0) || !((x - a) * (x - b) <= 0)) x = (a + b) / 2;
    const double at_x = function(x);
    if ((at_x > 0) != (at_b > 0)) {
      a = b;
      at_a = at_b;
    } else {
      const double damping = 1 - at_x / at_b;
      at_a *= damping > 0 ? damping : 0.5;
    }
    b = x;
    at_b = at_x;
  }
  return b;
}

}  // namespace wk

// Wave vectors, along the user's axes. In 2D the last component is 0.
#pragma once

#include <array>
#include <cmath>

#include "support/text.hpp"

namespace wk {

constexpr double kPi = 3.14159265358979323846;

using Vector = std::array<double, 3>;

inline double modulus(const Vector &k) {
  return std::sqrt(k[0] * k[0] + k[1] * k[1] + k[2] * k[2]);
}

inline std::string describe(const Vector &k, int dim) {
  return concat("(", k[0], ", ", k[1], dim == 3 ? concat(", ", k[2]) : "", ")");
}

}  // namespace wk

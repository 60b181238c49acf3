#include "schemes/spectral/convolution/quadrature.hpp"

#include "schemes/uniform/grid.hpp"

namespace wk {

double quadrature_size(double phase) { return std::ceil(phase / 4 + 3 * std::cbrt(phase) + 4); }

QuadratureNode quadrature_node(Index i, Index size, double s_max) {
  const auto degree = static_cast<double>(2 * size);
  double x = std::cos(kPi * (static_cast<double>(i) + 0.75) / (degree + 0.5));
  double slope = 1;
  // Newton's method on the Legendre polynomial. This start has two good digits or more.
  for (int iteration = 0; iteration < 6; ++iteration) {
    double value = 1;
    double previous = 0;
    for (Index order = 0; order < 2 * size; ++order) {
      const auto n = static_cast<double>(order);
      previous = std::exchange(value, ((2 * n + 1) * x * value - n * previous) / (n + 1));
    }
    slope = degree * (previous - x * value) / ((1 - x) * (1 + x));
    x -= value / slope;
  }
  return {s_max * x, 2 * s_max / ((1 - x) * (1 + x) * slope * slope)};
}

}  // namespace wk

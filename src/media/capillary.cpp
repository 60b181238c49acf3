// Capillary waves on deep water: ω = k^1.5 in 2D.
#include "media/media.hpp"

namespace wk {

Kernel capillary_kernel(double c1) {
  Kernel kernel;
  kernel.of_legs = [c1](const Leg &one, const Leg &two, const Leg &three) {
    if (one.k == 0 || two.k == 0 || three.k == 0) return 0.0;
    const auto term = [](double p, double q, double r) {
      return (p - q + r) * (p + q - r) / (2 * p * std::sqrt(q * r));
    };
    const double s =
        term(one.k, two.k, three.k) - term(three.k, one.k, two.k) - term(two.k, one.k, three.k);
    const double product = one.k * two.k * three.k;
    return c1 * product * std::sqrt(product) * s * s / (32 * kPi);
  };
  return kernel;
}

Medium capillary_medium(const Parameters & /*options*/) {
  return {power_dispersion(1, 1.5, 0, 1), capillary_kernel(1)};
}

}  // namespace wk

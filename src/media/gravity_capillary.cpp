// Waves on deep water under both gravity and surface tension: ω = √(k + k³) in 2D.
#include "media/media.hpp"

namespace wk {

Kernel surface_kernel() {
  Kernel kernel;
  kernel.of_legs = [](const Leg &one, const Leg &two, const Leg &three) {
    if (one.k == 0 || two.k == 0 || three.k == 0) return 0.0;
    const auto term = [](const Leg &p, double q, double r) {
      return (p.k - q + r) * (p.k + q - r) * std::sqrt(p.k / (q * r)) / (2 * p.omega);
    };
    const double s =
        term(one, two.k, three.k) - term(three, one.k, two.k) - term(two, one.k, three.k);
    return one.omega * two.omega * three.omega * s * s / (32 * kPi);
  };
  return kernel;
}

Medium gravity_capillary_medium(const Parameters & /*options*/) {
  Medium medium;
  medium.dispersion.omega = [](double k) { return checked_omega(std::sqrt(k + k * k * k), k); };
  medium.dispersion.slope = [](double k) {
    return (1 + 3 * k * k) / (2 * std::sqrt(k + k * k * k));
  };
  medium.kernel = surface_kernel();
  return medium;
}

}  // namespace wk

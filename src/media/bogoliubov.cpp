// Quasiparticles of a 3D condensate: ω = √(k² + k⁴).
#include "media/media.hpp"

namespace wk {

Dispersion bogoliubov_dispersion() {
  Dispersion dispersion;
  dispersion.omega = [](double k) { return checked_omega(k * std::sqrt(1 + k * k), k); };
  dispersion.formula = "k*sqrt(1 + k^2)";
  dispersion.slope = [](double k) { return (1 + 2 * k * k) / std::sqrt(1 + k * k); };
  dispersion.speed_gain = [](double a, double b) {
    return (a - b) * (a + b) / (std::sqrt(1 + a * a) + std::sqrt(1 + b * b));
  };
  return dispersion;
}

// With s = (u + v)² = k²/ω and u - v = 1/(u + v), the amplitude is
// A = (3 s1 s2 s3 + s2 + s3 - s1) / (4 √(s1 s2 s3)). This form has neither x - 1/2, which cancels
// at large k, nor the products of u and v, which cancel at small k.
Kernel bogoliubov_kernel() {
  Kernel kernel;
  kernel.factor = [](double k, double /*omega*/) { return k / std::sqrt(1 + k * k); };
  kernel.of_legs = [](const Leg &one, const Leg &two, const Leg &three) {
    if (one.k == 0 || two.k == 0 || three.k == 0) return 0.0;
    const double product = one.factor * two.factor * three.factor;
    const double sum = 3 * product + (two.factor + three.factor - one.factor);
    return sum * sum / (16 * product) / (8 * kPi * kPi);
  };
  return kernel;
}

// K4 is that of free particles, which holds for k ≫ 1.
Medium bogoliubov_medium(const Parameters & /*options*/) {
  return {bogoliubov_dispersion(), bogoliubov_kernel(), {nullptr, 1 / (64 * std::pow(kPi, 5))}};
}

}  // namespace wk

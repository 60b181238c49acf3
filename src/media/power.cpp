// Power laws, as in the published method.
#include "media/media.hpp"
#include "support/text.hpp"

namespace wk {

Dispersion power_dispersion(double c1, double alpha, double c2, double beta) {
  Dispersion dispersion;
  dispersion.omega = [=](double k) {
    return checked_omega(c1 * std::pow(k, alpha) + (c2 != 0 ? c2 * std::pow(k, beta) : 0), k);
  };
  dispersion.formula = concat(c1, "*k^", alpha, c2 != 0 ? concat(" + ", c2, "*k^", beta) : "");
  dispersion.slope = [=](double k) {
    return c1 * alpha * std::pow(k, alpha - 1) + (c2 != 0 ? c2 * beta * std::pow(k, beta - 1) : 0);
  };
  dispersion.speed_gain = [=](double a, double b) {
    const auto gain = [&, ratio = std::log(a / b)](double power) {
      return std::pow(b, power - 1) * std::expm1((power - 1) * ratio);
    };
    return c1 * gain(alpha) + (c2 != 0 ? c2 * gain(beta) : 0);
  };
  return dispersion;
}

Kernel power_kernel(double rho) {
  Kernel kernel;
  kernel.factor = [=](double /*k*/, double omega) { return std::pow(omega, rho); };
  return kernel;
}

}  // namespace wk

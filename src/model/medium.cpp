#include "model/medium.hpp"

#include "support/error.hpp"

namespace wk {

Dispersion numerical_dispersion(const std::function<double(double)> &omega) {
  Dispersion dispersion;
  dispersion.omega = omega;
  // Fourth-order differences: truncation and round-off are both near 1e-13 at this step.
  dispersion.slope = [omega](double k) {
    const double step = k / 1024;
    return (8 * (omega(k + step) - omega(k - step)) - (omega(k + 2 * step) - omega(k - 2 * step))) /
           (12 * step);
  };
  return dispersion;
}

double checked_omega(double omega, double k) {
  if (std::isfinite(omega)) return omega;
  fail(WK_ERR_MODEL, "omega(", k, ") overflows; lower radius or k_max, or the dispersion's ",
       "exponents");
}

double checked_weight(double weight, const Leg &one, const Leg &two, const Leg &three) {
  if (std::isfinite(weight)) return weight;
  fail(
      WK_ERR_MODEL, "the weight of the triad with moduli ", one.k, ", ", two.k, ", ", three.k,
      " overflows; ",
      std::isinf(one.factor + two.factor + three.factor) && one.omega * two.omega * three.omega == 0
          ? "a negative rho is infinite where omega = 0, so raise rho or set scheme = conservative"
          : "lower rho, strength, radius or k_max");
}

}  // namespace wk

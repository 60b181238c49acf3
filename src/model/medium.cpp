#include "model/medium.hpp"

#include "support/error.hpp"

namespace wk {
namespace {

bool usable(double value) { return std::isfinite(value) && value >= 0; }

double capillary(double a, double b, double c) {
  const auto term = [](double p, double q, double r) {
    return (p - q + r) * (p + q - r) / (2 * p * std::sqrt(q * r));
  };
  const double s = term(a, b, c) - term(c, a, b) - term(b, a, c);
  const double product = a * b * c;
  return product * std::sqrt(product) * s * s / (32 * kPi);
}

// With s = (u + v)² = k²/ω and u - v = 1/(u + v), the amplitude is
// A = (3 s1 s2 s3 + s2 + s3 - s1) / (4 √(s1 s2 s3)). This form has neither x - 1/2, which cancels
// at large k, nor the products of u and v, which cancel at small k.
double bogoliubov(double s1, double s2, double s3) {
  const double product = s1 * s2 * s3;
  const double sum = 3 * product + (s2 + s3 - s1);
  return sum * sum / (16 * product) / (8 * kPi * kPi);
}

double checked_custom(const Kernel &kernel, double a, double b, double c) {
  const auto ask = [&](double second, double third) {
    const double value = kernel.custom(a, second, third);
    if (!usable(value)) {
      fail(WK_ERR_MODEL, "the kernel callback gave K(", a, ", ", second, ", ", third, ") = ", value,
           "; it must be finite and not negative",
           a * b * c == 0 ? ", so return 0 where a leg has length 0" : "");
    }
    return value;
  };
  const double value = ask(b, c);
  const double mirrored = ask(c, b);
  // A symmetric formula may round differently in the two orders, and near a zero of K no relative
  // tolerance covers that. There the kernel's size on a nearby triad sets the scale.
  const double gap = std::abs(value - mirrored);
  if (gap > 1e-9 * value &&
      gap > 1e-9 * kernel.custom(std::max({a, b, c}), 0.6 * (b + c), 0.6 * (b + c))) {
    fail(WK_ERR_MODEL, "the kernel callback gave K(", a, ", ", b, ", ", c, ") = ", value, " but K(",
         a, ", ", c, ", ", b, ") = ", mirrored,
         "; it must be symmetric in legs 2 and 3, so return the mean of the two");
  }
  return 0.5 * value + 0.5 * mirrored;
}

}  // namespace

double Dispersion::omega(double k) const {
  double value = 0;
  switch (kind) {
    case kPower:
      value = c1 * std::pow(k, alpha) + (c2 != 0 ? c2 * std::pow(k, beta) : 0);
      break;
    case kBogoliubov:
      value = k * std::sqrt(1 + k * k);
      break;
    case kCustom:
      value = custom(k);
      break;
  }
  if (usable(value)) return value;
  if (kind == kCustom) {
    fail(WK_ERR_MODEL, "the dispersion callback gave omega(", k, ") = ", value,
         "; it must be finite and not negative");
  }
  fail(WK_ERR_MODEL, "omega(", k, ") overflows; lower radius, or the dispersion's exponents");
}

double Dispersion::slope(double k) const {
  if (kind == kPower) {
    return c1 * alpha * std::pow(k, alpha - 1) + (c2 != 0 ? c2 * beta * std::pow(k, beta - 1) : 0);
  }
  if (kind == kBogoliubov) return (1 + 2 * k * k) / std::sqrt(1 + k * k);
  // Fourth-order differences: truncation and round-off are both near 1e-13 at this step.
  const double step = k / 1024;
  return (8 * (omega(k + step) - omega(k - step)) - (omega(k + 2 * step) - omega(k - 2 * step))) /
         (12 * step);
}

double Kernel::operator()(const Leg &one, const Leg &two, const Leg &three) const {
  if (kind == kPower) return strength * one.factor * (two.factor * three.factor);
  if (kind == kCustom) return strength * checked_custom(*this, one.k, two.k, three.k);
  if (one.k == 0 || two.k == 0 || three.k == 0) return 0;
  return strength * (kind == kCapillary ? capillary(one.k, two.k, three.k)
                                        : bogoliubov(one.factor, two.factor, three.factor));
}

Leg Medium::leg(double k) const {
  Leg leg{k, dispersion.omega(k), 0};
  if (kernel.kind == Kernel::kPower) leg.factor = std::pow(leg.omega, kernel.rho);
  if (kernel.kind == Kernel::kBogoliubov) leg.factor = k / std::sqrt(1 + k * k);
  return leg;
}

std::vector<Leg> Medium::lattice_legs(const Grid &grid, Index last_norm2) const {
  std::vector<Leg> legs(last_norm2 + 1);
  for (Index n = 0; n <= last_norm2; ++n) {
    legs[n] = leg(grid.spacing() * std::sqrt(static_cast<double>(n)));
  }
  return legs;
}

double checked_weight(double weight, const Leg &one, const Leg &two, const Leg &three) {
  if (std::isfinite(weight)) return weight;
  fail(
      WK_ERR_MODEL, "the weight of the triad with moduli ", one.k, ", ", two.k, ", ", three.k,
      " overflows; ",
      std::isinf(one.factor + two.factor + three.factor) && one.omega * two.omega * three.omega == 0
          ? "a negative rho is infinite where omega = 0, so raise rho or set scheme = conservative"
          : "lower rho, strength or radius");
}

}  // namespace wk

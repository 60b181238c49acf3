// Q[f] for f = exp(-k²), ω = k^1.5 and ρ = 1, by one-dimensional quadrature.
#pragma once

#include "common/handle.hpp"

struct RadialCase {
  int dim;
  double c, longest_leg;

  double operator()(double k) const {
    const auto omega = [](double p) { return std::pow(p, 1.5); };
    const auto modulus = [](double w) { return std::pow(w, 2.0 / 3); };
    // The triad one -> two + three, in which `solved` is the leg that the resonance fixes.
    const auto term = [&](double one, double two, double three, double p, double solved) {
      const auto f = [](double x) { return std::exp(-x * x); };
      const double heron =
          (one + two + three) * (two + three - one) * (one - two + three) * (one + two - three);
      if (!(heron > 0)) return 0.0;
      const double jacobian =
          dim == 2 ? p * solved / (std::sqrt(heron) / 4) : 2 * kPi * p * solved / k;
      const double b = f(two) * f(three) - f(one) * (f(two) + f(three) + c);
      return jacobian * omega(one) * omega(two) * omega(three) * b / (1.5 * std::sqrt(solved));
    };
    const double decay = integrate(k, [&](double p) {
      const double q = modulus(omega(k) - omega(p));
      return term(k, p, q, p, q);
    });
    const double merger =
        integrate(modulus(std::max(0.0, omega(longest_leg) - omega(k))), [&](double p) {
          const double q = modulus(omega(k) + omega(p));
          return term(q, k, p, p, q);
        });
    return decay - 2 * merger;
  }

  // The tanh-sinh rule on (0, end), which does not mind the roots at both ends.
  template <class Function>
  static double integrate(double end, const Function &function) {
    constexpr double kStep = 1.0 / 32;
    double sum = 0;
    for (int i = -90; i <= 90; ++i) {
      const double u = kPi / 2 * std::sinh(i * kStep);
      sum +=
          function(end / (1 + std::exp(-2 * u))) * std::cosh(i * kStep) / std::pow(std::cosh(u), 2);
    }
    return sum * kStep * end * kPi / 4;
  }
};

// Q in isotropic media, by one-dimensional quadrature.
#pragma once

#include "common/handle.hpp"

// For f = exp(-k²), ω = k^1.5 and ρ = 1.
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

// Q for C = 0, ω = k^alpha + c2 k^beta and rho = 1, with every leg between `low` and `high`. The
// extra digits of long double stand in for care about cancellation.
struct PowerSum {
  using Real = long double;

  Real omega(Real k) const { return std::pow(k, Real{alpha}) + c2 * std::pow(k, Real{beta}); }
  Real slope(Real k) const {
    return alpha * std::pow(k, Real{alpha} - 1) + c2 * beta * std::pow(k, Real{beta} - 1);
  }
  Real modulus(Real frequency) const {
    Real k = high;
    for (int i = 0; i < 30; ++i) k *= std::pow(frequency / omega(k), omega(k) / (k * slope(k)));
    return k;
  }

  double operator()(double k) const {
    const auto term = [&](Real a, Real b, Real c, Real p, Real solved) {
      const Real heron = (a + b + c) * (b + c - a) * (a - b + c) * (a + b - c);
      const Real jacobian = p * solved * (dim == 2 ? 4 / std::sqrt(heron) : 2 * kPi / k);
      return static_cast<double>(jacobian * omega(a) * omega(b) * omega(c) *
                                 (f(b) * f(c) - f(a) * (f(b) + f(c))) / slope(solved));
    };
    const auto over = [&](Real top, const auto &function) {
      return RadialCase::integrate(static_cast<double>(top) - low,
                                   [&](double p) { return function(Real{p} + low); });
    };
    const double decay = over(modulus(omega(k) / 2), [&](Real p) {
      const Real q = modulus(omega(k) - omega(p));
      return term(k, p, q, p, q);
    });
    return 2 * decay - 2 * over(modulus(omega(high) - omega(k)), [&](Real p) {
                         const Real q = modulus(omega(k) + omega(p));
                         return term(q, k, p, p, q);
                       });
  }

  int dim;
  double alpha, c2, beta;
  double low = 0.005, high = 5;
  Real (*f)(Real) = [](Real k) { return std::exp(-k * k); };
};

// The media that depend on direction, written again as a host would, and Q for any medium by a
// quadrature in the partner's wave vector.
#pragma once

#include "common/handle.hpp"

struct DirectedMedium {
  // The options, with this medium as callbacks.
  Options given_to(const std::string &text) const {
    Options options(text + " equation=three_wave");
    ok(wk_options_set_vector_dispersion(options.get(), omega, nullptr));
    ok(wk_options_set_vector_kernel(options.get(), kernel, nullptr));
    return options;
  }

  // With every leg's two moduli between `low` and `high`. The resonant curves are cut by the lines
  // of a fine grid in (u, v) = asinh(p / 0.05), and in 3D that is repeated for each azimuth of p.
  template <class Function>
  double collision(const Function &f, const Vector &k, double low, double high, int lines) const {
    const int turns = dim == 3 ? 24 : 1;
    const double step = std::asinh(high / 0.05) / lines;
    double sum = 0;
    for (int turn = 0; turn < 2 * turns; ++turn) {
      const double sign = turn < turns ? -1 : 1;  // k decays into p and k - p, or merges with p
      const double angle = dim == 3 ? kPi * (turn % turns + 0.5) / turns : 0;
      const auto legs = [&, c = std::cos(angle), s = std::sin(angle)](double u, double v) {
        const double x = 0.05 * std::sinh(u);
        const double y = 0.05 * std::sinh(v);
        const Vector p = dim == 3 ? Vector{x * c, x * s, y} : Vector{x, y, 0};
        const Vector q{k[0] + sign * p[0], k[1] + sign * p[1], k[2] + sign * p[2]};
        return sign < 0 ? std::array{k, p, q} : std::array{q, k, p};
      };
      const auto mismatch = [&](double u, double v) {
        const auto [a, b, c] = legs(u, v);
        return omega(a.data(), nullptr) - omega(b.data(), nullptr) - omega(c.data(), nullptr);
      };
      const auto crossing = [&](double u, double v, double du, double dv, bool positive) {
        for (int halving = 1; halving < 30; ++halving) {
          const double part = std::ldexp(1.0, -halving);
          if ((mismatch(u + part * du, v + part * dv) > 0) == positive)
            u += part * du, v += part * dv;
        }
        const auto [a, b, c] = legs(u, v);
        for (const Vector &leg : {a, b, c}) {
          const double first = std::hypot(leg[0], dim == 3 ? leg[1] : 0);
          const double second = std::abs(leg[dim - 1]);
          if (std::min(first, second) < low || std::max(first, second) > high) return 0.0;
        }
        const double gu = (mismatch(u + 1e-6, v) - mismatch(u - 1e-6, v)) / 2e-6;
        const double gv = (mismatch(u, v + 1e-6) - mismatch(u, v - 1e-6)) / 2e-6;
        const double area = 0.0025 * std::cosh(u) * std::cosh(v) *
                            (dim == 3 ? 0.1 * kPi * std::sinh(u) / turns : 1);
        return (sign < 0 ? 1 : -2) * area * step * std::abs(du != 0 ? gu : gv) /
               (gu * gu + gv * gv) * kernel(a.data(), b.data(), c.data(), nullptr) *
               (f(b) * f(c) - f(a) * (f(b) + f(c)));
      };
      const int first = dim == 3 ? 0 : -lines;
      std::vector<bool> before(2 * static_cast<size_t>(lines));
      for (int i = first; i < lines; ++i) {
        for (int j = 0; j < 2 * lines; ++j) {
          const double u = (i + 0.5) * step;
          const double v = (j - lines + 0.5) * step;
          const bool positive = mismatch(u, v) > 0;
          if (i > first && positive != before[j]) sum += crossing(u, v, -step, 0, positive);
          if (j > 0 && positive != before[j - 1]) sum += crossing(u, v, 0, -step, positive);
          before[j] = positive;
        }
      }
    }
    return sum;
  }

  int dim;
  wk_vector_dispersion_fn omega;
  wk_vector_kernel_fn kernel;
};

inline DirectedMedium petviashvili() {
  return {2, [](const double *k, void *) { return std::abs(k[0]) * k[1] * k[1]; },
          [](const double *a, const double *b, const double *c, void *) {
            return b[0] * c[0] > 0 ? kPi * std::abs(a[0] * b[0] * c[0]) : 0;
          }};
}

inline DirectedMedium rossby() {
  return {2,
          [](const double *k, void *) { return std::abs(k[0]) / (k[0] * k[0] + k[1] * k[1] + 1); },
          [](const double *a, const double *b, const double *c, void *) {
            const auto u = [](const double *k) { return k[1] / (k[0] * k[0] + k[1] * k[1] + 1); };
            return petviashvili().kernel(a, b, c, nullptr) * std::pow(u(b) + u(c) - u(a), 2);
          }};
}

inline DirectedMedium internal_waves() {
  return {
      3,
      [](const double *k, void *) { return std::sqrt(k[0] * k[0] + k[1] * k[1]) / std::abs(k[2]); },
      [](const double *a, const double *b, const double *c, void *) {
        const auto h = [](const double *k) { return std::hypot(k[0], k[1]); };
        const auto term = [&](const double *p, const double *q, const double *r) {
          return (p[0] * q[0] + p[1] * q[1]) / (h(p) * h(q)) *
                 std::sqrt(std::abs(r[2] / (p[2] * q[2])));
        };
        return kPi / 8 * h(a) * h(b) * h(c) *
               std::pow(term(a, b, c) + term(a, c, b) + term(b, c, a), 2);
      }};
}

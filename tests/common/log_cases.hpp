// Set-ups on the log grids that the tests and the benchmark share.
#pragma once

#include <cstdio>

#include "common/handle.hpp"

inline std::string number(double value) {
  std::array<char, 32> text{};
  return {text.data(),
          static_cast<size_t>(std::snprintf(text.data(), text.size(), "%.17g", value))};
}

inline Values times(Values a, const Values &b) {
  for (size_t i = 0; i < a.size(); ++i) a[i] *= b.at(i);
  return a;
}

// Σ volume ω values.
inline double power_of(const Solver &solver, const Values &values) {
  long double sum = 0;
  for (const double term : times(times(values, solver.array("omega")), solver.array("volume")))
    sum += term;
  return static_cast<double>(sum);
}

template <class Source, class Damping>
void force(const Solver &solver, double power, const Source &source, const Damping &damping) {
  const Values shape = solver.sample(source);
  solver.set("source", times(shape, Values(shape.size(), power / power_of(solver, shape))));
  solver.set("damping", solver.sample(damping));
}

// Dissipated over injected power, less 1.
inline double imbalance(const Solver &solver) {
  return power_of(solver, times(solver.values(), solver.array("damping"))) /
             power_of(solver, solver.array("source")) -
         1;
}

// Capillary waves over five decades, with these units of k, of rates and of f.
struct CapillaryCascade {
  explicit CapillaryCascade(int points, const std::string &options = "", double k = 1,
                            double rate = 1, double f = 1)
      : unit(k),
        strength(rate / (f * std::pow(k, 5))),
        solver("grid=radial medium=capillary points=" + std::to_string(points) +
               " k_min=" + number(k) + " k_max=" + number(1e5 * k) +
               " strength=" + number(strength) + " " + options) {
    force(
        solver, rate * f * std::pow(k, 3.5),
        [&](const Vector &p) { return std::exp(-std::pow(std::log(p[0] / k / 5) / 0.3, 2)); },
        [&](const Vector &p) {
          return rate * (5 * std::pow(p[0] / k / 2, -8) +
                         std::pow(20000, 0.75) * std::pow(p[0] / k / 30000, 6));
        });
  }

  // The slope of f and the Kolmogorov-Zakharov constant, over the third decade.
  std::pair<double, double> fit() const {
    const Values k = solver.array("k");
    const Values f = solver.values();
    const auto low = std::lower_bound(k.begin(), k.end(), 100 * unit) - k.begin();
    const auto high = std::lower_bound(k.begin(), k.end(), 1000 * unit) - k.begin();
    const auto middle = (low + high) / 2;
    return {std::log(f[high] / f[low]) / std::log(k[high] / k[low]),
            f[middle] * std::pow(k[middle], 4.25) *
                std::sqrt(strength / solver.array("energy_flux")[middle])};
  }

  double unit, strength;
  Solver solver;
};

// "internal_waves" or "petviashvili" on [0.005, 1]², forced at unit power near (0.0212, 0.0212).
inline Solver forced_waves(const std::string &medium, int points, const std::string &options = "") {
  const bool internal = medium == "internal_waves";
  Solver solver((internal ? "grid=axisymmetric" : "grid=quadrant") + (" medium=" + medium) +
                " k_min=0.005 k_max=1 points=" + std::to_string(points) + " " + options);
  const auto second = [=](const Vector &k) { return k[internal ? 2 : 1]; };
  const auto source = [&](const Vector &k) {
    return std::exp(
        -(std::pow(std::log(k[0] / 0.0212), 2) + std::pow(std::log(second(k) / 0.0212), 2)) /
        (2 * 0.212 * 0.212));
  };
  force(solver, 1, source, [&](const Vector &k) {
    const double omega = internal ? k[0] / k[2] : k[0] * k[1] * k[1];
    return (std::pow(norm(k) / 0.5, 8) + std::pow(k[0] / 0.005, -8) +
            std::pow(second(k) / 0.005, -8)) /
           omega;
  });
  return solver;
}

// By a polynomial in ln k through the nearest values, of which there is an even number.
inline double along(const Values &axis, const double *values, double k, int nodes = 4) {
  const int half = nodes / 2;
  const auto above = std::upper_bound(axis.begin() + half, axis.end() - half, k) - axis.begin();
  double sum = 0;
  for (auto i = above - half; i < above + half; ++i) {
    double weight = 1;
    for (auto j = above - half; j < above + half; ++j)
      weight *= j == i ? 1 : std::log(k / axis[j]) / std::log(axis[i] / axis[j]);
    sum += weight * values[i];
  }
  return sum;
}

inline double on_plane(const Solver &solver, const Values &values, double first, double second,
                       int nodes = 4) {
  const Values axis = solver.array("axis");
  Values column;
  for (size_t row = 0; row < values.size(); row += axis.size())
    column.push_back(along(axis, &values[row], first, nodes));
  return along(solver.array("axis2"), column.data(), second, nodes);
}

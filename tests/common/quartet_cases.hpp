// Set-ups with quartets that the tests and the benchmark share.
#pragma once

#include "common/log_cases.hpp"

using Dispersion = double (*)(double);
using Kernel = double (*)(double, double, double, double);

constexpr const char *kQuartets = "grid=radial dim=3 collisions=quartets ";
constexpr const char *kBose = "grid=radial medium=bogoliubov ";

inline Options with_host(const std::string &text, Kernel kernel, Dispersion omega = nullptr) {
  Options options(text);
  if (kernel != nullptr) {
    const auto call = [](double a, double b, double c, double d, void *function) {
      return reinterpret_cast<Kernel>(function)(a, b, c, d);
    };
    ok(wk_options_set_quartet_kernel(options.get(), call, reinterpret_cast<void *>(kernel)));
  }
  if (omega != nullptr) {
    const auto call = [](double k, void *function) {
      return reinterpret_cast<Dispersion>(function)(k);
    };
    ok(wk_options_set_dispersion(options.get(), call, reinterpret_cast<void *>(omega)));
  }
  return options;
}

// Each has the symmetries of K4, and no others. The first is a power law.
inline double paired(double a, double b, double c, double d) { return a * b + c * d; }
inline double screened(double a, double b, double c, double d) {
  return 1 / (1 + paired(a, b, c, d) / 4);
}

// A unit flux of action is injected at k = 5, with these units of k, of rates and of f.
struct InverseCascade {
  explicit InverseCascade(int points, const std::string &options = "", double k = 1,
                          double rate = 1, double f = 1)
      : solver("medium=gross_pitaevskii points=" + std::to_string(points) +
               " k_min=" + number(1e-3 * k) + " k_max=" + number(30 * k) +
               " strength4=" + number(rate / (f * f * std::pow(k, 4))) + " " + options) {
    const Values shape = solver.sample(
        [&](const Vector &p) { return std::exp(-std::pow(std::log(p[0] / k / 5) / 0.3, 2)); });
    const double scale = rate * f * k * k * k / action_of(solver, shape);
    solver.set("source", times(shape, Values(shape.size(), scale)));
    solver.set("damping", solver.sample([&](const Vector &p) {
      return rate * (100 * std::pow(p[0] / k / 0.003, -8) + std::pow(p[0] / k / 15, 8));
    }));
  }

  // Σ volume values.
  static double action_of(const Solver &solver, const Values &values) {
    long double sum = 0;
    for (const double term : times(values, solver.array("volume"))) sum += term;
    return static_cast<double>(sum);
  }

  Solver solver;
};

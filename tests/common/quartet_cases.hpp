// Set-ups with quartets that the tests and the benchmark share.
#pragma once

#include "common/log_cases.hpp"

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

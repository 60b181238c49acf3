// Values of Q from independent quadratures, for the tests and the benchmark of sixth order.
#pragma once

#include "common/log_cases.hpp"

// Cubics would hide the order.
constexpr int kReadingNodes = 8;

struct KnownCollision {
  Solver solver(int order, int points, const std::string &more = "") const {
    const bool polar = options.find("polar") != std::string::npos;
    return Solver(options + " integrator=euler order=" + std::to_string(order) +
                  " points=" + std::to_string(points) +
                  (polar ? " angles=" + std::to_string(points / 2) : "") + " " + more);
  }

  // The largest at the points, over the largest |Q| there.
  double error(const Solver &solver) const {
    const Values q = solver.collision(solver.sample(f));
    const std::string grid = solver.text("grid");
    Values seen;
    for (const auto &[k, second] : at) {
      if (grid == "quadrant" || grid == "axisymmetric") {
        seen.push_back(on_plane(solver, q, k, second, kReadingNodes));
      } else {
        const size_t row = static_cast<size_t>(second) * q.size() / 4;
        seen.push_back(along(solver.array("axis"), &q[row], k, kReadingNodes));
      }
    }
    return difference(seen, exact);
  }

  std::string name, options;
  double (*f)(const Vector &);
  std::vector<std::array<double, 2>> at;  // on the polar grid the second is θ in quarter turns
  Values exact;
};

inline double shell(const Vector &k) { return norm(k) * norm(k) * gaussian(k); }

inline KnownCollision known_collision(const std::string &name) {
  const std::string power = "grid=radial alpha=1.5 k_min=0.005 k_max=5 ";
  const std::string bose = "grid=radial medium=bogoliubov ";
  const std::string classical = "equation=three_wave";
  const std::vector<std::array<double, 2>> line{{0.5, 0}, {1, 0}, {2, 0}, {3, 0}};
  const std::vector<std::array<double, 2>> plane{{0.5, 0.5}, {1, 2}, {2, 1}, {3, 3}};
  const KnownCollision all[] = {
      {"power_2d",
       power + classical,
       gaussian,
       line,
       {-0.26649717, -0.77675114, 0.05326271, 0.03308272}},
      {"power_2d_quantum",
       power,
       gaussian,
       line,
       {0.60965205, -0.17577029, -0.02993193, 0.02589276}},
      {"power_3d",
       power + "dim=3 " + classical,
       gaussian,
       line,
       {-1.50364533, -3.32855167, -0.15194971, 0.10698895}},
      {"power_3d_quantum",
       power + "dim=3",
       gaussian,
       line,
       {1.94963195, -1.05722428, -0.26495165, 0.08484770}},
      {"bogoliubov_classical",
       bose + classical,
       shell,
       line,
       {4.5094234e-3, -1.1872778e-3, -2.3341036e-4, 8.2457653e-5}},
      {"bogoliubov", bose, shell, line, {2.617929e-2, 8.9655305e-3, -8.6789403e-4, 4.4677347e-5}},
      {"gravity_capillary",
       "grid=radial medium=gravity_capillary k_min=0.05 k_max=12",
       [](const Vector &k) {
         return gaussian({k[0] / 2, 0, 0});
       },
       {{0.3, 0}, {0.7, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}},
       {-0.00109706, -0.00844169, -0.0297992, -0.0593805, -0.0146539, 0.00697964}},
      {"polar",
       "grid=polar alpha=1.5 k_min=0.02 k_max=6 " + classical,
       [](const Vector &k) {
         return gaussian({k[0] - 1, k[1], 0});
       },
       {{1, 0}, {1, 1}, {1, 2}, {2, 0}},
       {1.3514, -0.3863, -0.00918, -2.3019}},
      {"petviashvili",
       "grid=quadrant medium=petviashvili k_max=40",
       [](const Vector &k) { return k[0] * k[1] * k[1] * std::exp(-k[0] - k[1]); },
       plane,
       {0.1293111, 0.04266519, -0.09504385, -0.09347401}},
      {"internal_waves",
       "grid=axisymmetric medium=internal_waves k_max=40",
       [](const Vector &k) { return k[0] * k[2] * k[2] * std::exp(-k[0] - 2 * k[2]); },
       plane,
       {0.28000, 0.16700, -0.04147, 0.01081}},
      {"rossby",
       "grid=quadrant medium=rossby k_max=6",
       [](const Vector &k) { return k[0] * gaussian(k); },
       {{0.5, 0.5}, {0.5, 1.5}, {1, 1}, {2, 0.5}},
       {-0.000194, 0.01281, -0.004784, -0.002869}}};
  for (const KnownCollision &known : all) {
    if (known.name == name) return known;
  }
  throw std::runtime_error("no values are known for " + name);
}

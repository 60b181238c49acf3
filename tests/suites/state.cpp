// Coefficients and diagnostics, against sums written out and closed forms.
#include <complex>
#include <numeric>

#include "common/suite.hpp"

TEST(coefficients_match_the_plain_sum) {
  for (const char *options : {"points=8", "points=10", "dim=3 points=4", "dim=3 points=6"}) {
    set_case(options);
    const Solver solver(options);
    const Values f = random_values(solver.size(), 1);
    const auto nodes = solver.nodes();
    const double h = 20 / solver.real("points");
    Values expected;
    for (const Vector &n : nodes) {
      std::complex<double> sum = 0;
      for (size_t i = 0; i < f.size(); ++i) {
        const double phase =
            std::inner_product(n.begin(), n.end(), nodes[i].begin(), 0.0) / h * kPi / 10;
        sum += std::polar(f[i] / static_cast<double>(f.size()), -phase);
      }
      expected.insert(expected.end(), {sum.real(), sum.imag()});
    }
    ok(wk_set_coeffs(solver.get(), expected.data(), solver.size()));
    CHECK_BELOW(difference(solver.values(), f), 1e-13);
    solver.set(f);
    CHECK_BELOW(difference(solver.coeffs(), expected), 1e-14);
  }
}

TEST(moments_of_a_shifted_gaussian) {
  for (const int dim : {2, 3}) {
    const Solver solver("alpha=2 points=32 radius=7 dim=" + std::to_string(dim));
    const Vector centre{0.5, -0.25, dim == 3 ? 0.75 : 0};
    solver.set(solver.sample([&](const Vector &k) {
      return gaussian({k[0] - centre[0], k[1] - centre[1], k[2] - centre[2]});
    }));
    const double mass = std::pow(kPi, dim / 2.0);
    CHECK_NEAR(solver.real("action"), mass, 1e-12);
    CHECK_NEAR(solver.real("energy"), mass * (dim / 2.0 + norm(centre) * norm(centre)), 1e-12);
    CHECK_NEAR(solver.real("momentum_x"), mass * centre[0], 1e-12);
    CHECK_NEAR(solver.real("momentum_y"), mass * centre[1], 1e-12);
    CHECK_NEAR(solver.real("momentum_z"), mass * centre[2], 1e-12);
  }
}

TEST(entropy_counts_the_positive_nodes_that_collide) {
  // With 12 points, 80 nodes are active and 49 lie in the ball of radius 4. h is 1/2.
  for (const auto &[scheme, nodes] :
       {std::pair{"scheme=conservative", 80}, {"", 49}, {"dealias=none", 144}}) {
    for (const double level : {0.25, 3.0}) {
      const std::string options = scheme + std::string(" alpha=1.5 points=12 radius=3 ");
      Values f(144, level);
      f[6 * 12 + 7] = -1;
      const Solver waves(options + "equation=three_wave");
      const Solver bosons(options);
      waves.set(f);
      bosons.set(f);
      CHECK(waves.real("min") == -1 && waves.real("max") == level);
      CHECK_NEAR(waves.real("entropy"), (nodes - 1) * std::log(level) / 4, 1e-12);
      CHECK_NEAR(bosons.real("entropy"),
                 (nodes - 1) * ((1 + level) * std::log(1 + level) - level * std::log(level)) / 4,
                 1e-12);
    }
  }
}

TEST(shell_spectra_and_flux) {
  for (const std::string shape : {"points=20 ", "dim=3 points=12 "}) {
    const Solver solver(shape + "scheme=conservative alpha=1.5 radius=3");
    const Values f = random_values(solver.size(), 2);
    solver.set(f);
    const Values k = solver.array("shell_k");
    const Values moduli = solver.sample(norm);
    const Values q = solver.collision(f);
    const double h = k[1];
    const double cell = std::pow(h, solver.real("dim"));
    CHECK(h == 6 / solver.real("points") && std::abs(k.back() - moduli[0]) <= h / 2);
    Values action(k.size());
    Values energy(k.size());
    Values flux(k.size());
    for (size_t shell = 0; shell < k.size(); ++shell) {
      for (size_t i = 0; i < f.size(); ++i) {
        const double omega = std::pow(moduli[i], 1.5);
        if (moduli[i] < k[shell] + h / 2) flux[shell] -= cell * omega * q[i];
        if (std::abs(moduli[i] - k[shell]) > h / 2) continue;
        action[shell] += cell / h * f[i];
        energy[shell] += cell / h * omega * f[i];
      }
    }
    CHECK_BELOW(difference(solver.array("action_spectrum"), action), 1e-13);
    CHECK_BELOW(difference(solver.array("energy_spectrum"), energy), 1e-13);
    CHECK_BELOW(difference(solver.array("energy_flux"), flux), 1e-12);
    CHECK_NEAR(h * std::accumulate(energy.begin(), energy.end(), 0.0) / solver.real("energy"), 1,
               1e-13);
  }
}

TEST(collision_works_in_place_and_leaves_the_state) {
  const Solver solver("points=16");
  const Values state = solver.sample(lopsided);
  solver.set(state);
  Values f = random_values(solver.size(), 3);
  const Values q = solver.collision(f);
  ok(wk_collision(solver.get(), f.data(), f.data(), solver.size()));
  CHECK(f == q && solver.values() == state);
  CHECK(solver.integer("evaluations") == 2 && solver.integer("steps") == 0);
}

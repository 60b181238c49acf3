// The log grids against quadratures and known physics. It prints the figures of the validation
// page.
#include <functional>

#include "common/directed_media.hpp"
#include "common/log_cases.hpp"
#include "common/radial.hpp"
#include "common/suite.hpp"

namespace {

std::string with_points(const std::string &options, int points) {
  return options + " points=" + std::to_string(points);
}

double radial_error(const std::string &options, int points, const Values &at, const Values &exact,
                    double width = 1) {
  const Solver solver(with_points("grid=radial integrator=euler " + options, points));
  const Values q = solver.collision(solver.sample([&](const Vector &k) {
    return gaussian({k[0] / width, 0, 0});
  }));
  Values seen;
  for (const double k : at) seen.push_back(along(solver.array("axis"), q.data(), k));
  const double error = difference(seen, exact);
  std::printf("  %s, %d nodes: %.2e\n", options.c_str(), points, error);
  return error;
}

Values temperatures(const Solver &solver) {
  const Values f = solver.values();
  const Values omega = solver.array("omega");
  Values result;
  for (size_t i = 0; i < f.size(); ++i) {
    if (f[i] > 1e-4) result.push_back(omega[i] / std::log1p(1 / f[i]));
  }
  return result;
}

}  // namespace

TEST(radial_q_converges_at_second_order) {
  const Values at{0.5, 1, 2, 3};
  for (const auto &[dim, c, bound] :
       {std::tuple{2, 0, 3.7e-4}, {2, 1, 1.44e-4}, {3, 0, 5.7e-4}, {3, 1, 3.3e-4}}) {
    const std::string options = "alpha=1.5 k_min=0.005 k_max=5 dim=" + std::to_string(dim) +
                                (c == 0 ? " equation=three_wave" : "");
    Values exact;
    for (const double k : at) exact.push_back(RadialCase{dim, static_cast<double>(c), 5}(k));
    const double fine = radial_error(options, 512, at, exact);
    CHECK_BELOW(fine, bound);
    CHECK_NEAR(std::log2(radial_error(options, 256, at, exact) / fine), 2, 0.1);
  }
}

TEST(so_it_does_for_other_media_however_weak_their_dispersion) {
  const Values at{0.5, 1, 2, 3};
  for (const PowerSum medium : {PowerSum{2, 2, 0, 1},
                                {3, 3, 0, 1},
                                {2, 1 + 1e-9, 0, 1},
                                {2, 1, 1e-9, 3},
                                {3, 1, 1e-9, 3},
                                {2, 1.2, 0.5, 2.5}}) {
    const std::string options =
        "equation=three_wave k_min=0.005 k_max=5 dim=" + std::to_string(medium.dim) +
        " alpha=" + number(medium.alpha) + " c2=" + number(medium.c2) +
        " beta=" + number(medium.beta);
    set_case(options);
    Values exact;
    for (const double k : at) exact.push_back(medium(k));
    const double fine = radial_error(options, 512, at, exact);
    CHECK_BELOW(fine, 3e-3);
    CHECK_NEAR(std::log2(radial_error(options, 256, at, exact) / fine), 2, 0.3);
  }
}

TEST(gravity_capillary_waves_whose_triangles_begin_flat) {
  const Values exact{-0.00109706, -0.00844169, -0.0297992, -0.0593805, -0.0146539, 0.00697964};
  for (const int points : {256, 512}) {
    CHECK_BELOW(radial_error("medium=gravity_capillary k_min=0.05 k_max=12", points,
                             {0.3, 0.7, 1, 2, 3, 4}, exact, 2),
                1.3e-3);
  }
}

TEST(polar_q_converges_at_second_order) {
  for (const auto &[points, angles, bound] : {std::tuple{128, 48, 1.32e-2}, {256, 96, 3e-3}}) {
    const Solver solver(with_points(
        "grid=polar alpha=1.5 equation=three_wave k_min=0.02 k_max=6 integrator=euler angles=" +
            std::to_string(angles),
        points));
    const Values q = solver.collision(solver.sample([](const Vector &k) {
      return gaussian({k[0] - 1, k[1], 0});
    }));
    const auto at = [&](size_t quarter, double k) {
      return along(solver.array("axis"), &q[quarter * q.size() / 4], k);
    };
    const double error =
        difference({at(0, 1), at(1, 1), at(2, 1), at(0, 2)}, {1.3514, -0.3863, -0.00918, -2.3019});
    std::printf("  polar, %d x %d: %.2e\n", points, angles, error);
    CHECK_BELOW(error, bound);
  }
}

TEST(each_directed_medium_converges_to_a_quadrature) {
  struct Case {
    const char *options;
    DirectedMedium medium;
    double (*f)(double, double);
    double high;
    std::vector<std::array<double, 2>> at;
    std::vector<std::pair<int, double>> bounds;
  };
  const std::vector<std::array<double, 2>> usual{{0.5, 0.5}, {1, 2}, {2, 1}, {3, 3}};
  const Case cases[] = {{"grid=quadrant medium=rossby",
                         rossby(),
                         [](double x, double y) { return x * std::exp(-x * x - y * y); },
                         6,
                         {{0.5, 0.5}, {0.5, 1.5}, {1, 1}, {2, 0.5}},
                         {{64, 9.2e-2}, {128, 3e-2}}},
                        {"grid=quadrant medium=petviashvili",
                         petviashvili(),
                         [](double x, double y) { return x * y * y * std::exp(-x - y); },
                         40,
                         usual,
                         {{128, 1.56e-2}, {256, 3.7e-3}}},
                        {"grid=axisymmetric medium=internal_waves",
                         internal_waves(),
                         [](double x, double y) { return x * y * y * std::exp(-x - 2 * y); },
                         40,
                         usual,
                         {{64, 6e-2}, {128, 1.68e-2}}}};
  for (const Case &test : cases) {
    set_case(test.options);
    const bool cube = test.medium.dim == 3;
    const auto f = [&](const Vector &k) {
      return test.f(std::hypot(k[0], cube ? k[1] : 0), std::abs(k[cube ? 2 : 1]));
    };
    Values exact;
    for (const auto &[x, y] : test.at) {
      exact.push_back(test.medium.collision(f, cube ? Vector{x, 0, y} : Vector{x, y, 0}, 0.01,
                                            test.high, cube ? 300 : 1000));
      std::printf("  Q(%g, %g) = %.5g\n", x, y, exact.back());
    }
    for (const auto &[points, bound] : test.bounds) {
      const Solver solver(
          with_points(test.options + (" integrator=euler k_max=" + number(test.high)), points));
      const Values q = solver.collision(solver.sample(f));
      Values seen;
      for (const auto &[x, y] : test.at) seen.push_back(on_plane(solver, q, x, y));
      std::printf("  %s, %d^2: %.2e\n", test.options, points, difference(seen, exact));
      CHECK_BELOW(difference(seen, exact), bound);
    }
  }
}

TEST(an_isotropic_medium_on_two_axes_converges_to_its_radial_q) {
  for (const auto &[grid, dim, coarse] :
       {std::tuple{"grid=quadrant", "2", 32}, {"grid=axisymmetric", "3", 20}}) {
    const std::string medium =
        " alpha=1.5 integrator=euler k_min=0.002 k_max=5 dim=" + std::string(dim);
    const Solver radial("grid=radial points=512" + medium);
    const Values exact = radial.collision(radial.sample(gaussian));
    Values errors;
    for (const int points : {coarse, 2 * coarse}) {
      const Solver solver(with_points(grid + medium, points));
      const Values q = solver.collision(solver.sample(gaussian));
      const Values expected = solver.sample([&, axis = radial.array("axis")](const Vector &k) {
        return norm(k) < 4 ? along(axis, exact.data(), norm(k)) : 0;
      });
      Values gap = q;
      for (size_t i = 0; i < q.size(); ++i) gap[i] -= expected[i];
      errors.push_back(std::sqrt(power_of(solver, times(gap, gap)) /
                                 power_of(solver, times(expected, expected))));
      std::printf("  %s, %d^2: %.2e\n", grid, points, errors.back());
    }
    CHECK_BELOW(errors[1], errors[0] / 2);
  }
}

TEST(the_kolmogorov_zakharov_spectrum_in_any_units) {
  for (const auto &[k, rate, f] :
       {std::tuple{1.0, 1.0, 1.0}, {1e3, 1e-3, 1e3}, {1e-3, 1e3, 1e-3}, {1e-3, 1e-3, 1e3}}) {
    const CapillaryCascade run(512, "", k, rate, f);
    run.solver.settle(1e-8);
    const auto [slope, constant] = run.fit();
    std::printf("  slope %.6f, constant %.5f, %.0f steps\n", slope, constant,
                run.solver.real("steps"));
    CHECK_NEAR(slope, -4.25, 1e-3);
    CHECK_NEAR(constant / 6.96822, 1, 1e-3);
    CHECK_BELOW(run.solver.real("steps") + run.solver.real("rejected_steps"), 150);
    CHECK(run.solver.text("warnings").empty());
  }
}

TEST(the_cascades_mean_frequency) {
  const Solver solver(
      "grid=radial equation=three_wave alpha=1.5 rho=2 k_min=0.02 k_max=10 points=512");
  solver.set(solver.sample(gaussian));
  const double energy = solver.real("energy");
  solver.advance(0.005);
  const double mean = power_of(solver, times(solver.values(), solver.array("omega"))) / energy;
  std::printf("  mean frequency %.4f, %.0f steps\n", mean, solver.real("steps"));
  CHECK_NEAR(mean / 5.706, 1, 1e-3);
  CHECK_NEAR(solver.real("energy") / energy, 1, 1e-12);
}

TEST(a_bose_gas_reaches_one_temperature) {
  for (const bool smooth : {true, false}) {
    for (const bool settling : {true, false}) {
      const Solver solver("grid=radial medium=bogoliubov points=128");
      solver.set(solver.sample([&](const Vector &k) {
        return smooth                       ? std::exp(-std::pow((k[0] - 1.5) / 0.3, 2))
               : std::abs(k[0] - 1.5) < 0.3 ? 1
                                            : 0;
      }));
      const double energy = solver.real("energy");
      settling ? solver.settle(1e-8) : solver.advance(1e12);
      const Values seen = temperatures(solver);
      const double spread = difference(seen, Values(seen.size(), seen[0]));
      std::printf("  T = %.6f to %.0e, energy to %.0e, %.0f steps\n", seen[0], spread,
                  solver.real("energy") / energy - 1, solver.real("steps"));
      CHECK_BELOW(spread, 1e-6);
      CHECK_NEAR(solver.real("energy") / energy, 1, 1e-10);
      if (smooth) CHECK_NEAR(seen[0], 1.8584, 1e-5);
    }
  }
}

TEST(beliaev_and_landau_damping) {
  const Solver solver("grid=radial medium=bogoliubov points=1024 k_min=1e-4 integrator=euler");
  const Values k = solver.array("k");
  const auto compare = [&](double at, double expected) {
    const double ratio = along(k, solver.array("linewidth").data(), at) / expected;
    std::printf("  linewidth at k = %g: off by %.3f%%\n", at, 100 * (ratio - 1));
    CHECK_NEAR(ratio, 1, 1e-3);
  };
  compare(1, 0.00270353);
  compare(2, 0.0188494);
  for (const auto &[temperature, rate] :
       {std::pair{0.1, 3.54623e-4}, {0.5, 0.0116455}, {1.0, 0.0322562}}) {
    Values f = solver.array("omega");
    for (double &value : f) value = 1 / std::expm1(value / temperature);
    solver.set(f);
    compare(1e-3, 1e-3 * rate);
  }
}

TEST(forced_waves_on_two_axes_settle_from_rest) {
  for (const std::string medium : {"petviashvili", "internal_waves"}) {
    for (const int points : {32, 48}) {
      const Solver solver = forced_waves(medium, points);
      solver.settle(1e-8);
      std::printf("  %s, %d^2: energy %.5g, %.0f steps\n", medium.c_str(), points,
                  solver.real("energy"), solver.real("steps"));
      CHECK_BELOW(solver.real("steps") + solver.real("rejected_steps"), 200);
      CHECK_BELOW(std::abs(imbalance(solver)), 1e-6);
      if (medium == "internal_waves")  // their peaks are not resolved
        CHECK(solver.text("warnings").find("limiter") != std::string::npos);
    }
  }
}

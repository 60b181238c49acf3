// The quartets' Q: its invariants, its routes, and its values against quadratures.
#include <functional>
#include <numeric>

#include "common/quartet_cases.hpp"
#include "common/radial.hpp"
#include "common/suite.hpp"

namespace {

double bump(double k) { return k * k * std::exp(-k * k); }

double defect(const Values &terms) {
  long double sum = 0;
  long double size = 0;
  for (const double term : terms) {
    sum += term;
    size += std::abs(term);
  }
  return static_cast<double>(std::abs(sum) / size);
}

Values plus(Values a, double factor, const Values &b) {
  for (size_t i = 0; i < a.size(); ++i) a[i] += factor * b.at(i);
  return a;
}

// Against central differences, in a random direction.
double jacobian_error(const Solver &solver, const Values &f) {
  const Values matrix = solver.jacobian(f);
  const Values change = random_values(f.size(), 99, -1e-6, 1e-6);
  Values product(f.size());
  for (size_t i = 0; i < matrix.size(); ++i)
    product[i % f.size()] += 2 * matrix[i] * change[i / f.size()];
  return difference(
      plus(solver.collision(plus(f, 1, change)), -1, solver.collision(plus(f, -1, change))),
      product);
}

std::vector<std::string> every_kind() {
  return combinations(
      {{kQuartets},
       {"alpha=2", "alpha=0.5", "dispersion=bogoliubov"},
       {"order=2", "order=6"},
       {"equation=classical points=37", "points=26 k_min=0.2", "points=6 k_min=1"}});
}

// The collision integral at one k for f = bump, over k3 and k4, between the kinks at k.
struct Quadrature {
  double operator()(double k1, bool linewidth = false) const {
    const auto over = [&](double low, const auto &function) {
      const auto stretch = [&](double from, double to) {
        return RadialCase::integrate(to - from, [&](double x) { return function(from + x); });
      };
      return (low < k1 ? stretch(low, k1) : 0) + stretch(std::max(low, k1), 7);
    };
    return over(0.01, [&](double k3) {
      const double least = std::max(omega(0.01), omega(k1) + omega(0.01) - omega(k3));
      return over(modulus(least), [&](double k4) {
        const double k2 = modulus(std::max(omega(0.01), omega(k3) + omega(k4) - omega(k1)));
        // The angles leave 4/π times the integral of sin(k1 r) ... sin(k4 r) / r².
        const double sum = k1 + k2 + k3 + k4;
        double angles = -sum;
        for (const double k : {k1, k2, k3, k4}) angles += std::abs(sum - 2 * k);
        for (const double k : {k2, k3, k4}) angles -= std::abs(sum - 2 * (k1 + k));
        const double rate = bump(k2) * (bump(k3) + bump(k4) + c) - bump(k3) * bump(k4);
        const double gain = bump(k3) * bump(k4) * (bump(k2) + c);
        return 2 * kPi * kPi * angles * k2 * k3 * k4 / (k1 * slope(k2)) *
               (kernel != nullptr ? kernel(k1, k2, k3, k4) : 1) *
               (linewidth ? rate : gain - bump(k1) * rate);
      });
    });
  }

  std::function<double(double)> omega, slope, modulus;
  double c;
  Kernel kernel = nullptr;
};

Quadrature power_law(double alpha, double c, Kernel kernel = nullptr) {
  return {[=](double k) { return std::pow(k, alpha); },
          [=](double k) { return alpha * std::pow(k, alpha - 1); },
          [=](double omega) { return std::pow(omega, 1 / alpha); }, c, kernel};
}

constexpr std::array kPoints{0.25, 0.5, 1.0, 1.5, 2.0, 3.0};

Values expected_by(const Quadrature &quadrature, bool linewidth = false) {
  Values result;
  for (const double k : kPoints) result.push_back(quadrature(k, linewidth));
  return result;
}

double error_of(const char *name, const Options &options, const Values &expected,
                bool linewidth = false) {
  const Solver solver(options);
  solver.set(solver.sample([](const Vector &k) { return bump(k[0]); }));
  const Values q = linewidth ? solver.array("linewidth") : solver.collision(solver.values());
  Values found;
  for (const double k : kPoints) found.push_back(along(solver.array("k"), q.data(), k, 8));
  const double error = difference(found, expected);
  std::printf("%-40s %4d nodes, order %d: %.1e\n", name, static_cast<int>(solver.size()),
              static_cast<int>(solver.integer("order")), error);
  return error;
}

}  // namespace

TEST(action_and_energy_are_exact) {
  unsigned seed = 0;
  for (const std::string &text : every_kind()) {
    for (const Kernel kernel : {Kernel{}, paired, screened}) {
      set_case(text);
      const Solver solver(with_host(text, kernel));
      const Values f = random_values(solver.size(), ++seed, -0.05);
      solver.set(f);
      const Values gain = times(solver.collision(f), solver.array("volume"));
      CHECK_BELOW(defect(gain), 1e-13);
      CHECK_BELOW(defect(times(gain, solver.array("omega"))), 1e-13);
      Values inside(gain.size());
      std::partial_sum(gain.rbegin(), gain.rend() - 1, inside.rbegin() + 1);
      CHECK_BELOW(difference(solver.array("action_flux"), inside), 1e-12);
    }
  }
}

TEST(kernels_match_the_plain_loop_and_differences) {
  unsigned seed = 0;
  for (const std::string &text : every_kind()) {
    const Solver plain(text + "simd=reference");
    Values f = random_values(plain.size(), ++seed);
    f[4] = -0.02;
    plain.set(f);
    const Values matrix = plain.jacobian(f);
    for (const std::string &simd : instruction_sets()) {
      set_case(text + simd);
      const Solver solver(text + "simd=" + simd);
      solver.set(f);
      CHECK(solver.integer("quartets") == plain.integer("quartets"));
      CHECK_BELOW(difference(solver.collision(f), plain.collision(f)), 1e-12);
      CHECK_BELOW(difference(solver.jacobian(f), matrix), 1e-12);
      CHECK_BELOW(difference(solver.array("linewidth"), plain.array("linewidth")), 1e-12);
    }
    // At order 2 the Jacobian leaves out how the floor moves, which acts at the negative node.
    CHECK_BELOW(jacobian_error(plain, f), plain.integer("order") == 2 ? 1e-6 : 1e-7);
    CHECK_BELOW(jacobian_error(plain, random_values(f.size(), seed)), 1e-7);
  }
}

TEST(threads_share_the_quartets) {
  for (const std::string medium : {"alpha=2", "dispersion=bogoliubov"}) {
    const Solver one(kQuartets + medium + " points=110 threads=1");
    const Solver many(kQuartets + medium + " points=110 threads=3");
    const Values f = random_values(110, 1);
    CHECK(many.collision(f) != one.collision(f));  // or the work was not split
    CHECK_BELOW(difference(many.collision(f), one.collision(f)), 1e-12);
    CHECK_BELOW(difference(many.jacobian(f), one.jacobian(f)), 1e-12);
  }
}

TEST(both_is_the_sum_of_the_two) {
  Values f = random_values(40, 1, 0);
  for (int i = 0; i < 3; ++i) f = times(f, f);  // rough enough for the triads' limiter
  for (const std::string &text : combinations({{kBose}, {"points=40"}, {"order=2", "order=6"}})) {
    const Solver both(text + "collisions=both strength=0.5 strength4=100");
    const Solver triads(text + "strength=0.5");
    const Solver quartets(text + "collisions=quartets strength4=100");
    for (const Solver *solver : {&both, &triads, &quartets}) solver->set(f);
    const auto compare = [&](const auto &read) {
      CHECK_BELOW(difference(read(both), plus(read(triads), 1, read(quartets))), 1e-13);
    };
    compare([&](const Solver &solver) { return solver.collision(f); });
    compare([&](const Solver &solver) { return solver.jacobian(f); });
    compare([&](const Solver &solver) { return solver.array("linewidth"); });
    CHECK(both.integer("triads") > 0 && quartets.integer("triads") == 0);
    CHECK(both.integer("quartets") > 0 && triads.integer("quartets") == 0);
    CHECK_BELOW(difference(Solver(text + "collisions=both strength=0 strength4=100").collision(f),
                           quartets.collision(f)),
                1e-13);
  }
}

TEST(power_laws_are_found_and_need_no_table) {
  const std::string text = kQuartets + std::string("points=64 ");
  const Solver rows(with_host(text, paired, [](double k) { return 3 * k * std::sqrt(k); }));
  const Solver table(with_host(text + "alpha=1.5 c1=3", [](double a, double b, double c, double d) {
    const bool odd = std::min({a, b, c, d}) < 0.0101 && std::max({a, b, c, d}) < 0.013;
    return paired(a, b, c, d) * (odd ? 2 : 1);  // a few quartets, of no weight to speak of
  }));
  CHECK(rows.integer("quartets") == table.integer("quartets"));
  CHECK_BELOW(10 * rows.real("table_bytes"), table.real("table_bytes"));
  const Values f = random_values(64, 1);
  CHECK_BELOW(difference(rows.collision(f), table.collision(f)), 1e-11);
}

TEST(q_has_the_reference_values) {
  const std::string text = kQuartets + ("points=96 strength4=" + number(4 * kPi));
  const Values classical{15.812153, 15.077202, 4.0735423, -3.6345413, -0.82381019, 0.1177246};
  const Values bose{124.25932, 88.999288, 5.3949481, -14.898388, -1.8814661, 0.41885932};
  CHECK_BELOW(difference(times(expected_by(power_law(2, 0)), Values(6, 4 * kPi)), classical), 1e-6);
  const auto waves = [&](const std::string &more) {
    return error_of("gross_pitaevskii", "medium=gross_pitaevskii " + more, classical);
  };
  CHECK_BELOW(waves("points=96"), 2e-5);
  CHECK_BELOW(32 * waves("points=96"), waves("points=48"));
  CHECK_NEAR(waves("points=48 order=2") / waves("points=96 order=2"), 4, 0.3);
  CHECK_BELOW(error_of("k^2, C = 1", text + " alpha=2",
                       {125.02765, 87.410803, 5.1752491, -14.28786, -1.8526194, 0.39099271}),
              2e-5);
  CHECK_BELOW(error_of("bogoliubov", kBose + std::string("collisions=quartets points=96"),
                       times(bose, Values(6, 1 / (256 * std::pow(kPi, 6))))),
              2e-5);
}

LONG_TEST(q_matches_a_quadrature_in_other_media) {
  const std::string text = kQuartets + std::string("points=100 ");
  const auto error = [&](const char *name, const std::string &options, const Quadrature &exact,
                         Dispersion omega = nullptr) {
    return error_of(name, with_host(text + options, exact.kernel, omega), expected_by(exact));
  };
  CHECK_BELOW(error("k^1.2", "alpha=1.2", power_law(1.2, 1)), 3e-5);
  CHECK_BELOW(error("k^3, C = 0", "alpha=3 equation=classical", power_law(3, 0)), 3e-5);
  CHECK_BELOW(error("k^1.5, K4 = k1 k2 + k3 k4", "alpha=1.5", power_law(1.5, 1, paired)), 3e-5);
  const Dispersion mixed = [](double k) { return k + k * k; };
  CHECK_BELOW(
      error("k + k^2, K4 with a scale, C = 0", "equation=classical",
            {mixed, [](double k) { return 1 + 2 * k; },
             [](double omega) { return omega / (0.5 + std::sqrt(0.25 + omega)); }, 0, screened},
            mixed),
      3e-5);
  CHECK_BELOW(error("k^0.5, C = 0", "alpha=0.5 equation=classical", power_law(0.5, 0)), 1e-4);
  CHECK_BELOW(
      error_of("linewidth, k^2", text + "alpha=2", expected_by(power_law(2, 1), true), true), 1e-3);
}

TEST(q_scales_with_the_units) {
  const Values f = random_values(30, 1);
  for (const auto &[k, rate] : {std::pair{1e7, 1e-9}, {1e-12, 1e20}}) {
    for (const double c2 : {0.0, 1.0}) {
      const auto make = [&](double unit, double speed) {
        return Solver(kQuartets +
                      ("equation=classical points=30 alpha=2 k_min=" + number(0.1 * unit)) +
                      " k_max=" + number(5 * unit) + " c1=" + number(speed / (unit * unit)) +
                      " c2=" + number(c2 * speed / unit));
      };
      const Values q = make(k, rate).collision(times(f, Values(30, 1e5)));
      CHECK_BELOW(
          difference(times(q, Values(30, 1e-15 * rate / std::pow(k, 6))), make(1, 1).collision(f)),
          1e-11);
    }
  }
}

TEST(second_order_keeps_equilibria_signs_and_entropy) {
  const Solver solver(kQuartets +
                      std::string("dispersion=bogoliubov equation=classical order=2 points=30"));
  const Values omega = solver.array("omega");
  Values f = omega;
  for (double &value : f) value = 3 / (value + 0.2);
  const Values noise = random_values(30, 1, 0.9, 1.1);
  CHECK_BELOW(max_abs(solver.collision(f)), 1e-11 * max_abs(solver.collision(times(f, noise))));
  for (unsigned seed = 0; seed < 10; ++seed) {
    f = random_values(30, seed);
    const Values gain = times(solver.collision(f), solver.array("volume"));
    CHECK(std::inner_product(gain.begin(), gain.end(), f.begin(), 0.0, std::plus{},
                             std::divides{}) > 0);
    for (double &value : f) value = value < 0.5 ? 0 : value;
    const Values q = solver.collision(f);
    for (size_t i = 0; i < f.size(); ++i) CHECK(f[i] > 0 || q[i] >= -1e-14 * max_abs(q));
  }
}

TEST(second_order_keeps_bose_equilibria) {
  const Solver solver(kBose +
                      std::string("collisions=both strength4=1e4 order=2 points=40 k_max=3"));
  Values f = solver.array("omega");
  for (double &value : f) value = 1 / std::expm1(value / 2);
  const Values noise = random_values(40, 1, 0.9, 1.1);
  CHECK_BELOW(max_abs(solver.collision(f)), 1e-11 * max_abs(solver.collision(times(f, noise))));
}

// The conservative scheme against quadrature and theory. It prints the validation page's figures.
#include <cstdio>
#include <map>

#include "common/radial.hpp"
#include "common/suite.hpp"

namespace {

struct Errors {
  double l2, moment;
};

Errors errors_against_quadrature(int dim, int points, int c) {
  const Solver solver("scheme=conservative alpha=1.5 radius=5 dim=" + std::to_string(dim) +
                      " points=" + std::to_string(points) + (c == 0 ? " equation=three_wave" : ""));
  const double h = 10.0 / points;
  const RadialCase exact{dim, static_cast<double>(c), 5 - h};
  const Values q = solver.collision(solver.sample(gaussian));
  const Values moduli = solver.sample(norm);
  std::map<long, double> known;
  double error = 0;
  double size = 0;
  double moment = 0;
  double exact_moment = 0;
  for (size_t i = 0; i < q.size(); ++i) {
    const double k = moduli[i];
    if (k == 0 || k > exact.longest_leg + 1e-9) continue;
    const auto [entry, fresh] = known.emplace(std::lround(k * k / h / h), 0);
    if (fresh) entry->second = exact(k);
    error += std::pow(q[i] - entry->second, 2);
    size += std::pow(entry->second, 2);
    moment += k * k * k * q[i];
    exact_moment += k * k * k * entry->second;
  }
  const Errors errors{std::sqrt(error / size), std::abs(moment / exact_moment - 1)};
  std::printf("C = %d, %d^%d: L2 error %.2e, moment error %.2e\n", c, points, dim, errors.l2,
              errors.moment);
  return errors;
}

double mean_frequency(const Solver &solver) {
  const Values f = solver.values();
  const Values omega = solver.array("omega");
  double first = 0;
  double second = 0;
  for (size_t i = 0; i < f.size(); ++i) {
    first += omega[i] * f[i];
    second += omega[i] * omega[i] * f[i];
  }
  return second / first;
}

// Advances, and checks after every step that f is bounded and not negative, and at the end that
// energy is constant.
void run_closed(const Solver &solver, double time, double bound) {
  struct Watch {
    const Solver &solver;
    double highest, lowest;
  } watch{solver, 0, 0};
  const auto observe = [](double, void *context) {
    auto &seen = *static_cast<Watch *>(context);
    seen.highest = std::max(seen.highest, seen.solver.real("max"));
    seen.lowest = std::min(seen.lowest, seen.solver.real("min"));
    return 0;
  };
  const double energy = solver.real("energy");
  ok(wk_set_progress(solver.get(), observe, &watch));
  solver.advance(time);
  ok(wk_set_progress(solver.get(), nullptr, nullptr));
  const double drift = std::abs(solver.real("energy") / energy - 1);
  std::printf("%5.0f evaluations, energy drift %.1e, f in [%.1e, %.3g], mean frequency %.3f\n",
              solver.real("evaluations"), drift, watch.lowest, watch.highest,
              mean_frequency(solver));
  CHECK_BELOW(drift, 1e-12);
  CHECK_BELOW(watch.highest, bound);
  CHECK_BELOW(-watch.lowest, solver.real("atol") * watch.highest);
}

}  // namespace

TEST(the_quadrature_matches_known_values) {
  const double table[2][2][4] = {{{-0.2664972, -0.7767511, 0.0532627, 0.0330827},
                                  {0.6096521, -0.1757703, -0.0299319, 0.0258928}},
                                 {{-1.5036453, -3.3285517, -0.1519497, 0.1069890},
                                  {1.9496320, -1.0572243, -0.2649516, 0.0848477}}};
  const double moduli[] = {0.5, 1, 2, 3};
  for (int dim = 2; dim <= 3; ++dim) {
    for (int c = 0; c <= 1; ++c) {
      const RadialCase exact{dim, static_cast<double>(c), 5};
      for (int i = 0; i < 4; ++i) CHECK_NEAR(exact(moduli[i]), table[dim - 2][c][i], 1e-7);
    }
  }
}

TEST(errors_fall_and_the_moment_is_second_order) {
  struct Size {
    int dim, points;
    Errors typical;
  };
  const Size sizes[] = {{2, 32, {8.7e-2, 1.0e-1}},  {2, 64, {2.7e-2, 2.7e-2}},
                        {2, 128, {1.1e-2, 6.8e-3}}, {2, 256, {6.8e-3, 1.7e-3}},
                        {3, 16, {2.8e-1, 3.2e-1}},  {3, 32, {8.5e-2, 9.7e-2}},
                        {3, 64, {2.2e-2, 2.5e-2}}};
  Errors previous{};
  for (const Size &size : sizes) {
    set_case(std::to_string(size.points));
    const Errors errors = errors_against_quadrature(size.dim, size.points, 0);
    CHECK_BELOW(errors.l2, 1.2 * size.typical.l2);
    CHECK_BELOW(errors.moment, 1.2 * size.typical.moment);
    if (size.points >= 64) CHECK_NEAR(std::log2(previous.moment / errors.moment), 2, 0.15);
    previous = errors;
  }
}

TEST(the_quantum_operator_converges_too) {
  for (const int dim : {2, 3}) {
    const Errors coarse = errors_against_quadrature(dim, dim == 2 ? 64 : 32, 1);
    const Errors fine = errors_against_quadrature(dim, dim == 2 ? 128 : 64, 1);
    CHECK_BELOW(fine.l2, coarse.l2 / 1.5);
    CHECK_BELOW(fine.moment, coarse.moment / 3);
  }
}

TEST(the_papers_three_wave_cases_stay_bounded) {
  for (const std::string medium :
       {"alpha=1.5", "alpha=1.5 points=128", "c1=0.6 c2=0.4 beta=1.5", "alpha=1.5 dim=3"}) {
    set_case(medium);
    const Solver solver("scheme=conservative equation=three_wave rho=2 " + medium);
    solver.set(solver.sample(gaussian));
    const double before = mean_frequency(solver);
    run_closed(solver, 0.005, 1);
    CHECK(mean_frequency(solver) > before);
    if (medium == "alpha=1.5") {
      CHECK_BELOW(solver.real("evaluations"), 1500);
      CHECK_NEAR(before, std::tgamma(2.5) / std::tgamma(1.75), 2e-3);  // the integral, at h = 0.31
      CHECK_NEAR(mean_frequency(solver), 4.90, 0.01);
    }
    if (medium == "alpha=1.5 points=128") CHECK_NEAR(mean_frequency(solver), 5.38, 0.01);
  }
}

TEST(a_ring_spreads_into_exact_zeros) {
  for (const auto &options : combinations({both_equations(), {"scheme=conservative alpha=1.5"}})) {
    set_case(options);
    const Solver solver(options);
    solver.set(
        solver.sample([](const Vector &k) { return std::abs(norm(k) - 3) < 0.7 ? 1.0 : 0.0; }));
    const double action = solver.real("action");
    run_closed(solver, 1, 100);
    CHECK(std::abs(solver.real("action") / action - 1) > 0.05);
  }
}

TEST(a_source_fills_an_empty_grid) {
  for (const auto &options : combinations({both_equations(), {"scheme=conservative alpha=1.5"}})) {
    set_case(options);
    const Solver solver(options);
    const Values source =
        solver.sample([](const Vector &k) { return std::abs(norm(k) - 3) < 0.7 ? 1.0 : 0.0; });
    solver.set(source);
    const double power = solver.real("energy");
    solver.set(Values(source.size(), 0));
    solver.set("source", source);
    solver.advance(1);
    CHECK_NEAR(solver.real("energy") / power, 1, 1e-12);
    CHECK_BELOW(-solver.real("min"), solver.real("atol") * solver.real("max"));
    CHECK(difference(solver.values(), source) > 0.1);
  }
}

TEST(capillary_waves_reach_the_kolmogorov_zakharov_spectrum) {
  const Solver solver(
      "scheme=conservative equation=three_wave kernel=capillary alpha=1.5 points=128 radius=64");
  Values source =
      solver.sample([](const Vector &k) { return std::exp(-2 * std::pow(norm(k) - 3, 2)); });
  solver.set(source);
  const double power = solver.real("energy");
  for (double &value : source) value /= power;
  solver.set(Values(source.size(), 0));
  solver.set("source", source);
  solver.set("damping", solver.sample([](const Vector &k) {
    return norm(k) < 2.2
               ? 2
               : 0.5 * std::pow(64, 0.75) * std::pow(std::max(0.0, norm(k) - 38.4) / 25.6, 2);
  }));
  solver.advance(1000);
  const Values earlier = solver.array("energy_spectrum");
  solver.advance(1500);
  CHECK_BELOW(difference(earlier, solver.array("energy_spectrum")), 1e-3);

  const Values flux = solver.array("energy_flux");
  const auto [least, most] = std::minmax_element(flux.begin() + 8, flux.begin() + 26);
  const double p = (*least + *most) / 2;
  const Values f = solver.values();
  const Values moduli = solver.sample(norm);
  Values constant(flux.size());
  Values members(flux.size());
  double n = 0;
  std::array<double, 4> sums{};  // of x, y, x² and x y, in logarithms
  for (size_t i = 0; i < f.size(); ++i) {
    if (moduli[i] <= 7 || moduli[i] >= 25.6) continue;
    const double x = std::log(moduli[i]);
    const double y = std::log(f[i]);
    sums = {sums[0] + x, sums[1] + y, sums[2] + x * x, sums[3] + x * y};
    ++n;
    constant[std::lround(moduli[i])] += f[i] * std::pow(moduli[i], 4.25) / std::sqrt(p);
    ++members[std::lround(moduli[i])];
  }
  Values means;
  for (size_t shell = 7; shell <= 26; ++shell) means.push_back(constant[shell] / members[shell]);
  const auto [lowest, highest] = std::minmax_element(means.begin(), means.end());
  const double slope = (n * sums[3] - sums[0] * sums[1]) / (n * sums[2] - sums[0] * sums[0]);
  std::printf("slope %.3f, flux %.4f to %.4f, constant %.2f to %.2f, %.0f evaluations\n", slope,
              *least, *most, *lowest, *highest, solver.real("evaluations"));
  CHECK_NEAR(slope, -4.25, 0.1);
  CHECK_BELOW(*most / *least, 1.05);
  CHECK_NEAR(*lowest, 7.0, 0.4);
  CHECK_NEAR(*highest, 7.0, 0.4);
}

TEST(the_bogoliubov_linewidth_is_beliaevs) {
  const Solver solver(
      "scheme=conservative dim=3 dispersion=bogoliubov kernel=bogoliubov points=68 radius=2.125");
  const Values rate = solver.array("linewidth");
  const Values moduli = solver.sample(norm);
  for (const auto &[k, expected] : {std::pair{1.0, 0.00270353}, {2.0, 0.0188494}}) {
    double worst = -1;
    for (size_t i = 0; i < rate.size(); ++i) {
      if (moduli[i] == k) worst = std::max(worst, std::abs(rate[i] / expected - 1));
    }
    std::printf("k = %g: off by %.2f%%\n", k, 100 * worst);
    CHECK(worst >= 0);
    CHECK_BELOW(worst, 0.02);
  }
}

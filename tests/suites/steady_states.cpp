// What wk_settle may call steady, and what it must keep.
#include "common/log_cases.hpp"
#include "common/suite.hpp"

namespace {

constexpr const char *kRipples = "grid=radial medium=capillary points=48 k_min=1 k_max=1e3 ";

double bump(double k, double centre) { return std::exp(-std::pow(std::log(k / centre) / 0.5, 2)); }

double sum_of(const Solver &solver, const char *density, const Values &values) {
  double sum = 0;
  for (const double term : times(times(values, solver.array(density)), solver.array("volume")))
    sum += term;
  return sum;
}

}  // namespace

TEST(an_instability_saturates_where_a_long_advance_does) {
  const auto unstable = [](double size) {
    Solver solver(kRipples);
    solver.set(solver.sample([&](const Vector &k) { return size * std::exp(-k[0] / 20); }));
    solver.set("damping", solver.sample([](const Vector &k) {
      return -0.1 * bump(k[0], 8) + 5 * std::pow(k[0] / 3, -4) + 100 * std::pow(k[0] / 400, 6);
    }));
    return solver;
  };
  for (const double size : {1e-12, 0.1, 1e8}) {
    set_case(number(size));
    const Solver late = unstable(size);
    late.advance(1e4);
    const Solver solver = unstable(size);
    solver.settle(1e-8);
    CHECK_NEAR(solver.real("energy") / late.real("energy"), 1, 1e-5);
  }
}

TEST(weak_damping_empties_any_start) {
  for (const std::string options : {kRipples, "scheme=conservative alpha=1.5 points=8 radius=2 "}) {
    for (const double rate : {1e-6, 1e3}) {
      set_case(options + number(rate));
      const Solver solver(options + "equation=three_wave");
      const double top = max_abs(solver.array("axis")) / 2;
      solver.set(solver.sample([&](const Vector &k) {
        return norm(k) > 0 ? (options == kRipples ? 1e3 : 1e-4) * bump(norm(k), top / 2) : 0;
      }));
      solver.set("damping",
                 solver.sample([&](const Vector &k) { return norm(k) > top ? rate : 0; }));
      const double energy = solver.real("energy");
      solver.settle(1e-8);
      // On so coarse a uniform grid, some nodes outlive all their partners.
      CHECK(max_abs(times(solver.values(), solver.array("damping"))) == 0);
      CHECK_BELOW(solver.real("energy"), options == kRipples ? 0 : 0.2 * energy);
      CHECK_BELOW(solver.real("residual"), 1e-8);
    }
  }
}

TEST(a_strong_bath_does_not_hide_the_other_nodes) {
  const Solver solver("grid=radial alpha=1.5 equation=three_wave points=24 k_min=0.2 k_max=2.5");
  const Values bath = solver.sample([](const Vector &k) { return k[0] > 2 ? 1e14 : 0; });
  const Values equilibrium =
      solver.sample([](const Vector &k) { return 0.3 / std::pow(k[0], 1.5); });
  solver.set("damping", bath);
  solver.set("source", times(bath, equilibrium));
  solver.set(solver.sample(gaussian));
  solver.settle(1e-8);
  CHECK_BELOW(difference(solver.values(), equilibrium), 1e-5);
}

TEST(a_source_of_momentum_alone_has_no_steady_state) {
  const Solver solver("grid=polar alpha=1.5 points=8 angles=8 k_min=0.3 k_max=2");
  solver.set(solver.sample(gaussian));
  solver.set("source", solver.sample([](const Vector &k) { return 1e-14 * k[1]; }));
  CHECK_FAILS(wk_settle(solver.get(), 1e-8), WK_ERR_UNSTEADY, "momentum_y", "damping");
}

TEST(the_second_invariant_of_the_quadrant_is_kept_and_balanced) {
  for (const std::string medium : {"rossby", "petviashvili"}) {
    set_case(medium);
    const Solver solver("grid=quadrant points=12 k_min=0.2 k_max=6 medium=" + medium);
    const Values start = solver.sample([](const Vector &k) { return k[0] * gaussian(k); });
    solver.set(start);
    const auto drift = [&] {
      return sum_of(solver, "kx", solver.values()) / sum_of(solver, "kx", start) - 1;
    };
    solver.advance(10);
    CHECK_BELOW(std::abs(drift()), 1e-12);
    const int64_t steps = solver.integer("steps");
    const wk_status status = wk_settle(solver.get(), 1e-8);
    CHECK(status == WK_OK || status == WK_ERR_UNSTEADY);
    CHECK_BELOW(std::abs(drift()), 1e-11);
    CHECK_BELOW(solver.real("steps") - static_cast<double>(steps), 300);

    solver.set("source", start);
    solver.set("damping",
               solver.sample([](const Vector &k) { return 0.1 + std::pow(norm(k) / 3, 4); }));
    solver.settle(1e-9);
    CHECK_NEAR(sum_of(solver, "kx", times(solver.values(), solver.array("damping"))) /
                   sum_of(solver, "kx", start),
               1, 2e-9);
  }
}

TEST(rkc_settles_below_its_own_tolerance) {
  const auto energy = [](const std::string &options) {
    const Solver solver(
        "scheme=conservative equation=three_wave alpha=1.5 points=16 strength=0.003 " + options);
    solver.set("source", solver.sample([](const Vector &k) {
      return std::exp(-4 * std::pow(norm(k) - 2, 2));
    }));
    solver.set("damping",
               solver.sample([](const Vector &k) { return 0.1 + std::pow(norm(k) / 5, 6); }));
    solver.settle(1e-10);
    CHECK_BELOW(solver.real("steps"), 2e4);
    return solver.real("energy");
  };
  const double fixed = energy("integrator=heun dt=0.02");
  for (const char *rtol : {"rtol=1e-2", "rtol=1e-4"}) CHECK_NEAR(energy(rtol) / fixed, 1, 1e-8);
}

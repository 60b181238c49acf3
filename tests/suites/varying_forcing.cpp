// Source and damping that change in time.
#include <functional>

#include "common/log_cases.hpp"
#include "common/suite.hpp"

namespace {

constexpr const char *kRadial = "grid=radial alpha=1.5 points=20 k_min=0.2 k_max=2.5 ";
constexpr const char *kUniform = "scheme=conservative alpha=1.5 points=8 radius=2 ";

std::vector<std::string> adaptive_runs() {
  return {kRadial, kRadial + std::string("integrator=rkc "), kUniform};
}

// Multiplies the source and the damping by functions of time.
class Varying : public Solver {
 public:
  using Factor = std::function<double(double)>;

  Varying(
      const std::string &options, Factor source, Factor damping = [](double) { return 1.0; })
      : Solver(options), factors_{std::move(source), std::move(damping)} {
    set("source", sample(lopsided));
    const auto apply = [](double time, double *s, double *d, int64_t count, void *context) {
      const auto *factors = static_cast<const Factor *>(context);
      for (int64_t i = 0; i < count; ++i) {
        s[i] *= factors[0](time);
        d[i] *= factors[1](time);
      }
      return 0;
    };
    ok(wk_set_forcing(get(), apply, factors_.data()));
  }
  Varying(const Varying &) = delete;

  double power() const { return power_of(*this, array("source")); }

 private:
  std::array<Factor, 2> factors_;
};

double sine_squared(double t) { return std::pow(std::sin(t), 2); }
double swinging(double t) { return 1 + 0.8 * std::sin(9 * t); }

}  // namespace

TEST(the_energy_follows_the_closed_form_of_its_source) {
  for (const std::string &options : adaptive_runs()) {
    for (const double rtol : {1e-4, 1e-7}) {
      set_case(options + number(rtol));
      // At 4π, every stage of a single step would find the source off.
      const Varying solver(options + "rtol=" + number(rtol), sine_squared);
      for (const double time : {4 * kPi, 14.0}) {
        solver.advance(time);
        CHECK_NEAR(solver.real("energy") / solver.power() / (time / 2 - std::sin(2 * time) / 4), 1,
                   rtol);
      }
    }
  }
}

TEST(each_integrator_keeps_its_order) {
  const auto run = [](const std::string &options, double stiffness, double step, bool adaptive) {
    const Varying solver(kRadial + options + " strength=" + number(stiffness) +
                             (adaptive ? " rtol=0.1 atol=0.1 max_step=" : " dt=") + number(step),
                         swinging, [](double t) { return 1 + 3 * t * t; });
    // An equilibrium, so that stiff collisions start no layer.
    solver.set(solver.sample([](const Vector &k) { return 1 / std::pow(norm(k), 1.5); }));
    solver.set("damping", solver.sample([](const Vector &k) { return 1 + norm(k); }));
    if (adaptive) ok(wk_set_real(solver.get(), "next_step", step));
    solver.advance(0.5);
    return solver.values();
  };
  const auto order = [&](const std::string &name, double stiffness, const Values &exact) {
    set_case(name + " " + number(stiffness));
    const bool adaptive = name == "rkc" || name == "rosenbrock";
    const std::string options = "equation=three_wave integrator=" + name;
    return std::log2(difference(run(options, stiffness, 1.0 / 64, adaptive), exact) /
                     difference(run(options, stiffness, 1.0 / 128, adaptive), exact));
  };
  const Values mild = run("equation=three_wave integrator=rk4", 0.01, 1.0 / 2048, false);
  for (const auto &[name, expected] : {std::pair{"euler", 1},
                                       {"heun", 2},
                                       {"ssprk3", 3},
                                       {"rk4", 4},
                                       {"rkc", 2},
                                       {"rosenbrock", 3}})
    CHECK_NEAR(order(name, 0.01, mild), expected, 0.25);
  // These steps are implicit.
  CHECK_NEAR(order("rosenbrock", 1e7, run("equation=three_wave", 1e7, 1.0 / 2048, true)), 3, 0.25);
}

TEST(a_switch_and_a_pulse_deliver_their_energy) {
  for (const std::string &options : adaptive_runs()) {
    set_case(options);
    const Varying late(options, [](double t) { return t > 0.7 && t < 1.6 ? 1 : 0; });
    late.advance(1);
    late.advance(2);
    CHECK_NEAR(late.real("energy") / late.power(), 0.9, 3e-4);
    const Varying pulse(options + "max_step=0.02",
                        [](double t) { return std::abs(t - 5) < 0.02 ? 1 : 0; });
    pulse.advance(9);
    CHECK_NEAR(pulse.real("energy") / pulse.power(), 0.04, 4e-5);
    CHECK(pulse.integer("steps") >= 450);
  }
}

TEST(a_pulse_whose_tail_underflows_fills_an_empty_f) {
  for (const std::string &options : adaptive_runs()) {
    set_case(options);
    const Varying solver(options + "max_step=0.05 rtol=1e-2",
                         [](double t) { return std::exp(-100 * (t - 3) * (t - 3)); });
    solver.advance(4);
    CHECK_NEAR(solver.real("energy") / solver.power() / std::sqrt(kPi / 100), 1, 1e-2);
  }
}

TEST(a_switch_is_resolved_on_a_large_clock) {
  for (const std::string &options : adaptive_runs()) {
    set_case(options);
    const Varying solver(options + "rtol=1e-8", [](double t) { return t > 1e9 + 0.25 ? 1 : 0; });
    ok(wk_set_real(solver.get(), "time", 1e9));
    solver.advance(1e9 + 1);
    CHECK_NEAR(solver.real("energy") / solver.power(), 0.75, 1e-4);
  }
}

TEST(stiff_damping_that_changes_follows_the_source) {
  for (const std::string &options : adaptive_runs()) {
    set_case(options);
    const Varying solver(options + "strength=0", swinging,
                         [](double t) { return 2 + std::cos(t); });
    solver.set("damping", Values(solver.size(), 1e9));
    solver.advance(1);
    const double expected = swinging(1) / (1e9 * (2 + std::cos(1)));
    CHECK_NEAR(solver.real("energy") / solver.power() / expected, 1, 1e-3);
  }
}

TEST(a_stopped_run_goes_on_bit_for_bit) {
  for (const std::string name : {"rk4 dt=0.01", "rkc", "rosenbrock", "rosenbrock strength=1e4"}) {
    set_case(name);
    const std::string options = kRadial + ("integrator=" + name);
    const Varying unbroken(options, swinging);
    const Varying stopped(options, swinging);
    const Varying resumed(options, swinging);
    unbroken.advance(1);
    ok(wk_set_progress(
        stopped.get(), [](double time, void *) { return time > 0.4 ? 1 : 0; }, nullptr));
    CHECK_FAILS(wk_advance(stopped.get(), 1), WK_STOPPED, "progress");
    resumed.set(stopped.values());
    for (const char *key : {"time", "next_step"})
      ok(wk_set_real(resumed.get(), key, stopped.real(key)));
    resumed.set("continuation", stopped.array("continuation"));
    resumed.advance(1);
    CHECK(resumed.values() == unbroken.values());
  }
}

TEST(bad_forcing_is_named_and_the_state_is_kept) {
  const Varying solver(kRadial, [](double t) { return t > 0.5 ? NAN : 1; });
  CHECK_FAILS(wk_settle(solver.get(), 1e-8), WK_ERR_CONFLICT, "changes in time", "wk_advance");
  CHECK_FAILS(wk_advance(solver.get(), 1), WK_ERR_VALUE, "source at time", "finite");
  CHECK(solver.real("time") <= 0.5);
  CHECK_NEAR(solver.real("energy") / solver.power(), solver.real("time"), 1e-12);
  ok(wk_set_forcing(
      solver.get(), [](double, double *, double *, int64_t, void *) { return 1; }, nullptr));
  CHECK_FAILS(wk_advance(solver.get(), 1), WK_STOPPED, "forcing callback");
  ok(wk_set_forcing(solver.get(), nullptr, nullptr));
  solver.advance(1);
  CHECK_NEAR(solver.real("energy") / solver.power(), 1, 1e-12);
  CHECK_FAILS(try_create("max_step=0.1"), WK_ERR_CONFLICT, "max_step", "integrator");
}

// Integrators, the filter, forcing, restarts and the progress callback.
#include "common/suite.hpp"

namespace {

Solver started(const std::string &options) {
  Solver solver("points=16 radius=3 alpha=1.5 " + options);
  solver.set(solver.sample(lopsided));
  return solver;
}

Values evolved(const std::string &options, double time) {
  const Solver solver = started(options);
  solver.advance(time);
  return solver.values();
}

}  // namespace

TEST(fixed_steps_converge_at_their_order) {
  const Values exact = evolved("filter=none integrator=rk4 dt=0.0001", 0.1);
  for (const auto &[name, order] :
       {std::pair{"euler", 1}, {"heun", 2}, {"ssprk3", 3}, {"rk4", 4}}) {
    set_case(name);
    const std::string options = std::string("filter=none integrator=") + name;
    const double coarse = difference(evolved(options + " dt=0.005", 0.1), exact);
    const double fine = difference(evolved(options + " dt=0.0025", 0.1), exact);
    CHECK_NEAR(std::log2(coarse / fine), order, 0.15);
  }
}

TEST(rkc_converges_to_the_same_solution) {
  for (const std::string scheme : {"filter=none ", "scheme=conservative "}) {
    set_case(scheme);
    const Values exact = evolved(scheme + "integrator=rk4 dt=0.0001", 0.1);
    const double loose = difference(evolved(scheme + "integrator=rkc", 0.1), exact);
    const double tight = difference(evolved(scheme + "integrator=rkc rtol=1e-7", 0.1), exact);
    CHECK_BELOW(loose, 1e-3);
    CHECK_BELOW(tight, loose / 50);  // second order: 1000^(2/3) = 100
  }
}

TEST(source_and_damping_follow_the_closed_form) {
  for (const auto &[integrator, largest] :
       {std::pair{"integrator=rk4", 10.0}, {"integrator=rkc rtol=1e-8", 1e6}}) {
    const Solver solver = started(std::string("filter=none strength=0 ") + integrator);
    const Values source = random_values(solver.size(), 1);
    const Values damping = random_values(solver.size(), 2, 0.5, largest);
    solver.set("source", source);
    solver.set("damping", damping);
    CHECK(solver.array("source") == source && solver.array("damping") == damping);
    Values exact = solver.values();
    for (size_t i = 0; i < exact.size(); ++i) {
      exact[i] = source[i] / damping[i] +
                 (exact[i] - source[i] / damping[i]) * std::exp(-0.3 * damping[i]);
    }
    solver.advance(0.3);
    CHECK_BELOW(difference(solver.values(), exact), 1e-6);
    CHECK_BELOW(solver.real("evaluations"), 30000);  // Euler would need 150,000 to be stable
  }
}

// With no collisions, any sequence of steps must filter by the time passed over dt.
TEST(the_filter_and_the_truncation_act_on_each_mode) {
  for (const auto &options :
       combinations({{"points=16", "points=10", "dim=3 points=6",
                      "dim=3 points=32 threads=3 dealias_fraction=0.3"},
                     {"dealias=pre_ball", "dealias=post method=convolution s_max=1e-9"},
                     {"integrator=euler", "integrator=rkc"}})) {
    set_case(options);
    const Solver solver(options +
                        "strength=0 filter_strength=0.7 filter_order=3 filter_cutoff=0.9");
    solver.set(random_values(solver.size(), 4));
    Values expected = solver.coeffs();
    const Values moduli = solver.sample(norm);
    const double half = solver.real("points") / 2;
    const double cutoff = solver.text("dealias") == "post"
                              ? std::floor(solver.real("dealias_fraction") * half + 1e-9)
                              : INFINITY;
    for (size_t i = 0; i < expected.size(); ++i) {
      const double n = moduli[i / 2] / 10 * half;
      expected[i] *= n > cutoff + 1e-9
                         ? 0
                         : std::exp(-1.5 * 0.7 * std::pow(std::min(1.0, n / (0.9 * half)), 3));
    }
    solver.advance(1.5 * 0.0005);
    CHECK_BELOW(difference(solver.coeffs(), expected), 1e-14);
  }
}

TEST(advance_lands_exactly) {
  const Solver by_steps = started("");
  const Solver by_time = started("");
  by_steps.step(14);
  by_time.advance(0.007);
  CHECK(by_time.values() == by_steps.values() && by_time.integer("steps") == 14);
  by_time.advance(0.007);
  by_time.step(0);
  CHECK(by_time.integer("steps") == 14);
  by_time.advance(0.00777);
  CHECK(by_time.real("time") == 0.00777 && by_time.integer("steps") == 16);

  const Solver adaptive = started("scheme=conservative dt=0.01");
  adaptive.step(3);
  CHECK(adaptive.real("time") == 3 * 0.01);
  adaptive.advance(0.1234);
  CHECK(adaptive.real("time") == 0.1234 && adaptive.real("next_step") > 0);
}

TEST(a_new_dt_acts_like_the_option) {
  const Solver changed = started("");
  ok(wk_set_real(changed.get(), "dt", 0.002));
  changed.step(5);
  CHECK(changed.values() == evolved("dt=0.002", 0.01) && changed.real("dt") == 0.002);
}

TEST(values_time_and_next_step_restart_bit_for_bit) {
  for (const char *options : {"", "integrator=rk4", "integrator=rkc", "scheme=conservative"}) {
    set_case(options);
    const Solver unbroken = started(options);
    unbroken.advance(0.0503);
    const Solver resumed = started(options);
    resumed.set(unbroken.values());
    for (const char *name : {"time", "next_step"})
      ok(wk_set_real(resumed.get(), name, unbroken.real(name)));
    for (const Solver *solver : {&unbroken, &resumed}) {
      solver->advance(0.2);
      solver->step(7);
    }
    CHECK(resumed.values() == unbroken.values());
    CHECK(resumed.real("time") == unbroken.real("time") &&
          resumed.real("next_step") == unbroken.real("next_step"));
  }
}

TEST(the_progress_callback_stops_a_run_that_can_go_on) {
  for (const char *options : {"", "scheme=conservative"}) {
    const Solver solver = started(options);
    struct Seen {
      wk_solver *solver;
      int calls;
      double time;
      wk_status nested;
    } seen{solver.get(), 0, 0, WK_OK};
    const auto progress = [](double time, void *context) {
      auto &state = *static_cast<Seen *>(context);
      state.time = time;
      state.nested = wk_step(state.solver, 1);
      return ++state.calls == 3 ? 1 : 0;
    };
    ok(wk_set_progress(solver.get(), progress, &seen));
    CHECK_FAILS(wk_advance(solver.get(), 0.1), WK_STOPPED, "progress callback");
    CHECK(solver.integer("steps") == 3 && solver.real("time") == seen.time &&
          seen.nested == WK_ERR_ARGUMENT);
    solver.advance(0.1);
    CHECK_BELOW(difference(solver.values(), evolved(options, 0.1)), 1e-4);
  }
}

TEST(a_collapsing_step_is_an_error_and_no_hang) {
  for (const double level : {1e-3, 0.0, -1.0}) {
    set_case(std::to_string(level));
    const Solver drained = started("scheme=conservative");
    drained.set(Values(drained.size(), level));
    drained.set("source", Values(drained.size(), -1));
    CHECK_FAILS(wk_advance(drained.get(), 1), WK_ERR_STEP_SIZE, "collapsed", "negative source");
    CHECK(drained.real("time") < 0.01 && drained.real("min") >= std::min(level, -1e-12));
  }
  const Solver growing = started("integrator=rkc filter=none strength=0");
  growing.set("damping", Values(growing.size(), -1e3));
  const wk_status status = wk_advance(growing.get(), 10);
  CHECK(status == WK_ERR_STEP_SIZE || status == WK_ERR_DIVERGED);
  CHECK(std::isfinite(growing.real("max")) && growing.real("max") > 1e100);
}

TEST(any_next_step_is_only_a_first_try) {
  for (const double step : {1e-300, 1e300}) {
    const Solver solver = started("scheme=conservative");
    ok(wk_set_real(solver.get(), "time", 1));
    ok(wk_set_real(solver.get(), "next_step", step));
    solver.advance(1.1);
    CHECK_BELOW(difference(solver.values(), evolved("scheme=conservative", 0.1)), 1e-3);
  }
}

TEST(a_fixed_step_on_the_stiff_conservative_scheme_suggests_rkc) {
  for (const auto &options :
       combinations({both_equations(), {"scheme=conservative rho=2 integrator=euler dt=0.1"}})) {
    set_case(options);
    CHECK_FAILS(wk_step(started(options).get(), 1000), WK_ERR_DIVERGED, "rkc");
  }
}

TEST(rkc_passes_quickly_through_a_state_at_rest) {
  const Solver solver("scheme=conservative alpha=1.5 points=16");
  solver.advance(1e6);
  CHECK(max_abs(solver.values()) == 0);
  CHECK_BELOW(solver.real("evaluations"), 1000);
}

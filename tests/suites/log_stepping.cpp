// The implicit integrator and steady states.
#include "common/log_cases.hpp"
#include "common/suite.hpp"

namespace {

Solver forced(const std::string &options) {
  Solver solver(options);
  solver.set(solver.sample(lopsided));
  solver.set("source", solver.sample(gaussian));
  solver.set("damping", solver.sample([](const Vector &k) { return 1 + std::pow(norm(k), 4); }));
  return solver;
}

Values evolved(const std::string &options, double time) {
  const Solver solver = forced(options);
  solver.advance(time);
  return solver.values();
}

constexpr const char *kSmall = "grid=radial alpha=1.5 points=24 k_min=0.2 k_max=2.5 ";

}  // namespace

TEST(rosenbrock_converges_at_third_order_and_the_others_serve) {
  for (const std::string &options : combinations({{kSmall}, both_equations()})) {
    set_case(options);
    const Values exact = evolved(options + "integrator=rk4 dt=0.0002", 0.2);
    CHECK_BELOW(difference(evolved(options, 0.2), exact), 1e-4);
    CHECK_BELOW(difference(evolved(options + "integrator=rkc", 0.2), exact), 1e-3);
    Values errors;
    for (const int steps : {40, 80}) {
      const Solver solver = forced(options + "rtol=0.1");
      for (int i = 1; i <= steps; ++i) {
        ok(wk_set_real(solver.get(), "next_step", 1));
        solver.advance(0.2 * i / steps);
      }
      errors.push_back(difference(solver.values(), exact));
    }
    CHECK_NEAR(std::log2(errors[0] / errors[1]), 3, 0.3);
  }
}

// Above 1024 nodes the stages are solved by iteration, on the kernels' tangents.
LONG_TEST(iterative_solves_follow_the_explicit_steps) {
  for (const std::string &options :
       combinations({{"grid=polar alpha=1.5 points=22 angles=48",
                      "grid=quadrant medium=petviashvili points=35 points2=30",
                      "grid=quadrant medium=rossby points=33"},
                     both_equations(),
                     {"k_min=0.3 k_max=2 "}})) {
    set_case(options);
    // Strong collisions near their steady state are too stiff for explicit stages.
    const Solver steady = forced(options);
    double strength = 1;
    for (int round = 0; round < 2; ++round) {
      ok(wk_set_real(steady.get(), "strength",
                     strength *= 2e4 / max_abs(steady.array("linewidth"))));
      steady.settle(1e-3);
    }
    const auto nudged = [&](const std::string &more) {
      Solver solver = forced(options + more + " strength=" + number(strength));
      solver.set(steady.values());
      solver.set("source", times(solver.array("source"), Values(solver.size(), 1.1)));
      solver.advance(0.05);
      return solver;
    };
    const Values exact = nudged("integrator=rkc rtol=1e-5").values();
    CHECK(difference(steady.values(), exact) > 1e-3);
    for (const std::string simd : {"simd=auto", "simd=reference"}) {
      const Solver solver = nudged(simd);
      CHECK_BELOW(difference(solver.values(), exact), 1e-4);
      CHECK(solver.integer("jacobian_products") > 0);
    }
  }
}

TEST(damping_of_any_size_follows_the_closed_form) {
  const Solver solver(kSmall + std::string("strength=1e-300 rtol=1e-7 atol=1e-9"));
  Values damping = random_values(24, 1, -1, 30);
  for (double &rate : damping) rate = std::exp(rate);
  solver.set("source", Values(24, 1));
  solver.set("damping", damping);
  solver.advance(1);
  for (double &rate : damping) rate = -std::expm1(-rate) / rate;
  CHECK_BELOW(difference(solver.values(), damping), 1e-6);
}

TEST(a_restart_or_a_stop_changes_no_bit) {
  for (const std::string options :
       {kSmall, "grid=quadrant medium=petviashvili points=33 k_min=0.3 k_max=2"}) {
    for (const bool settling : {false, true}) {
      set_case(options + (settling ? " settling" : ""));
      const auto go = [&](const Solver &solver) {
        return settling ? wk_settle(solver.get(), 1e-9) : wk_advance(solver.get(), 0.1);
      };
      const Solver unbroken = forced(options);
      ok(go(unbroken));
      const Solver stopped = forced(options);
      int steps = 0;
      ok(wk_set_progress(
          stopped.get(),
          [](double, void *count) { return ++*static_cast<int *>(count) == 2 ? 1 : 0; }, &steps));
      CHECK_FAILS(go(stopped), WK_STOPPED, "progress");
      const Solver resumed = forced(options);
      resumed.set(stopped.values());
      for (const char *name : {"time", "next_step"})
        ok(wk_set_real(resumed.get(), name, stopped.real(name)));
      ok(go(resumed));
      CHECK(resumed.values() == unbroken.values());
    }
  }
}

TEST(every_grid_and_integrator_settles) {
  for (const std::string options :
       {kSmall, "grid=radial alpha=1.5 points=24 k_min=0.2 k_max=2.5 integrator=rkc",
        "grid=polar medium=capillary points=12 angles=8 k_min=0.3 k_max=3",
        ("grid=axisymmetric medium=internal_waves equation=quantum_boltzmann points=10 k_min=0.3 "
         "k_max=3"),
        "points=12 radius=3 scheme=conservative alpha=1.5",
        "points=12 radius=3 filter=none integrator=heun dt=0.002"}) {
    set_case(options);
    const Solver solver = forced(options);
    solver.settle(1e-9);
    const Values f = solver.values();
    Values rate = times(f, solver.array("damping"));
    const Values source = solver.array("source");
    for (size_t i = 0; i < f.size(); ++i) rate[i] -= source[i];
    CHECK_BELOW(difference(times(rate, solver.array("omega")),
                           times(solver.collision(f), solver.array("omega"))),
                1e-6);
    CHECK_BELOW(solver.real("residual"), 1e-9);
    const int64_t steps = solver.integer("steps");
    solver.settle(1e-9);
    CHECK(solver.integer("steps") == steps);
  }
}

TEST(with_the_filter_a_steady_state_is_one_that_a_step_keeps) {
  const Solver solver = forced("points=12 radius=3 dt=0.002");
  solver.settle(1e-9);
  const Values f = solver.values();
  solver.step(100);
  CHECK_BELOW(difference(solver.values(), f), 1e-8);
}

TEST(without_a_source_things_settle_too) {
  const Solver empty(kSmall);
  empty.settle(1e-9);
  CHECK(empty.integer("steps") == 0);

  const Solver drained = forced(kSmall);
  drained.set("source", Values(24, 0.0));
  drained.settle(1e-9);
  CHECK_BELOW(drained.real("max"), 1e-6);

  for (const std::string options : {kSmall, "points=12 radius=3 scheme=conservative alpha=1.5 "}) {
    set_case(options);
    const Solver closed(options + "equation=three_wave");
    closed.set(closed.sample([](const Vector &k) { return 0.1 + gaussian(k); }));
    const double energy = closed.real("energy");
    closed.settle(1e-10);
    CHECK_NEAR(closed.real("energy") / energy, 1, 1e-12);
    const Values temperature = times(closed.values(), closed.array("omega"));
    const size_t node = closed.size() == 24 ? 3 : 80;
    CHECK_NEAR(temperature[node] / temperature[node + 1], 1, 1e-6);
  }
}

TEST(no_steady_state_is_an_error_and_no_hang) {
  const Solver solver = forced(kSmall);
  CHECK_FAILS(wk_settle(solver.get(), 1e-30), WK_ERR_UNSTEADY, "raise the tolerance");
  // The damping is where nothing collides.
  const Solver uniform("points=8 radius=2 scheme=conservative alpha=1.5 strength=0");
  uniform.set("source", uniform.sample(gaussian));
  uniform.set("damping", uniform.sample([](const Vector &k) { return norm(k) > 2.5 ? 1 : 0; }));
  CHECK_FAILS(wk_settle(uniform.get(), 1e-8), WK_ERR_UNSTEADY, "damping");
  CHECK(std::isfinite(uniform.real("max")));
}

// Their long waves hold next to no energy, but a large f, which scatters the others.
LONG_TEST(drift_waves_on_a_coarse_grid_stay_positive_and_keep_moving) {
  for (const int points : {12, 16, 24}) {
    const Solver solver("grid=quadrant medium=petviashvili k_min=0.02 k_max=30 points=" +
                        std::to_string(points));
    for (const bool ring : {false, true}) {
      solver.set(solver.sample([&](const Vector &k) {
        return ring ? std::exp(-std::pow((norm(k) - 2) / 0.6, 2))
                    : k[0] * k[1] * k[1] * std::exp(-k[0] - k[1]);
      }));
      const double steps = solver.real("steps");
      solver.advance(solver.real("time") + 10);
      CHECK_BELOW(solver.real("steps") - steps, 600);
      CHECK_BELOW(-solver.real("min"), 1e-5 * solver.real("max"));
    }
  }
}

TEST(forcing_that_round_off_hides_is_named_soon) {
  const Solver solver("grid=radial alpha=1.5 points=48 k_min=0.1 k_max=5 strength=1e11");
  solver.set("source", solver.sample(gaussian));
  solver.set("damping", Values(solver.size(), 1.0));
  CHECK_FAILS(wk_settle(solver.get(), 1e-8), WK_ERR_UNSTEADY, "steady to round-off");
  CHECK_BELOW(std::abs(imbalance(solver)), 1e-6);
  CHECK_BELOW(solver.real("steps"), 1000);
}

TEST(steps_below_the_round_off_of_the_time_serve) {
  const CapillaryCascade early(64);
  const CapillaryCascade late(64);
  ok(wk_set_real(late.solver.get(), "time", 1e15));
  for (const Solver &solver : {early.solver, late.solver})
    solver.advance(solver.real("time") + 1000);
  CHECK_BELOW(difference(late.solver.values(), early.solver.values()), 1e-6);
}

TEST(strength_0_leaves_source_and_damping) {
  const Solver solver = forced(std::string(kSmall) + "strength=0");
  solver.settle(1e-10);
  CHECK_BELOW(difference(times(solver.values(), solver.array("damping")), solver.array("source")),
              1e-9);
}

LONG_TEST(a_polar_relaxation_keeps_energy_and_momentum) {
  for (const std::string size : {"points=24 angles=12", "points=48 angles=24"}) {  // LU, and GMRES
    const Solver solver("grid=polar alpha=1.5 equation=three_wave k_min=0.1 k_max=4 " + size);
    solver.set(solver.sample(lopsided));
    const auto invariants = [&] {
      return Values{solver.real("energy"), solver.real("momentum_x"), solver.real("momentum_y")};
    };
    const Values before = invariants();
    const double entropy = solver.real("entropy");
    solver.advance(100);
    CHECK_BELOW(difference(invariants(), before), 1e-12);
    CHECK(solver.real("entropy") > entropy);
    solver.settle(1e-8);
    CHECK_BELOW(difference(invariants(), before), 1e-12);
  }
}

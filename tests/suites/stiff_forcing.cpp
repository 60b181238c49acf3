// Damping of any size, nodes that do not collide, and going on after a stop.
#include "common/suite.hpp"

namespace {

constexpr const char *kWaves =
    "scheme=conservative equation=three_wave alpha=1.5 points=32 radius=6 ";

template <class Damping>
Solver damped(const std::string &options, const Damping &damping) {
  Solver solver(options);
  solver.set(solver.sample(lopsided));
  solver.set("damping", solver.sample([&](const Vector &k) { return damping(norm(k)); }));
  return solver;
}

}  // namespace

TEST(a_million_times_more_damping_costs_little_more) {
  for (const bool at_small_k : {false, true}) {
    std::vector<Solver> runs;
    for (const double rate : {1e5, 1e11}) {
      const auto outside = [&](double k) { return at_small_k ? k < 0.4 : k > 4.5; };
      runs.push_back(damped(kWaves, [&](double k) { return outside(k) ? rate : 0; }));
      runs.back().set(
          runs.back().sample([&](const Vector &k) { return outside(norm(k)) ? 0 : lopsided(k); }));
      runs.back().advance(1);
    }
    CHECK_BELOW(runs[1].real("evaluations"), 1.5 * runs[0].real("evaluations"));
    CHECK_BELOW(runs[1].real("evaluations"), 1000);
    CHECK_BELOW(difference(runs[1].values(), runs[0].values()), 2e-4);
  }
}

TEST(stiff_damping_is_of_second_order) {
  double steps = 0;
  const auto evolved = [&](const std::string &options) {
    const Solver solver = damped(kWaves + options, [](double k) { return std::pow(k / 2, 8); });
    solver.advance(0.1);
    steps = solver.real("steps");
    return solver.values();
  };
  const Values exact = evolved("integrator=rk4 dt=5e-6");  // explicit at every node that collides
  const double loose = difference(evolved("rtol=1e-4"), exact);
  CHECK_BELOW(loose, 1e-4);
  const double few = steps;
  const double tight = difference(evolved("rtol=1e-9"), exact);
  CHECK_NEAR(std::log(loose / tight) / std::log(steps / few), 2, 0.15);
  for (const std::string name : {"heun", "ssprk3", "rk4"}) {
    set_case(name);
    const double coarse = difference(evolved("dt=0.004 integrator=" + name), exact);
    CHECK_BELOW(coarse, 1e-3);
    CHECK_BELOW(difference(evolved("dt=0.001 integrator=" + name), exact), coarse / 12);
  }
}

TEST(every_integrator_keeps_the_steady_state_of_stiff_forcing) {
  for (const std::string name : {"euler", "heun", "ssprk3", "rk4", "rkc"}) {
    set_case(name);
    const Solver solver =
        damped(kWaves + ("integrator=" + name), [](double k) { return 1 + std::pow(k, 16); });
    const Values f = solver.values();
    Values source = solver.array("damping");
    const Values q = solver.collision(f);
    for (size_t i = 0; i < f.size(); ++i) source[i] = source[i] * f[i] - q[i];
    solver.set("source", source);
    solver.advance(0.05);
    CHECK_BELOW(difference(solver.values(), f), 1e-12);
  }
}

TEST(nodes_that_do_not_collide_change_neither_the_result_nor_the_cost) {
  std::vector<Values> results;
  Values costs;
  for (const double size : {0.0, 1e100}) {
    const Solver solver(kWaves);
    const auto idle = [](const Vector &k) { return norm(k) == 0 || norm(k) > 5.7; };
    solver.set(solver.sample([&](const Vector &k) { return idle(k) ? size : lopsided(k); }));
    for (const char *term : {"source", "damping"}) {
      solver.set(term, solver.sample([&](const Vector &k) { return idle(k) ? size : 0; }));
    }
    solver.advance(1);
    Values f = solver.values();
    const auto nodes = solver.nodes();
    for (size_t i = 0; i < f.size(); ++i) f[i] = idle(nodes[i]) ? 0 : f[i];
    results.push_back(f);
    costs.push_back(solver.real("evaluations"));
  }
  CHECK(results[0] == results[1] && costs[0] == costs[1]);
}

TEST(a_stopped_call_goes_on_bit_for_bit_in_another_solver) {
  for (const std::string options :
       {"points=16 radius=3 dt=0.0007", "points=16 radius=3 integrator=rkc rtol=1e-6", kWaves}) {
    set_case(options);
    const auto make = [&] { return damped(options, [](double k) { return std::pow(k / 3, 8); }); };
    const Solver unbroken = make();
    unbroken.advance(0.3);
    Solver solver = make();
    for (int stops = 0;; ++stops) {
      int steps = 0;
      const auto every_seventh = [](double, void *count) {
        return ++*static_cast<int *>(count) == 7 ? 1 : 0;
      };
      ok(wk_set_progress(solver.get(), every_seventh, &steps));
      if (wk_advance(solver.get(), 0.3) == WK_OK) {
        CHECK(stops > 1);
        break;
      }
      const Solver next = make();
      next.set(solver.values());
      for (const char *name : {"time", "next_step"})
        ok(wk_set_real(next.get(), name, solver.real(name)));
      next.set("continuation", solver.array("continuation"));
      solver = next;
    }
    CHECK(solver.values() == unbroken.values());
    const Values wrong(solver.array("continuation").size(), 2.0);
    CHECK_FAILS(wk_set_array(solver.get(), "continuation", wrong.data(),
                             static_cast<int64_t>(wrong.size())),
                WK_ERR_VALUE, "wk_get_array");
  }
}

TEST(a_time_within_round_off_takes_no_step) {
  for (const char *options : {"points=8", kWaves}) {
    const Solver solver = damped(options, [](double) { return 0.0; });
    solver.advance(0.3);
    const int64_t steps = solver.integer("steps");
    solver.advance(0.1 + 0.2);
    CHECK(solver.integer("steps") == steps && solver.real("time") == 0.1 + 0.2);
  }
}

TEST(a_seed_far_below_atol_grows_as_it_should) {
  const std::string radial = "grid=radial alpha=1.5 points=20 k_min=0.2 k_max=3 ";
  for (const std::string &options :
       {radial, radial + "integrator=rkc ",
        std::string("scheme=conservative alpha=1.5 points=8 radius=4 ")}) {
    for (const bool seeded : {true, false}) {
      set_case(options + (seeded ? "seed" : "source"));
      const Solver solver = damped(options + "strength=0 rtol=1e-6",
                                   [](double k) { return k > 2 && k < 3 ? -30 : 0; });
      const Values rate = solver.array("damping");
      const auto node = std::min_element(rate.begin(), rate.end()) - rate.begin();
      Values f = solver.values();
      Values source(f.size(), 0.0);
      for (size_t i = 0; i < f.size(); ++i) f[i] = rate[i] < 0 ? 0 : f[i];
      (seeded ? f : source)[node] = 1e-16;
      solver.set(f);
      solver.set("source", source);
      solver.advance(1);
      CHECK_NEAR(solver.values()[node] / (1e-16 * (seeded ? std::exp(30) : std::expm1(30) / 30)), 1,
                 options == radial ? 1e-6 : 0.03);
    }
  }
}

// For C = 0, even damping d only rescales f by exp(-dt), and the time to (1 - exp(-dt))/d.
TEST(what_even_damping_leaves_is_still_accurate) {
  for (const std::string options :
       {"grid=radial points=20 k_min=0.2 k_max=3 ", "scheme=conservative points=8 radius=2 "}) {
    for (const double rate : {40.0, 100.0}) {
      const std::string waves = options + "alpha=1.5 equation=three_wave strength=0.1 ";
      set_case(waves + std::to_string(rate));
      const Solver plain = damped(waves + "integrator=rk4 dt=1e-4", [](double) { return 0.0; });
      plain.advance(1 / rate);
      const Solver solver = damped(waves, [&](double) { return rate; });
      solver.advance(1);
      Values f = solver.values();
      for (double &value : f) value *= std::exp(rate);
      CHECK_BELOW(difference(f, plain.values()), 2e-3);
    }
  }
}

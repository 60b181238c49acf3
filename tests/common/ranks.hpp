// What must hold for a solver that spans ranks, whatever the transport. Every rank calls these.
#pragma once

#include <functional>

#include "common/suite.hpp"

using CreateOnRank = std::function<wk_status(const Options &, wk_solver **)>;

struct RankChecks {
  int rank, ranks;
  CreateOnRank create;

  Solver make(const Options &options) const {
    wk_solver *made = nullptr;
    ok(create(options, &made));
    return Solver(made);
  }

  void agrees_with_one_rank() const {
    for (const std::string options :
         {"points=32 radius=4 threads=2", "dim=3 points=12 radius=3 threads=1",
          "points=4 dealias=none radius=1 threads=1", "points=8 radius=2 method=pair_fft threads=1",
          "points=16 radius=2 dealias=pre_box method=convolution threads=1",
          "points=32 radius=4 scheme=conservative alpha=1.5 threads=1",
          "dim=3 points=12 radius=3 scheme=conservative alpha=1.5 equation=three_wave threads=1"}) {
      const Solver shared = make(options);
      const Solver alone{Options(options)};
      const Values f = random_values(alone.size(), 1);
      CHECK(shared.integer("ranks") == ranks);
      CHECK_BELOW(difference(shared.collision(f), alone.collision(f)), 1e-12);
      for (const Solver *solver : {&shared, &alone}) {
        solver->set(solver->sample(lopsided));
        solver->advance(0.01);
      }
      CHECK(shared.integer("steps") == alone.integer("steps"));
      CHECK_BELOW(difference(shared.values(), alone.values()), 1e-12);
      CHECK_BELOW(difference(shared.array("linewidth"), alone.array("linewidth")), 1e-12);
      // Both calls fail unless every rank holds the same bits.
      shared.set(shared.values());
      ok(wk_set_real(shared.get(), "next_step", shared.real("next_step")));
    }
  }

  void agrees_on_log_grids() const {
    for (const std::string grid :
         {"grid=radial medium=bogoliubov points=40",
          "grid=polar medium=capillary points=16 angles=8", "grid=quadrant medium=rossby points=14",
          "grid=quadrant medium=petviashvili points=33 k_min=0.3",
          "grid=radial medium=bogoliubov points=40 order=6",
          "grid=quadrant medium=petviashvili points=14 k_min=0.3 order=6"}) {
      const Solver shared = make(grid + " k_max=3 threads=1");
      const Solver alone(grid + " k_max=3 threads=1");
      const Values f = random_values(alone.size(), 1);
      CHECK_BELOW(difference(shared.collision(f), alone.collision(f)), 1e-12);
      CHECK_BELOW(difference(shared.jacobian(f), alone.jacobian(f)), 1e-12);
      CHECK_BELOW(shared.real("triads"), 1.2 / ranks * alone.real("triads") + 300);
      for (const Solver *solver : {&shared, &alone}) {
        solver->set(solver->sample(lopsided));
        solver->set("source", solver->values());
        solver->set("damping", Values(f.size(), 10));
        solver->advance(1e-4);
        solver->settle(1e-10);
      }
      CHECK_BELOW(difference(shared.values(), alone.values()), 1e-7);
      shared.set(shared.values());             // fails unless every rank holds the same bits
      if (rank == 0) shared.text("warnings");  // a local read
    }
  }

  void agrees_on_quartets() const {
    for (const std::string medium :
         {"medium=gross_pitaevskii", "grid=radial medium=bogoliubov collisions=both order=2"}) {
      const std::string text = medium + " strength4=100 points=30 threads=1";
      const Solver shared = make(text);
      const Solver alone(text);
      const Values f = random_values(alone.size(), 1, 0);
      CHECK_BELOW(difference(shared.collision(f), alone.collision(f)), 1e-12);
      CHECK_BELOW(difference(shared.jacobian(f), alone.jacobian(f)), 1e-12);
      CHECK_BELOW(shared.real("quartets"), 1.2 / ranks * alone.real("quartets"));
    }
  }

  void holds_its_share_of_the_tables() const {
    for (const char *options :
         {"dim=3 threads=1", "dim=3 scheme=conservative alpha=1.5 threads=1"}) {
      CHECK_BELOW(make(options).real("table_bytes"),
                  1.2 / ranks * Solver(options).real("table_bytes"));
    }
  }

  void fails_together() const {
    const bool odd_one = rank == ranks - 1;
    const std::string culprit = "rank " + std::to_string(ranks - 1) + ": ";
    const char *who = culprit.c_str();
    wk_solver *none = nullptr;
    CHECK_FAILS(create(odd_one ? "rtol=0.01" : "", &none), WK_ERR_CONFLICT, who, "rtol");
    CHECK_FAILS(create(odd_one ? "points=8" : "", &none), WK_ERR_CONFLICT, "ranks differ");
    CHECK_FAILS(create(odd_one ? "memory_limit=1" : "", &none), WK_ERR_MEMORY, who);
    CHECK_FAILS(create("", odd_one ? nullptr : &none), WK_ERR_ARGUMENT, who);
    CHECK_FAILS(create("scheme=conservative points=12", &none), WK_ERR_MODEL, "transversal");
    const Options custom("points=16");
    double value = odd_one ? -1 : 1;
    ok(wk_options_set_kernel(
        custom.get(), [](double, double, double, void *v) { return *static_cast<double *>(v); },
        &value));
    CHECK_FAILS(create(custom, &none), WK_ERR_MODEL, who, "kernel callback");
    CHECK(none == nullptr);

    const Solver solver = make("points=16 radius=3 threads=1");
    wk_solver *s = solver.get();
    const Values good = solver.sample(lopsided);
    solver.set(good);
    Values f = good;
    f[3] = odd_one ? NAN : 1;
    CHECK_FAILS(wk_set_values(s, f.data(), 256), WK_ERR_VALUE, who, "index 3");
    CHECK_FAILS(wk_collision(s, f.data(), f.data(), 256), WK_ERR_VALUE, who);
    f[3] = rank;
    CHECK_FAILS(wk_set_array(s, "source", f.data(), 256), WK_ERR_CONFLICT, "ranks differ");
    CHECK_FAILS(wk_step(s, odd_one ? -1 : 1), WK_ERR_VALUE, who);
    CHECK_FAILS(wk_step(s, rank), WK_ERR_CONFLICT, "ranks differ");
    CHECK_FAILS(wk_get_array(s, "linewidth", f.data(), odd_one ? 1 : 256), WK_ERR_ARGUMENT, who);
    CHECK_FAILS(wk_get_array(s, odd_one ? "line" : "linewidth", f.data(), 256), WK_ERR_NAME, who);
    CHECK(solver.values() == good);

    if (odd_one)
      ok(wk_set_progress(
          s, [](double time, void *) { return time > 0.0012 ? 1 : 0; }, nullptr));
    CHECK_FAILS(wk_step(s, 10), WK_STOPPED, who);
    CHECK(solver.integer("steps") == 3);
    ok(wk_set_progress(s, nullptr, nullptr));
    ok(wk_set_real(s, "dt", 100));
    CHECK_FAILS(wk_step(s, 1000), WK_ERR_DIVERGED, "rkc");
  }
};

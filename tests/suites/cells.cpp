// Blocks of cells, against one solver for each cell.
#include <cstring>
#include <numeric>
#include <set>
#include <thread>

#include "common/block.hpp"
#include "common/log_cases.hpp"
#include "common/suite.hpp"

namespace {

constexpr const char *kRadial = "grid=radial alpha=1.5 points=20 k_min=0.3 k_max=2.5 ";
constexpr int64_t kCells = 11;  // not a whole number of vectors

std::vector<std::string> every_scheme() {
  std::vector<std::string> all = combinations(
      {{"grid=radial alpha=1.5 points=20", "grid=radial dim=3 dispersion=bogoliubov points=14",
        "grid=polar alpha=1.5 points=8 angles=7", "grid=quadrant medium=rossby points=8 points2=7",
        "grid=axisymmetric medium=internal_waves points=7"},
       {"order=2 equation=quantum_boltzmann", "order=2 equation=three_wave", "order=6"},
       {"k_min=0.3 k_max=2.5"}});
  all.insert(all.end(),
             {"grid=quadrant medium=petviashvili points=17 k_min=0.3 k_max=2.5 ",
              "grid=radial medium=bogoliubov collisions=both points=12 k_min=0.3 k_max=2.5 ",
              kRadial + std::string("integrator=rkc "),
              "scheme=conservative alpha=1.5 points=8 radius=2 "});
  for (const std::string method : {"direct", "pair_fft", "pair_sum", "convolution"})
    all.push_back("points=6 radius=2 dt=0.02 dealias=pre_box method=" + method + " ");
  return all;
}

bool adaptive(const std::string &options) { return options.find("dt=") == std::string::npos; }

bool same_bits(const Values &a, const Values &b) {
  return a.size() == b.size() && std::memcmp(a.data(), b.data(), 8 * a.size()) == 0;
}

// Cells that differ in f, in forcing, and by decades in strength.
struct Unlike {
  Unlike(const Solver &solver, int64_t count, double decades)
      : strength(random_values(count, 1, -1, decades)) {
    for (int64_t cell = 0; cell < count; ++cell) {
      const Values r = random_values(4, 10 + cell, 0.5, 1.5);
      strength[cell] = std::pow(10, strength[cell]) / 30;
      f.push_back(solver.sample([&](const Vector &k) {
        return 0.01 + r[0] * lopsided({k[0] * r[1], k[1], k[2]});
      }));
      source.push_back(solver.sample([&](const Vector &k) { return r[2] * gaussian(k); }));
      damping.push_back(
          solver.sample([&](const Vector &k) { return r[3] * (1 + std::pow(norm(k), 4)); }));
    }
  }

  void give_to(const Block &block) const {
    block.set("strength", strength);
    block.set("source", block.pack(source));
    block.set("damping", block.pack(damping));
  }
  void give_to(const Solver &solver, int64_t cell) const {
    solver.set(f[cell]);
    solver.set("source", source[cell]);
    solver.set("damping", damping[cell]);
    ok(wk_set_real(solver.get(), "strength", strength[cell]));
    for (const char *name : {"time", "next_step"}) ok(wk_set_real(solver.get(), name, 0));
  }

  Values strength;
  std::vector<Values> f, source, damping;
};

}  // namespace

TEST(a_block_agrees_with_a_tight_solver_for_each_cell) {
  for (const std::string &options : every_scheme()) {
    set_case(options);
    const Solver tight(options + (adaptive(options) ? "rtol=1e-7 threads=1" : "threads=1"));
    const Unlike cells(tight, kCells, adaptive(options) ? 3 : 0);
    const int64_t size = tight.size();
    // The solvers are gone before the blocks run.
    const Block rows(Solver(options + "threads=1"), kCells, 1, size + 3);
    const Block columns(Solver(options + "threads=2"), kCells, kCells + 2, 1);
    std::vector<std::array<Values, 3>> results;  // f, Q and the linewidth
    for (const Block &block : {rows, columns}) {
      cells.give_to(block);
      auto &[f, q, width] = results.emplace_back();
      q = width = f = block.pack(cells.f);
      ok(wk_cells_collision(block.get(), q.data(), q.data(), width.data()));
      block.advance(f, 0.1);
      for (const Values &array : results.back()) CHECK(block.keeps_padding(array));
    }
    for (int64_t cell = 0; cell < kCells; ++cell) {
      for (int i = 0; i < 3; ++i)
        CHECK_BELOW(difference(rows.cell(results[0][i], cell), columns.cell(results[1][i], cell)),
                    1e-12);
      cells.give_to(tight, cell);
      CHECK_BELOW(difference(rows.cell(results[0][1], cell), tight.collision(cells.f[cell])),
                  1e-11);
      CHECK_BELOW(difference(rows.cell(results[0][2], cell), tight.array("linewidth")), 1e-11);
      if (cell % 3 != 0) continue;
      tight.advance(0.1);
      const bool second_order = tight.text("integrator") == "rkc";
      CHECK_BELOW(difference(rows.cell(results[0][0], cell), tight.values()),
                  !adaptive(options) ? 1e-12
                  : second_order     ? 2e-3
                                     : 3e-4);
      CHECK_NEAR(rows.array("energy")[cell] / power_of(tight, rows.cell(results[0][0], cell)), 1,
                 1e-13);
    }
  }
}

TEST(a_cell_keeps_its_invariants_and_ignores_its_neighbours) {
  for (const std::string options :
       {kRadial, "grid=polar alpha=1.5 points=8 angles=7 k_min=0.3 k_max=2.5",
        "grid=quadrant medium=rossby points=8 k_min=0.3 k_max=2.5"}) {
    set_case(options);
    const Solver solver(options);
    const Unlike cells(solver, 40, 6);
    const Block block(solver, 40, 1, solver.size());
    block.set("strength", cells.strength);
    Values f = block.pack(cells.f);
    block.advance(f, 1);
    const Values steps = block.array("steps");
    CHECK(max_abs(steps) > 10 * *std::min_element(steps.begin(), steps.end()));
    const Values momentum = times(solver.array("kx"), solver.array("volume"));
    for (int64_t cell = 0; cell < 40; ++cell) {
      CHECK_NEAR(power_of(solver, block.cell(f, cell)) / power_of(solver, cells.f[cell]), 1, 1e-13);
      if (options == kRadial) continue;
      const auto sum = [&](const Values &g) {
        return std::inner_product(g.begin(), g.end(), momentum.begin(), 0.0);
      };
      CHECK_NEAR(sum(block.cell(f, cell)) / sum(cells.f[cell]), 1, 1e-12);
    }

    // A new block goes on from f and next_step alone, with other cells beside each.
    const Block restarted(solver, 40, 1, solver.size());
    restarted.set("strength", cells.strength);
    restarted.set("next_step", block.array("next_step"));
    Values active(40, 0.0);
    for (int cell = 0; cell < 40; cell += 3) active[cell] = 1;
    restarted.set("active", active);
    const Values halfway = f;
    Values g = f;
    block.advance(f, 1);
    restarted.advance(g, 1);
    for (int64_t cell = 0; cell < 40; ++cell)
      CHECK(same_bits(block.cell(g, cell), block.cell(active[cell] != 0 ? f : halfway, cell)));
  }
}

TEST(cells_settle_as_a_solver_does) {
  for (const std::string options : {kRadial, "scheme=conservative alpha=1.5 points=8 radius=2"}) {
    set_case(options);
    const Solver solver(options);
    Unlike cells(solver, kCells, 2);
    cells.damping[4].assign(solver.size(), 0);
    const Block block(solver, kCells, kCells, 1);
    cells.give_to(block);
    Values f = block.pack(cells.f);
    CHECK_FAILS(wk_cells_settle(block.get(), f.data(), 1e-9), WK_ERR_UNSTEADY, "cell 4",
                "no damping");
    for (int64_t cell = 0; cell < kCells; ++cell) {
      cells.give_to(solver, cell);
      if (cell != 4) solver.settle(1e-9);
      CHECK_BELOW(difference(block.cell(f, cell), solver.values()), 1e-7);
    }
  }
}

TEST(a_bad_cell_fails_alone) {
  const Solver solver(kRadial);
  Unlike cells(solver, kCells, 2);
  const Block block(solver, kCells, kCells, 1);
  cells.give_to(block);
  Values good = block.pack(cells.f);
  block.advance(good, 0.1);

  cells.f[1][3] = cells.f[2][5] = cells.source[9][0] = cells.strength[1] = NAN;
  cells.strength[3] = -1;
  cells.f[5].assign(20, 1e200);
  cells.f[5][7] = 0;
  cells.damping[7].assign(20, -1e5);
  cells.give_to(block);
  Values active(kCells, 1.0);
  active[1] = 0;
  block.set("active", active);
  block.set("next_step", Values(kCells, 0.0));
  Values f = block.pack(cells.f);
  CHECK_FAILS(wk_cells_advance(block.get(), f.data(), 0.1), WK_ERR_VALUE, "cell 2 ", "4 more",
              "index 5", "finite");
  const Values status = block.array("status");
  CHECK(status[3] == WK_ERR_VALUE && status[5] == WK_ERR_DIVERGED && status[7] != WK_OK &&
        status[9] == WK_ERR_VALUE);
  for (int64_t cell = 0; cell < kCells; ++cell) {
    const bool left = status[cell] != WK_OK || cell == 1;
    CHECK(same_bits(block.cell(f, cell), left ? cells.f[cell] : block.cell(good, cell)));
    CHECK((block.array("next_step")[cell] == 0) == left);
  }
  Values q = good;
  CHECK_FAILS(wk_cells_collision(block.get(), f.data(), q.data(), nullptr), WK_ERR_VALUE, "cell 2 ",
              "2 more");
  CHECK(block.cell(q, 5) == block.cell(good, 5) && block.cell(q, 6) != block.cell(good, 6));
}

TEST(bad_arguments_are_refused_with_their_cure) {
  const Solver solver(kRadial);
  const auto create = [](const Solver &of, int64_t cells, int64_t node_stride,
                         int64_t cell_stride) {
    wk_cells *block = nullptr;
    const wk_status status = wk_cells_create(of.get(), cells, node_stride, cell_stride, &block);
    CHECK((status == WK_OK) == (block != nullptr));
    wk_cells_destroy(block);
    return status;
  };
  // Against the places themselves.
  for (int64_t node_stride = 1; node_stride < 8; ++node_stride) {
    for (int64_t cell_stride = 1; cell_stride < 45; ++cell_stride) {
      std::set<int64_t> places;
      for (int64_t i = 0; i < 5 * 20; ++i)
        places.insert(i / 20 * cell_stride + i % 20 * node_stride);
      CHECK((create(solver, 5, node_stride, cell_stride) == WK_OK) == (places.size() == 100));
    }
  }
  CHECK_FAILS(create(solver, 5, 1, 19), WK_ERR_ARGUMENT, "overlap", "at least 20");
  CHECK_FAILS(create(solver, 5, -1, 20), WK_ERR_ARGUMENT, "above 0");
  CHECK_FAILS(create(solver, -1, 1, 20), WK_ERR_ARGUMENT, "cells is -1");
  CHECK_FAILS(create(solver, 5, 1, INT64_MAX / 3), WK_ERR_ARGUMENT, "overflow");
  CHECK_FAILS(create(solver, int64_t{1} << 50, 1, 20), WK_ERR_MEMORY, "fewer cells");
  CHECK_FAILS(create(Solver(kRadial + std::string("memory_limit=3000000")), 100000, 1, 20),
              WK_ERR_MEMORY, "memory_limit");
  wk_solver *shared = nullptr;
  ok(wk_create_distributed(
      Options(kRadial).get(), 0, 2, [](double *, int64_t, int32_t, void *) { return 0; }, nullptr,
      nullptr, &shared));
  CHECK_FAILS(create(Solver(shared), 5, 1, 20), WK_ERR_CONFLICT, "distributed", "wk_create");

  const Block block(solver, 5, 1, 21);
  Values f(104, 1.0);
  CHECK_FAILS(wk_cells_set_array(block.get(), "strength", f.data(), 4), WK_ERR_ARGUMENT,
              "count is 4");
  CHECK_FAILS(wk_cells_set_array(block.get(), "source", f.data(), 103), WK_ERR_ARGUMENT, "104");
  CHECK_FAILS(wk_cells_set_array(block.get(), "status", f.data(), 5), WK_ERR_NAME, "next_step");
  CHECK_FAILS(wk_cells_set_array(block.get(), "active", Values(5, NAN).data(), 5), WK_ERR_VALUE,
              "cell 0");
  CHECK_FAILS(wk_cells_advance(block.get(), f.data(), -1), WK_ERR_VALUE, "span");
  CHECK_FAILS(wk_cells_advance(block.get(), nullptr, 1), WK_ERR_ARGUMENT, "NULL");
  CHECK_FAILS(wk_cells_settle(block.get(), f.data(), 0), WK_ERR_VALUE, "tolerance");
  block.advance(f, 0);
  CHECK(f == Values(104, 1.0));
  ok(wk_cells_advance(Block(solver, 0, 1, 20).get(), nullptr, 1));
  ok(wk_set_forcing(
      solver.get(), [](double, double *, double *, int64_t, void *) { return 0; }, nullptr));
  CHECK_FAILS(create(solver, 5, 1, 20), WK_ERR_CONFLICT, "forcing callback");
}

TEST(a_stopped_block_loses_nothing) {
  for (const std::string more : {"threads=1", "threads=2", "integrator=rkc"}) {
    set_case(more);
    const Solver solver(kRadial + more);
    const Unlike cells(solver, 100, 2);
    const Block block(solver, 100, 1, 20);
    Values whole = block.pack(cells.f);
    Values f = whole;
    block.advance(whole, 0.1);
    block.set("next_step", Values(100, 0.0));
    const auto stop = [](double share, void *self) {
      auto *own = static_cast<wk_cells *>(self);
      return share > 0 && wk_cells_advance(own, &share, 1) == WK_ERR_ARGUMENT ? 1 : 0;
    };
    ok(wk_cells_set_progress(block.get(), stop, block.get()));
    CHECK_FAILS(wk_cells_advance(block.get(), f.data(), 0.1), WK_STOPPED, "progress");
    Values left = block.array("status");
    for (double &status : left) status = status == WK_STOPPED ? 1 : 0;
    CHECK(left.front() == 0 && left.back() == 1);
    block.set("active", left);
    ok(wk_cells_set_progress(
        block.get(), [](double, void *) { return 0; }, nullptr));
    block.advance(f, 0.1);
    CHECK(same_bits(f, whole));
  }
}

TEST(warnings_name_their_cells) {
  const Solver solver("grid=radial medium=capillary points=64 k_min=0.1 k_max=10");
  std::vector<Values> cells(30, solver.sample(gaussian));
  const Block block(solver, 30, 30, 1);
  CHECK(block.warnings(block.pack(cells)).empty());
  cells[4] = solver.sample([](const Vector &k) { return k[0] > 1 && k[0] < 1.2 ? 1 : 0; });
  for (int cell = 10; cell < 20; ++cell)
    cells[cell] = solver.sample([&](const Vector &k) { return std::exp(-k[0] * 9 / cell); });
  const std::string text = block.warnings(block.pack(cells));
  CHECK(std::count(text.begin(), text.end(), '\n') == 2);
  CHECK(text.find("cell 4: the limiter") != std::string::npos);
  CHECK(text.find("cells 10, 11, 12, 13, 14, 15, 16, 17 and 2 more: energy piles up at k_max") !=
        std::string::npos);
}

TEST(a_block_holds_a_few_numbers_a_cell) {
  const Solver solver(kRadial + std::string("threads=1"));
  const auto bytes = [&](int64_t cells) {
    return Block(solver, cells, 1, 20).integer("memory_bytes");
  };
  CHECK(bytes(101000) - bytes(1000) <= 100000 * 8 * 8);
}

TEST(the_hosts_threads_run_blocks_of_one_solver) {
  for (const std::string options :
       {kRadial, "grid=quadrant medium=rossby points=17 k_min=0.3 k_max=2.5 ",
        "scheme=conservative alpha=1.5 points=8 radius=2 ", "points=8 radius=2 dt=0.02 "}) {
    set_case(options);
    const Solver solver(options + "threads=1");
    const Unlike cells(solver, kCells, adaptive(options) ? 3 : 0);
    std::vector<Values> results(4);
    const auto run = [&](size_t i) {
      const Block block(solver, kCells, 1, static_cast<int64_t>(cells.f[0].size()));
      cells.give_to(block);
      block.advance(results[i] = block.pack(cells.f), 0.1);
    };
    std::vector<std::thread> threads;
    for (size_t i = 1; i < results.size(); ++i) threads.emplace_back(run, i);
    for (std::thread &thread : threads) thread.join();
    run(0);
    for (const Values &f : results) CHECK(same_bits(f, results[0]));
  }
}

// What holds exactly on every log grid: geometry, invariants, equilibria, kernels and the Jacobian.
#include <numeric>

#include "common/block.hpp"
#include "common/directed_media.hpp"
#include "common/log_cases.hpp"
#include "common/suite.hpp"

namespace {

constexpr int kCells = 8;  // they fill the widest vector

// Each kind of grid with a medium that has no scale, and with one that has.
std::vector<std::string> second_order_kinds() {
  return combinations(
      {{"grid=radial alpha=1.5 points=45", "grid=radial medium=bogoliubov points=41",
        "grid=radial medium=gravity_capillary points=37",
        "grid=polar medium=capillary points=15 angles=7",
        "grid=polar c2=0.3 beta=2 points=12 angles=10",
        "grid=quadrant medium=petviashvili points=17 points2=36 k_min2=0.3",
        "grid=quadrant medium=rossby deformation=0.5 points=15 points2=12",
        "grid=axisymmetric medium=internal_waves points=12 points2=15 k_max2=3",
        "grid=axisymmetric medium=bogoliubov points=9 points2=8"},
       both_equations(),
       {"k_min=0.2 k_max=4"}});
}

// Those, and smaller ones at order 6, where the equations share their kernels. Some have fewer
// nodes than a few vectors hold, and some have more than a tile does.
std::vector<std::string> every_kind() {
  std::vector<std::string> kinds = second_order_kinds();
  for (const std::string &options : combinations(
           {{"grid=radial alpha=1.5 points=27 equation=three_wave",
             "grid=radial medium=bogoliubov points=41", "grid=radial medium=bogoliubov points=7",
             "grid=polar alpha=1.5 points=6 angles=67",
             "grid=polar c2=0.3 beta=2 points=7 angles=6",
             "grid=quadrant medium=petviashvili points=6 points2=52 k_min2=0.3",
             "grid=quadrant medium=rossby points=8 points2=7 equation=quantum_boltzmann",
             "grid=axisymmetric medium=internal_waves points=7 points2=6 k_max2=3"},
            {"order=6 k_min=0.2 k_max=4"}}))
    kinds.push_back(options);
  return kinds;
}

// So rough that the limiter acts, and for C = 1 that the blend takes every value.
Values rough(const Solver &solver, unsigned seed) {
  const Values f = random_values(solver.size(), seed);
  return times(f, f);
}

// Σ terms over Σ |terms|.
double defect(const Values &terms) {
  long double sum = 0;
  long double size = 0;
  for (const double term : terms) sum += term, size += std::abs(term);
  return static_cast<double>(std::abs(sum) / size);
}

double total(const Values &values) { return std::accumulate(values.begin(), values.end(), 0.0); }

}  // namespace

TEST(nodes_and_volumes) {
  for (const auto &[grid, whole] : {std::pair{"grid=radial dim=2", kPi},
                                    {"grid=radial dim=3", std::pow(kPi, 1.5)},
                                    {"grid=polar angles=9", kPi},
                                    {"grid=quadrant points2=40", kPi},
                                    {"grid=axisymmetric points2=40", std::pow(kPi, 1.5)}}) {
    set_case(grid);
    const Solver solver(grid +
                        std::string(" alpha=1.5 points=41 k_min=1e-4 k_max=6 integrator=euler"));
    solver.set(solver.sample(gaussian));
    CHECK_NEAR(solver.real("action") / whole, 1, 3e-4);
    CHECK_NEAR(total(times(solver.values(), solver.array("volume"))) / solver.real("action"), 1,
               1e-14);
    const Values axis = solver.array("axis");
    CHECK(axis.front() == 1e-4 && axis.back() == 6 && axis == solver.array("shell_k"));
    CHECK_NEAR(axis[20], std::sqrt(6e-4), 1e-16);
  }
  const Solver uniform("points=8 radius=2");
  CHECK(uniform.array("volume") == Values(64, 0.25) &&
        uniform.array("axis2") == uniform.array("axis"));
}

TEST(defaults_follow_the_grid_and_the_medium) {
  const Solver waves("grid=axisymmetric medium=internal_waves points=9 k_max=3");
  CHECK(waves.integer("dim") == 3 && waves.integer("points2") == 9 && waves.real("k_max2") == 3);
  CHECK(waves.text("scheme") == "conservative" && waves.text("integrator") == "rosenbrock");
  CHECK(waves.text("equation") == "three_wave" && waves.real("atol") == 1e-6);
  for (const std::string &options : every_kind()) {
    const std::string text = Solver(options).text("options");
    const Options again("");
    ok(wk_options_parse(again.get(), text.c_str()));
    CHECK(Solver(again).text("options") == text);
  }
  // The named media are the ones that the older options describe.
  for (const auto &[named, parts] :
       {std::pair{"medium=capillary", "alpha=1.5 kernel=capillary equation=three_wave"},
        {"medium=bogoliubov", "dim=3 dispersion=bogoliubov kernel=bogoliubov"}}) {
    const Solver one(named + std::string(" points=12 scheme=conservative"));
    const Values f = rough(one, 1);
    CHECK(one.collision(f) ==
          Solver(parts + std::string(" points=12 scheme=conservative")).collision(f));
  }
}

TEST(energy_is_exact) {
  for (const std::string &options : every_kind()) {
    set_case(options);
    const Solver solver(options);
    for (unsigned seed = 0; seed < 3; ++seed) {
      const Values q = times(solver.collision(rough(solver, seed)), solver.array("volume"));
      CHECK_BELOW(defect(times(q, solver.array("omega"))), 1e-13);
      if (solver.text("grid") != "polar") continue;
      CHECK_BELOW(defect(times(q, solver.array("kx"))), 1e-13);
      CHECK_BELOW(defect(times(q, solver.array("ky"))), 1e-13);
    }
  }
}

TEST(drift_and_rossby_waves_keep_a_second_invariant) {
  const std::string grid = "grid=quadrant points=30 points2=33 k_min=0.1 k_max=5";
  for (const Options &options :
       {Options(grid + " medium=petviashvili"), Options(grid + " medium=rossby"),
        Options(grid + " medium=petviashvili order=6"),
        Options("grid=quadrant points=12 k_min=0.1 medium=rossby order=6"),
        petviashvili().given_to(grid), rossby().given_to(grid)}) {
    const Solver solver(options);
    Values f = random_values(solver.size(), 3, 0.6, 1);  // the limiter is idle
    const Values omega = solver.array("omega");
    for (size_t i = 0; i < f.size(); ++i) f[i] /= omega[i];
    CHECK_BELOW(
        defect(times(times(solver.collision(f), solver.array("volume")), solver.array("kx"))),
        1e-13);
  }
}

TEST(equilibria_are_exact) {
  for (const std::string &options : every_kind()) {
    set_case(options);
    const Solver solver(options);
    const bool quantum = solver.text("equation") != "three_wave";
    if (quantum && solver.integer("order") == 6) continue;  // it has no Bose blend
    Values f = solver.array("omega");
    const double temperature = max_abs(f) / 2;
    for (double &value : f)
      value = 1 / (quantum ? std::expm1(value / temperature) : value / temperature);
    const double disturbed =
        max_abs(solver.collision(times(f, random_values(f.size(), 5, 0.9, 1.1))));
    CHECK_BELOW(max_abs(solver.collision(f)), 1e-12 * disturbed);
  }
}

TEST(every_kernel_and_team_matches_the_plain_loop) {
  for (const std::string &options : every_kind()) {
    const Solver plain(options + "simd=reference threads=1");
    const Values f = rough(plain, 6);
    plain.set(f);
    const Values expected = plain.collision(f);
    const Values linewidth = plain.array("linewidth");
    const Values jacobian = plain.jacobian(f);
    for (const std::string &tuned :
         combinations({instruction_sets(), {"threads=1", "threads=3"}})) {
      set_case(options + tuned);
      const Solver solver(options + "simd=" + tuned);
      const Values q = solver.collision(f);
      CHECK_BELOW(difference(q, expected), 1e-12);
      solver.set(f);
      CHECK_BELOW(difference(solver.array("linewidth"), linewidth), 1e-12);
      CHECK_BELOW(difference(solver.jacobian(f), jacobian), 1e-12);
      CHECK(solver.collision(f) == q);
    }
  }
}

TEST(the_kernels_of_cells_match_the_plain_loop) {
  const Values strengths = random_values(kCells, 1, 0.5, 3);
  for (const std::string &options : every_kind()) {
    const Solver plain(options + "simd=reference threads=1");
    std::vector<Values> cells;
    std::vector<std::pair<Values, Values>> expected;
    for (int cell = 0; cell < kCells; ++cell) {
      const Values &f = cells.emplace_back(cell == 2 ? plain.sample(lopsided) : rough(plain, cell));
      const Values factor(f.size(), strengths[cell]);
      plain.set(f);
      expected.emplace_back(times(plain.collision(f), factor),
                            times(plain.array("linewidth"), factor));
    }
    for (const std::string &simd : instruction_sets()) {
      set_case(options + simd);
      const Block block(Solver(options + "threads=1 simd=" += simd), kCells, kCells, 1);
      CHECK(block.integer("lanes") > 1);
      block.set("strength", strengths);
      const Values f = block.pack(cells);
      Values q = f;
      Values linewidth = f;
      ok(wk_cells_collision(block.get(), f.data(), q.data(), linewidth.data()));
      for (int cell = 0; cell < kCells; ++cell) {
        CHECK_BELOW(difference(block.cell(q, cell), expected[cell].first), 1e-12);
        CHECK_BELOW(difference(block.cell(linewidth, cell), expected[cell].second), 1e-12);
      }
    }
  }
}

// Any error in the Jacobian would move an implicit step by about its tolerance.
TEST(the_jacobian_of_cells_gives_a_solvers_stiff_steps) {
  for (const std::string &options :
       combinations({{"grid=radial alpha=1.5 points=14", "grid=radial medium=bogoliubov points=17",
                      "grid=polar alpha=1.5 points=6 angles=6",
                      "grid=quadrant medium=rossby points=6 points2=7"},
                     {"equation=three_wave", "equation=quantum_boltzmann", "order=6"},
                     {"k_min=0.5 k_max=2 rtol=0.01 threads=1"}})) {
    const Solver solver(options);
    Values f = random_values(solver.size(), 4, 0.2, 1);
    const Values start = f;
    solver.set(f);
    const double span = 300 / max_abs(solver.array("linewidth"));
    solver.advance(span);
    for (const std::string &simd : instruction_sets()) {
      set_case(options + simd);
      const Block block(Solver(options + "simd=" += simd), kCells, 1, solver.size());
      CHECK(block.integer("lanes") > 1);
      f = block.pack(std::vector<Values>(kCells, start));
      block.advance(f, span);
      CHECK_BELOW(difference(block.cell(f, 1), solver.values()), 1e-9);
    }
  }
}

// Beyond 1,024 nodes, Newton's steps rest on the tangent and on a band as its preconditioner.
TEST(tangents_and_bands_give_newtons_convergence) {
  for (const std::string &options :
       combinations({{"grid=quadrant medium=petviashvili points=34 points2=31",
                      "grid=polar alpha=1.5 points=18 angles=57"},
                     {"order=2", "order=6"},
                     {"equation=quantum_boltzmann k_min=0.5 k_max=3 threads=2"}})) {
    set_case(options);
    const Solver solver(options);
    const Values source = solver.sample(lopsided);
    solver.set(source);
    const Values damping(source.size(), max_abs(solver.array("linewidth")));
    solver.set("source", times(source, damping));
    solver.set("damping", damping);
    solver.settle(1e-11);
    Values balance = solver.collision(solver.values());
    for (size_t i = 0; i < balance.size(); ++i) balance[i] = source[i] + balance[i] / damping[i];
    CHECK_BELOW(difference(solver.values(), balance), 1e-9);
    CHECK_BELOW(solver.real("steps"), 9);
    CHECK_BELOW(solver.real("jacobian_products"), 60);
  }
}

TEST(an_order_needs_a_log_grid_and_room_for_its_stencil) {
  const Options options("grid=radial");
  CHECK_FAILS(wk_options_set_int(options.get(), "order", 4), WK_ERR_VALUE, "order = 4", "2 or 6");
  CHECK_FAILS(try_create("order=6"), WK_ERR_CONFLICT, "grid = uniform", "leave out order");
  for (const auto &[grid, cure] : {std::pair{"grid=radial points=5", "raise points to 6"},
                                   {"grid=polar angles=5", "raise angles to 6"},
                                   {"grid=quadrant points2=5", "raise points2 to 6"}})
    CHECK_FAILS(try_create(grid + std::string(" order=6")), WK_ERR_CONFLICT, cure, "order = 2");
  // Stored runs compare this text, and those of order 2 do not name it.
  const std::string text = Solver("grid=radial alpha=1.5 points=8 order=2").text("options");
  CHECK(text.find("order") == std::string::npos);
}

TEST(the_jacobian_matches_differences) {
  for (const std::string &options : every_kind()) {
    set_case(options);
    const Solver solver(options + "threads=3");
    Values f = rough(solver, 7);
    f[f.size() / 2] = -1e-3;
    const Values matrix = solver.jacobian(f);
    for (const double place : random_values(12, 8, 0, 1)) {
      const auto j = static_cast<size_t>(place * static_cast<double>(f.size()));
      // Without the blend Q is nearly quadratic, and a longer step has less round-off.
      const double step = (solver.integer("order") == 6 ? 1e-3 : 1e-5) * std::abs(f[j]);
      Values nudged = f;
      nudged[j] = f[j] + step;
      Values column = solver.collision(nudged);
      nudged[j] = f[j] - step;
      const Values below = solver.collision(nudged);
      for (size_t i = 0; i < f.size(); ++i) column[i] = (column[i] - below[i]) / (2 * step);
      CHECK_BELOW(difference({&matrix[j * f.size()], &matrix[j * f.size()] + f.size()}, column),
                  1e-6);
    }
  }
}

TEST(the_jacobian_follows_the_limiters_floor) {
  const Solver solver("grid=quadrant medium=petviashvili points=12 k_min=0.02 k_max=30");
  Values f = random_values(solver.size(), 3, 1e-9, 1e-8);
  const size_t peak = 9 * 12 + 9;
  f[peak] = 1;
  const Values matrix = solver.jacobian(f);
  // Q is homogeneous of degree 2 only if the floor moves with the energy and with max f.
  Values product(f.size(), 0.0);
  for (size_t j = 0; j < f.size(); ++j) {
    for (size_t i = 0; i < f.size(); ++i) product[i] += matrix[i + j * f.size()] * f[j] / 2;
  }
  const Values q = solver.collision(f);
  for (size_t i = 0; i < f.size(); ++i)
    CHECK_BELOW(std::abs(product[i] - q[i]), 1e-9 * std::abs(q[i]) + 1e-300);
}

TEST(an_isotropic_f_on_the_polar_grid_gives_the_radial_q) {
  for (const std::string &options :
       combinations({{"medium=capillary", "medium=gravity_capillary"}, both_equations()})) {
    const Solver radial(options + "grid=radial points=60 k_min=0.1 k_max=2");
    const Solver polar(options + "grid=polar points=60 angles=5 k_min=0.1 k_max=2");
    const Values q = polar.collision(polar.sample(gaussian));
    CHECK_BELOW(difference({q.end() - 60, q.end()}, radial.collision(radial.sample(gaussian))),
                1e-11);
  }
}

TEST(spectra_and_fluxes_run_along_both_axes) {
  const Solver solver("grid=quadrant medium=rossby points=12 points2=9 k_min=0.2 k_max=4 k_max2=3");
  solver.set(solver.sample(lopsided));
  const Values energy = times(solver.array("omega"), solver.array("volume"));
  const Values gain = times(solver.collision(solver.values()), energy);
  const Values held = times(solver.values(), energy);
  double below = 0;
  double row = 0;
  for (size_t i = 0; i < 60; ++i) below += gain[i], row += i >= 48 ? held[i] : 0;
  CHECK_NEAR(solver.array("energy_flux2")[4], -below, 1e-14);
  CHECK_NEAR(solver.array("energy_spectrum2")[4] * solver.array("axis2")[4] * std::log(15.0) / 8,
             row, 1e-14);
  CHECK_NEAR(solver.array("energy_flux").back(), 0, 1e-14);
  CHECK(solver.array("action_spectrum").size() == 12 && solver.real("momentum_x") == 0);
}

TEST(the_hosts_media_give_what_the_built_in_ones_do) {
  for (const auto &[name, medium] : {std::pair{"petviashvili", petviashvili()},
                                     {"rossby", rossby()},
                                     {"internal_waves", internal_waves()}}) {
    set_case(name);
    const std::string grid = (medium.dim == 3 ? "grid=axisymmetric" : "grid=quadrant") +
                             std::string(" points=20 points2=23 k_min=0.05");
    const Solver built_in(grid + " medium=" + name);
    const Solver own(medium.given_to(grid));
    const Values f = rough(own, 9);
    CHECK_BELOW(difference(own.collision(f), built_in.collision(f)), 1e-7);
    CHECK(own.integer("triads") == built_in.integer("triads"));
  }
  // Functions of vectors serve the isotropic grids too, if they are isotropic.
  const DirectedMedium power{
      2, [](const double *k, void *) { return std::pow(std::hypot(k[0], k[1]), 1.5); },
      [](const double *a, const double *b, const double *c, void *) {
        return std::pow(std::hypot(a[0], a[1]) * std::hypot(b[0], b[1]) * std::hypot(c[0], c[1]),
                        1.5);
      }};
  for (const std::string grid : {"points=12", "points=12 scheme=conservative",
                                 "grid=radial points=30", "grid=polar points=9"}) {
    set_case(grid);
    const Solver built_in(grid + " alpha=1.5 equation=three_wave");
    const Values f = rough(built_in, 10);
    CHECK_BELOW(difference(Solver(power.given_to(grid)).collision(f), built_in.collision(f)), 1e-8);
  }
}

TEST(a_kernel_with_a_scale_is_not_taken_for_a_power_law) {
  DirectedMedium cut = petviashvili();
  cut.kernel = [](const double *a, const double *b, const double *c, void *) {
    return std::abs(a[0]) > 0.3 && std::abs(a[0]) < 0.4 ? 0
                                                        : petviashvili().kernel(a, b, c, nullptr);
  };
  const std::string grid = "grid=quadrant points=40 k_min=0.05";
  CHECK(Solver(cut.given_to(grid)).integer("table_bytes") >
        20 * Solver(petviashvili().given_to(grid)).integer("table_bytes"));
}

// Patches a few cells wide, in the size and the shape of a triad at once.
TEST(no_patch_on_a_power_law_is_overlooked) {
  static double low;
  static double ratio;
  const auto tabled = [](const DirectedMedium &plain, const DirectedMedium &patched,
                         const std::string &grid) {
    set_case(grid + " at " + number(low) + " and " + number(ratio));
    CHECK(Solver(patched.given_to(grid)).integer("table_bytes") >
          2 * Solver(plain.given_to(grid)).integer("table_bytes"));
  };
  const DirectedMedium flat{
      2, [](const double *k, void *) { return k[0] * k[0] + k[1] * k[1]; },
      [](const double *, const double *, const double *, void *) { return 1.0; }};
  DirectedMedium radial = flat;
  radial.kernel = [](const double *a, const double *b, const double *c, void *) {
    const double size = std::log(std::hypot(a[0], a[1]) / low);
    const double shape = std::abs(std::log(std::hypot(b[0], b[1]) / std::hypot(c[0], c[1])));
    return size > 0 && size < 0.05 && shape > ratio && shape < ratio + 0.05 ? 2.0 : 1.0;
  };
  DirectedMedium drift = petviashvili();
  drift.kernel = [](const double *a, const double *b, const double *c, void *) {
    const auto in = [](double k) { return std::abs(k) > low && std::abs(k) < 1.25 * low; };
    return petviashvili().kernel(a, b, c, nullptr) * (in(a[0]) && in(a[1]) ? 2 : 1);
  };
  for (const auto &place : {std::pair{0.9, 0.01}, {2.0, 0.43}}) {
    std::tie(low, ratio) = place;
    tabled(flat, radial, "grid=radial points=200 k_min=0.1 k_max=10");
    tabled(petviashvili(), drift, "grid=quadrant points=32 k_min=0.1 k_max=12");
  }
}

// Relations between runs, on seeded data, over every grid and integrator.
#include "common/log_cases.hpp"
#include "common/suite.hpp"

namespace {

// Of k, time and f, and the factor c1 on ω.
struct Units {
  double k = 1, time = 1, f = 1, c1 = 1;
};

struct Grid {
  std::string options;
  double degree;  // Q grows as f^order k^degree, over c1 to the power `by_c1`
  double by_c1;
  int order = 2;

  bool uniform() const { return options.find("grid=") == std::string::npos; }
  bool spectral() const { return uniform() && options.find("conservative") == std::string::npos; }
  bool has_c1() const { return options.find("medium=") == std::string::npos; }
};

std::vector<Grid> every_grid() {
  const std::string waves = " equation=three_wave alpha=1.5 ";
  std::vector<Grid> grids{{"points=10 filter=none" + waves, 5, -2},
                          {"points=10 scheme=conservative" + waves, 5, -2}};
  for (const std::string order : {" order=2 ", " order=6 "}) {
    grids.push_back({"grid=radial points=20 kernel=capillary" + waves + order, 5, 0});
    grids.push_back({"grid=polar points=8 angles=8" + waves + order, 5, -2});
    grids.push_back({"grid=quadrant points=9 points2=8 medium=petviashvili" + order, 2, 0});
    grids.push_back({"grid=axisymmetric points=8 medium=internal_waves" + order, 5, 0});
    grids.push_back({"grid=radial points=12 dim=3 collisions=quartets" + waves + order, 4.5, 1, 3});
  }
  return grids;
}

constexpr double kSpan = 0.25;

// Forced and damped, and with collisions that turn f over about once in a unit of time.
class Run {
 public:
  Run(const Grid &grid, const std::string &stepping, Units units = {})
      : units_(units), solver(options_for(grid, stepping, units)) {
    const Solver plain(options_for(grid, "integrator=rkc", {}));
    const auto seed = static_cast<unsigned>(std::hash<std::string>()(grid.options) % 1000);
    const Values shift = random_values(4, seed, -0.3, 0.3);
    const auto bump = [&](const Vector &k, int first) {
      return 0.02 + gaussian({k[0] - 0.7 - shift[first], k[1] + shift[first + 1], 0.9 * k[2]});
    };
    const Values f = plain.sample([&](const Vector &k) { return bump(k, 0); });
    const double strength = max_abs(f) / max_abs(plain.collision(f));
    ok(wk_set_real(solver.get(), grid.order == 3 ? "strength4" : "strength",
                   strength / units.time / std::pow(units.f, grid.order - 1) /
                       std::pow(units.k, grid.degree) * std::pow(units.c1, grid.by_c1)));
    const auto in = [](const Values &values, double unit) {
      return times(values, Values(values.size(), unit));
    };
    solver.set(in(f, units.f));
    solver.set("source",
               in(plain.sample([&](const Vector &k) { return bump(k, 2); }), units.f / units.time));
    solver.set("damping", in(plain.sample([](const Vector &k) { return 2 + std::pow(norm(k), 4); }),
                             1 / units.time));
  }

  Values values() const { return times(solver.values(), Values(solver.size(), 1 / units_.f)); }
  Values at(double time) const {
    solver.advance(time * units_.time);
    return values();
  }
  Values settled() const {
    solver.settle(1e-9);
    return values();
  }

 private:
  static std::string options_for(const Grid &grid, const std::string &stepping, Units units) {
    std::string text = grid.options + stepping + " threads=1";
    // Adaptive steps must do without a dt in the right units.
    if (stepping.find("=r") == std::string::npos || stepping.find("rk4") != std::string::npos)
      text += " dt=" + number(units.time / 128);
    if (grid.has_c1()) text += " c1=" + number(units.c1);
    if (grid.spectral()) text += " s_max=" + number(2 / (units.c1 * std::pow(units.k, 1.5)));
    if (grid.uniform()) return text + " radius=" + number(2.5 * units.k);
    return text + " k_min=" + number(0.4 * units.k) + " k_max=" + number(2.2 * units.k);
  }

  Units units_;

 public:
  Solver solver;
};

std::vector<std::string> adaptive_on(const Grid &grid) {
  if (grid.uniform()) return {"integrator=rkc "};
  return {"integrator=rkc ", "integrator=rosenbrock "};
}

template <class Body>
void for_every_run(const Body &body) {
  for (const Grid &grid : every_grid()) {
    std::vector<std::string> steppings = adaptive_on(grid);
    for (const std::string name : {"euler", "heun", "ssprk3", "rk4"})
      steppings.push_back("integrator=" + name + " ");
    for (size_t i = 0; i < steppings.size(); ++i) {
      set_case(grid.options + steppings[i]);
      body(grid, steppings[i], i < adaptive_on(grid).size());
    }
  }
}

}  // namespace

TEST(rescaled_units_give_the_rescaled_answer) {
  unsigned seed = 0;
  for_every_run([&](const Grid &grid, const std::string &stepping, bool adaptive) {
    const Values decades = random_values(4, ++seed, -1, 1);
    const Units units{std::pow(1e9, decades[0]), std::pow(1e20, decades[1]),
                      std::pow(1e30, decades[2]), grid.has_c1() ? std::pow(1e6, decades[3]) : 1};
    const Run plain(grid, stepping);
    const Run scaled(grid, stepping, units);
    CHECK_BELOW(difference(scaled.at(kSpan), plain.at(kSpan)), adaptive ? 1e-5 : 1e-9);
    CHECK_FAILS(wk_advance(scaled.solver.get(), 0.999 * kSpan * units.time), WK_ERR_VALUE,
                "before");
    if (!adaptive) return;
    for (const Run *run : {&plain, &scaled}) {
      run->solver.set(Values(run->solver.size(), 0.0));
      ok(wk_set_real(run->solver.get(), "next_step", 0));
    }
    CHECK_BELOW(difference(scaled.settled(), plain.settled()), 1e-6);
  });
}

TEST(a_tighter_tolerance_is_no_worse) {
  for (const Grid &grid : every_grid()) {
    // f starts at exactly 0 beyond an edge, and no source fills it there.
    const auto run = [&](const std::string &stepping) {
      const Run cut(grid, stepping);
      const Values inside =
          cut.solver.sample([](const Vector &k) { return norm(k) < 1.3 ? 1 : 0; });
      cut.solver.set(times(cut.solver.values(), inside));
      cut.solver.set("source", times(cut.solver.array("source"), inside));
      return cut.at(kSpan);
    };
    const Values exact = run(adaptive_on(grid).back() + "rtol=1e-9 atol=1e-10");
    for (const std::string &stepping : adaptive_on(grid)) {
      set_case(grid.options + stepping);
      const double loose = difference(run(stepping + "rtol=1e-3 atol=1e-5"), exact);
      const double tight = difference(run(stepping + "rtol=1e-6 atol=1e-8"), exact);
      CHECK_BELOW(loose, 1e-2);
      CHECK_BELOW(tight, std::min(loose, 1e-4));
      for (const char *atol : {"1e-12", "1e-30", "1e-300"})
        CHECK_BELOW(difference(run(stepping + "rtol=1e-3 atol=" + atol), exact), 2 * loose);
    }
  }
}

TEST(settling_equals_a_long_advance) {
  for (const Grid &grid : every_grid()) {
    const Values late = Run(grid, adaptive_on(grid).back() + "rtol=1e-6").at(40);
    std::vector<std::string> steppings = adaptive_on(grid);
    steppings.emplace_back("integrator=euler");
    for (const std::string &stepping : steppings) {
      set_case(grid.options + stepping);
      CHECK_BELOW(difference(Run(grid, stepping).settled(), late), 1e-5);
    }
  }
}

TEST(one_call_equals_two_halves) {
  for_every_run([](const Grid &grid, const std::string &stepping, bool adaptive) {
    const std::string options = stepping + (adaptive ? "rtol=1e-6" : "");
    const Run halved(grid, options);
    halved.at(kSpan / 2);
    CHECK_BELOW(difference(halved.at(kSpan), Run(grid, options).at(kSpan)),
                adaptive ? 2e-5 : 1e-14);
  });
}

TEST(a_medium_as_the_hosts_functions_equals_the_built_in) {
  // In SI units, where ω = c1 k^1.5.
  constexpr double kC1 = 8.5e-3;
  const auto omega = [](double k, void *) { return kC1 * std::pow(k, 1.5); };
  const auto kernel = [](double a, double b, double c, void *) {
    if (a * b * c == 0) return 0.0;
    const auto t = [](double p, double q, double r) {
      return (p * p - (q - r) * (q - r)) * std::sqrt(p / (q * r)) / (2 * kC1 * std::pow(p, 1.5));
    };
    return std::pow(kC1, 3) * std::pow(a * b * c, 1.5) *
           std::pow(t(a, b, c) - t(c, a, b) - t(b, a, c), 2) / (32 * kPi);
  };
  for (const std::string grid : {"points=12 radius=3", "points=12 radius=3 scheme=conservative",
                                 "grid=radial points=24 k_min=0.2 k_max=3",
                                 "grid=radial points=24 k_min=0.2 k_max=3 order=6",
                                 "grid=polar points=10 angles=8 k_min=0.2 k_max=3",
                                 "grid=quadrant points=8 k_min=0.2 k_max=3"}) {
    set_case(grid);
    const Options typed(grid);
    const Options half_typed(grid + " kernel=capillary");
    ok(wk_options_set_kernel(typed.get(), kernel, nullptr));
    const Solver built_in(grid + " kernel=capillary alpha=1.5 c1=" + number(kC1));
    const Values f = built_in.sample(lopsided);
    for (const Options &options : {typed, half_typed}) {
      ok(wk_options_set_dispersion(options.get(), omega, nullptr));
      const Solver own(options);
      CHECK_BELOW(difference(own.collision(f), built_in.collision(f)), 1e-7);
      const Values velocity = own.sample(
          [](const Vector &k) { return norm(k) > 0 ? 1.5 * kC1 * k[0] / std::sqrt(norm(k)) : 0; });
      CHECK_BELOW(difference(own.array("velocity_x"), velocity), 1e-10);
      CHECK_BELOW(difference(built_in.array("velocity_x"), velocity), 1e-10);
    }
  }
}

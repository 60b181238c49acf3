// Runs with quartets: the inverse cascade, a Bose gas, and the onset of condensation.
#include "common/quartet_cases.hpp"
#include "common/suite.hpp"

namespace {

constexpr const char *kWaves = "medium=gross_pitaevskii ";
constexpr const char *kGas =
    "medium=gross_pitaevskii equation=quantum_boltzmann k_min=0.02 k_max=8 ";

void set_shell(const Solver &solver, double height) {
  solver.set(solver.sample(
      [=](const Vector &k) { return height * std::exp(-std::pow((k[0] - 1.5) / 0.3, 2)); }));
}

// T and μ, from the first node and the one at k = 2.
std::pair<double, double> equilibrium_of(const Solver &solver) {
  const Values k = solver.array("k");
  const Values omega = solver.array("omega");
  const Values f = solver.values();
  const auto high = std::lower_bound(k.begin(), k.end(), 2) - k.begin();
  const double t = (omega[high] - omega[0]) / (std::log1p(1 / f[high]) - std::log1p(1 / f[0]));
  return {t, omega[0] - t * std::log1p(1 / f[0])};
}

bool piles_up(const Solver &solver) {
  return solver.text("warnings").find("action piles up at k_min") != std::string::npos;
}

// Calls watch() after each step.
template <class Watch>
wk_status advance_watched(const Solver &solver, double time, Watch watch) {
  const auto call = [](double, void *function) {
    (*static_cast<Watch *>(function))();
    return 0;
  };
  ok(wk_set_progress(solver.get(), call, &watch));
  const wk_status status = wk_advance(solver.get(), time);
  ok(wk_set_progress(solver.get(), nullptr, nullptr));
  return status;
}

}  // namespace

TEST(the_inverse_cascade_has_its_slope_and_constant) {
  for (const auto &[unit, rate, size] : {std::array{1.0, 1.0, 1.0}, {1e6, 1e-3, 1e-9}}) {
    const Solver solver = InverseCascade(96, "", unit, rate, size).solver;
    solver.settle(1e-9);
    const Values k = solver.array("k");
    const Values f = solver.values();
    const Values flux = solver.array("action_flux");
    const double injected = rate * size * std::pow(unit, 3);
    const auto low = std::lower_bound(k.begin(), k.end(), 0.1 * unit) - k.begin();
    const auto high = std::lower_bound(k.begin(), k.end(), unit) - k.begin() - 1;
    CHECK_NEAR(std::log(f[high] / f[low]) / std::log(k[high] / k[low]), -7.0 / 3, 0.003);
    for (auto i = low; i <= high; ++i) {
      const double constant =
          f[i] / size * std::pow(k[i] / unit, 7.0 / 3) / std::cbrt(-flux[i] / injected);
      CHECK_NEAR(constant / 0.07577405, 1, 0.006);
    }
    CHECK_NEAR(InverseCascade::action_of(solver, times(f, solver.array("damping"))) / injected, 1,
               1e-7);
    CHECK_NEAR(imbalance(solver), 0, 1e-7);
    // What passes k = 0.1 is what the damping below it takes out.
    Values lost = times(f, solver.array("damping"));
    std::fill(lost.begin() + low + 1, lost.end(), 0.0);
    CHECK_NEAR(flux[low] / InverseCascade::action_of(solver, lost), -1, 1e-6);
    CHECK_NEAR(solver.array("energy_flux")[low] / power_of(solver, lost), -1, 1e-4);
    CHECK(solver.text("warnings").empty());
  }
}

TEST(a_bose_gas_reaches_the_equilibrium_of_its_invariants) {
  const Solver solver(kGas + std::string("points=96"));
  set_shell(solver, 0.3);
  const double action = solver.real("action");
  const double energy = solver.real("energy");
  solver.settle(1e-9);
  const auto [t, mu] = equilibrium_of(solver);
  std::printf("T is off by %.1e, and mu by %.1e\n", t / 1.759657 - 1, mu / -2.048876 - 1);
  CHECK_NEAR(t / 1.759657, 1, 2e-5);
  CHECK_NEAR(mu / -2.048876, 1, 2e-5);
  CHECK_NEAR(solver.real("action") / action, 1, 1e-12);
  CHECK_NEAR(solver.real("energy") / energy, 1, 1e-12);
  CHECK(solver.text("warnings").empty());
}

LONG_TEST(triads_take_the_chemical_potential_to_zero) {
  const std::string text =
      "grid=radial medium=bogoliubov collisions=both k_min=0.05 k_max=8 points=64 ";
  for (const double strength : {1.0, 0.0}) {
    const Solver solver(text + "strength4=1000 strength=" + number(strength));
    set_shell(solver, 0.3);
    const double action = solver.real("action");
    const double energy = solver.real("energy");
    solver.settle(1e-9);
    const auto [t, mu] = equilibrium_of(solver);
    std::printf("with strength = %g, mu/T is %.1e\n", strength, mu / t);
    CHECK(strength > 0 ? std::abs(mu / t) < 1e-4 : mu / t < -0.5);
    CHECK(strength > 0 || std::abs(solver.real("action") / action - 1) < 1e-12);
    CHECK_NEAR(solver.real("energy") / energy, 1, 1e-12);
    CHECK(!piles_up(solver));
  }
}

LONG_TEST(condensation_sets_in_on_time_and_ends_the_run) {
  const Solver solver(kWaves + std::string("k_min=1e-4 points=96"));
  solver.set(solver.sample(gaussian));
  const double action = solver.real("action");
  std::vector<std::pair<double, double>> history;  // of ln f(k_min), and the time
  bool early = false;
  const wk_status status = advance_watched(solver, 1, [&] {
    history.emplace_back(std::log(solver.values()[0]), solver.real("time"));
    early = early || (solver.values()[0] < 1e7 && piles_up(solver));
  });
  CHECK_FAILS(status, WK_ERR_STEP_SIZE, "condenses", "last good state", "damping");
  for (const auto &[level, time] : {std::pair{1e3, 0.15388}, {1e7, 0.17261}}) {
    const auto after =
        std::lower_bound(history.begin(), history.end(), std::pair{std::log(level), 0.0});
    const double share = (std::log(level) - after[-1].first) / (after->first - after[-1].first);
    const double found = after[-1].second + share * (after->second - after[-1].second);
    std::printf("f(k_min) reaches %g at %.5f\n", level, found);
    CHECK_NEAR(found / time, 1, 0.005);
  }
  CHECK(!early && piles_up(solver) && solver.real("time") < 0.174);
  CHECK(solver.real("min") > -1e-8);
  CHECK_NEAR(solver.real("action") / action, 1, 1e-12);
}

TEST(a_gas_that_condenses_has_no_steady_state) {
  for (const std::string &text : combinations({{kGas}, {"points=48"}, {"order=2", "order=6"}})) {
    set_case(text);
    const Solver solver(text);
    set_shell(solver, 30);
    CHECK_FAILS(wk_settle(solver.get(), 1e-8), WK_ERR_UNSTEADY, "condenses", "k_min");
    CHECK(piles_up(solver) && solver.integer("steps") < 200);
    CHECK(solver.real("min") > -1e-6 * solver.real("max"));
    set_shell(solver, 3);  // just short of it
    solver.settle(1e-8);
    CHECK(!piles_up(solver));
  }
}

TEST(a_top_hat_stays_positive_at_second_order) {
  for (const std::string &text : combinations({{kGas}, {"points=48"}, {"order=2", "order=6"}})) {
    set_case(text);
    const Solver solver(text);
    solver.set(solver.sample([](const Vector &k) { return k[0] > 1 && k[0] < 2 ? 0.1 : 0; }));
    double least = 0;
    ok(advance_watched(solver, 0.1,
                       [&] { least = std::min(least, solver.real("min") / solver.real("max")); }));
    std::printf("at order %s the least f is %.1e of the largest\n",
                number(solver.real("order")).c_str(), least);
    CHECK_BELOW(-least,
                solver.integer("order") == 2 ? 1e-8 : 5e-3);  // the first is left by the steps
  }
}

// So flat a dispersion leaves few quartets, which makes a grid of this size cheap.
LONG_TEST(newton_steps_converge_on_products_with_the_jacobian) {
  for (const std::string &text : combinations(
           {{"grid=radial dim=3 collisions=quartets alpha=0.1 points=1026 k_min=1e-30 k_max=1"},
            {"order=2", "order=6 simd=reference", "order=6"}})) {
    set_case(text);
    const Solver solver(text);
    const Values f = random_values(solver.size(), 1, 0.5, 1);
    const Values q = solver.collision(f);
    const Values damping(f.size(), max_abs(q));
    Values source = times(f, damping);
    for (size_t i = 0; i < f.size(); ++i) source[i] -= q[i];
    solver.set("source", source);
    solver.set("damping", damping);
    solver.set(Values(f.size(), 0.7));
    solver.settle(1e-12);
    CHECK(solver.integer("jacobian_products") > 0 && solver.integer("steps") < 12);
    CHECK_BELOW(difference(solver.values(), f), 1e-9);
  }
}

TEST(a_tail_below_the_tolerance_does_not_stall_the_steps) {
  const Solver solver(
      kBose + std::string("collisions=both strength4=1e5 order=2 points=48 k_min=0.02 k_max=12"));
  set_shell(solver, 0.3);
  solver.advance(100);
  CHECK_BELOW(solver.real("rejected_steps"), 30);
  CHECK_BELOW(-solver.real("min"), 1e-8 * solver.real("max"));
}

TEST(cells_match_a_solver) {
  constexpr int64_t kCells = 9;
  const Values strengths{1, 0, 2, 3, 0.5, 7, 1, 2, 4};
  const std::vector<std::string> kinds = combinations(
      {{kQuartets + std::string("alpha=2"), kBose + std::string("collisions=both strength=1e-3")},
       {"points=21 k_min=0.1 k_max=4 integrator=rosenbrock threads=1"},
       {"order=2", "order=6"}});
  for (const std::string &simd : instruction_sets()) {
    for (const std::string &kind : kinds) {
      set_case(kind + simd);
      const Solver solver(kind + "simd=" + simd);
      const int64_t n = solver.size();
      wk_cells *made = nullptr;
      ok(wk_cells_create(solver.get(), kCells, 1, n, &made));
      const std::shared_ptr<wk_cells> block(made, wk_cells_destroy);
      ok(wk_cells_set_array(made, "strength4", strengths.data(), kCells));
      Values f = random_values(kCells * n, 1, 0.1, 0.2);
      const Values start = f;
      Values q(f.size());
      Values width(f.size());
      ok(wk_cells_collision(made, f.data(), q.data(), width.data()));
      const double span = 30 / max_abs(width);
      ok(wk_cells_advance(made, f.data(), span));
      for (const int64_t cell : {0, 1, 5, 8}) {
        const auto own = [&](const Values &all) {
          return Values(all.begin() + cell * n, all.begin() + (cell + 1) * n);
        };
        ok(wk_set_real(solver.get(), "strength4", strengths[cell]));
        ok(wk_set_real(solver.get(), "next_step", 0));
        ok(wk_set_real(solver.get(), "time", 0));
        solver.set(own(start));
        CHECK_BELOW(difference(own(q), solver.collision(own(start))), 1e-12);
        CHECK_BELOW(difference(own(width), solver.array("linewidth")), 1e-12);
        solver.advance(span);
        CHECK_BELOW(difference(own(f), solver.values()), 1e-9);
      }
    }
  }
}

TEST(a_gap_does_not_change_the_verdict_on_condensation) {
  for (const Dispersion omega :
       {+[](double k) { return k * k; }, +[](double k) { return 1 + k * k; }}) {
    const Solver solver(with_host(kQuartets + std::string("points=64"), nullptr, omega));
    solver.set(solver.sample([](const Vector &k) { return 1 / std::expm1(k[0] * k[0] + 0.5); }));
    CHECK(solver.text("warnings").empty());
    solver.set(solver.sample([](const Vector &k) { return std::pow(k[0], -2.4) * gaussian(k); }));
    CHECK(solver.text("warnings").find("steeper than any equilibrium") != std::string::npos);
  }
}

TEST(a_bose_state_that_drifts_is_doubted) {
  for (const std::string &text :
       combinations({{"points=48", "points=80"}, {"order=2", "order=6"}})) {
    set_case(text);
    const Solver solver(kWaves + std::string("equation=quantum_boltzmann k_min=0.01 k_max=6 ") +
                        text);
    const Values f = solver.sample([](const Vector &k) { return 1 / std::expm1(k[0] * k[0]); });
    solver.set(f);
    ok(wk_advance(solver.get(), 100));
    const bool drifted = std::abs(solver.values()[0] / f[0] - 1) > 0.01;
    CHECK(drifted == (solver.size() == 48 && text.find("order=6") != std::string::npos));
    CHECK(drifted == (solver.text("warnings").find("near mu = 0") != std::string::npos));
  }
}

TEST(slow_waves_are_doubted_only_where_they_are_held) {
  const Solver solver(with_host(kQuartets + std::string("points=57 k_min=0.02 k_max=8"), nullptr,
                                [](double k) { return k / std::hypot(1, k); }));
  for (const double width : {1.0, 0.2}) {
    solver.set(
        solver.sample([=](const Vector &k) { return std::exp(-std::pow(k[0] / width, 2)); }));
    CHECK((solver.text("warnings").find("group velocity") != std::string::npos) == (width == 1));
  }
}

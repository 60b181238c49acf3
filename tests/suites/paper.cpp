// The 18 maxima in Le and Tran's figures, to more digits than the paper prints.
#include "common/suite.hpp"

namespace {

struct Maximum {
  int64_t step;
  double value, last_digit;
};

void check_run(const Options &options, double (*initial)(const Vector &),
               std::initializer_list<Maximum> maxima) {
  const Solver solver(options);
  solver.set(solver.sample(initial));
  for (const Maximum &maximum : maxima) {
    set_case("step " + std::to_string(maximum.step));
    solver.step(maximum.step - solver.integer("steps"));
    CHECK_NEAR(solver.real("max"), maximum.value, maximum.last_digit / 2);
  }
}

}  // namespace

TEST(quantum_2d) {
  check_run("", gaussian,
            {{2016, 1.37046, 1e-5},
             {6000, 1.34778, 1e-5},
             {12000, 1.32468, 1e-5},
             {24000, 1.28412, 1e-5}});
}

TEST(quantum_2d_algebraic) {
  check_run(
      "filter_strength=5.5", [](const Vector &k) { return 1 / (1 + std::pow(norm(k), 3)); },
      {{2016, 2.0746, 1e-4}, {6000, 1.8581, 1e-4}, {12000, 1.6940, 1e-4}, {24000, 1.3917, 1e-4}});
}

TEST(quantum_3d) {
  check_run("dim=3 filter_cutoff=1", gaussian,
            {{2000, 0.47683, 1e-5},
             {4000, 0.51254, 1e-5},
             {6000, 0.53751, 1e-5},
             {10000, 0.57552, 1e-5}});
}

TEST(three_wave_2d) {
  check_run("equation=three_wave rho=2 alpha=1.5", gaussian,
            {{6, 22.4106, 1e-4}, {7, 45302.4, 0.1}});
}

TEST(three_wave_2d_mixed) {
  check_run("equation=three_wave rho=2 c1=0.6 c2=0.4 beta=1.5", gaussian,
            {{8, 1.87431, 1e-5}, {10, 45562.9, 0.1}});
}

TEST(three_wave_3d) {
  check_run("dim=3 equation=three_wave rho=2 alpha=1.5", gaussian,
            {{4, 3.34925, 1e-5}, {5, 140905, 1}});
}

// The figures that the method page gives for what the scheme does not do.
TEST(energy_grows_and_results_depend_on_dt) {
  for (const auto &[dt, maximum] :
       {std::pair{"0.001", 1.435}, {"0.0005", 1.370}, {"0.00025", 1.323}}) {
    const Solver solver(std::string("dt=") + dt);
    solver.set(solver.sample(gaussian));
    const double energy = solver.real("energy");
    solver.advance(1.008);
    CHECK_NEAR(solver.real("max"), maximum, 5e-4);
    if (solver.real("dt") == 0.0005) CHECK_NEAR(solver.real("energy") / energy, 1.20, 5e-3);
  }
}

TEST(blow_up_goes_away_with_a_stable_step) {
  const Solver solver("equation=three_wave rho=2 alpha=1.5 dt=5e-6");
  solver.set(solver.sample(gaussian));
  for (int i = 0; i < 100; ++i) {
    solver.step(10);
    CHECK_BELOW(solver.real("max"), 1.0);
  }
}

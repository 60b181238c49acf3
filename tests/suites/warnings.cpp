// A warning comes where the error is large, and none where it is small.
#include "common/suite.hpp"

namespace {

bool warns(const Solver &solver, const char *phrase) {
  return solver.text("warnings").find(phrase) != std::string::npos;
}

// The L2 error of Q against a grid that is four times finer, or `factor` times.
double error_of(const std::string &options, int points, int factor = 4) {
  const Solver coarse(options + " points=" + std::to_string(points));
  const Solver fine(options + " points=" + std::to_string(factor * points));
  const Values q = coarse.collision(coarse.sample(gaussian));
  const Values exact = fine.collision(fine.sample(gaussian));
  double error = 0;
  double size = 0;
  for (size_t i = 0; i < q.size(); ++i) {
    const double reference = exact[factor * (i % points + i / points * points * factor)];
    error += std::pow(q[i] - reference, 2);
    size += reference * reference;
  }
  return std::sqrt(error / size);
}

}  // namespace

TEST(resolved_cases_draw_none) {
  for (const char *options :
       {"", "dim=3", "scheme=conservative alpha=1.5", "points=128 s_max=16",
        "scheme=conservative dim=3 radius=4 dispersion=bogoliubov kernel=bogoliubov"}) {
    set_case(options);
    const Solver solver(options);
    CHECK(solver.text("warnings").empty());
    solver.set(solver.sample(gaussian));
    CHECK(solver.text("warnings").empty());
  }
}

TEST(a_broadening_narrower_than_the_frequencies_spacing) {
  for (const int s_max : {2, 4, 12, 32}) {
    const std::string options = "s_max=" + std::to_string(s_max);
    set_case(options);
    CHECK(warns(Solver(options), "lower s_max") == (error_of(options, 64) > 0.2));
  }
  CHECK(warns(Solver("c1=1000"), "s_max") && !warns(Solver("c1=1000 s_max=0.004"), "s_max"));
}

TEST(a_manifold_thinner_than_a_cell) {
  for (const std::string medium :
       {"alpha=1.5", "alpha=1.1", "alpha=1.02", "c2=0.1 beta=3", "c2=0.01 beta=3"}) {
    set_case(medium);
    const std::string options = "scheme=conservative equation=three_wave radius=5 " + medium;
    const Solver solver(options + " points=32");
    solver.set(solver.sample(gaussian));
    CHECK(warns(solver, "thinner than a cell") == (error_of(options, 32) > 0.15));
  }
  CHECK(warns(Solver("scheme=conservative alpha=1.005"), "raise points"));
}

TEST(units_in_which_products_underflow_are_named) {
  for (const bool strong : {false, true}) {
    const Solver solver(std::string("grid=radial medium=capillary points=64 ") +
                        (strong ? "strength=1e170" : ""));
    solver.set(solver.sample([](const Vector &k) { return 1e-170 * gaussian(k); }));
    CHECK((solver.text("warnings").find("underflow") != std::string::npos) == strong);
  }
}

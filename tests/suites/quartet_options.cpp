// The options of quartets, and bad input.
#include "common/quartet_cases.hpp"
#include "common/suite.hpp"

TEST(options_follow_the_terms) {
  const Solver waves("medium=gross_pitaevskii points=8");
  CHECK(waves.text("grid") == "radial" && waves.text("collisions") == "quartets");
  CHECK(waves.integer("dim") == 3 && waves.integer("order") == 6);
  for (const std::string more : {"order=2", "strength4=3"}) {
    const Solver first("medium=gross_pitaevskii points=8 " + more);
    const Options again("");
    ok(wk_options_parse(again.get(), first.text("options").c_str()));
    const Values f = random_values(8, 1);
    CHECK(Solver(again).collision(f) == first.collision(f));
  }
  const std::string old = Solver(kBose + std::string("points=8")).text("options");
  for (const char *name : {"collisions", "quartet", "strength4", "order"})
    CHECK(old.find(name) == std::string::npos);
  const Values f = random_values(64, 1);
  CHECK(Solver("points=8 equation=classical").collision(f) ==
        Solver("points=8 equation=three_wave").collision(f));
}

TEST(bad_quartets_are_refused) {
  const std::string text = kQuartets + std::string("points=24 alpha=2 ");
  for (const char *options :
       {"collisions=quartets", "grid=radial collisions=both alpha=2",
        "medium=gross_pitaevskii grid=uniform", "medium=gross_pitaevskii dim=2",
        "grid=axisymmetric collisions=quartets"})
    CHECK_FAILS(try_create(options), WK_ERR_CONFLICT, "grid = radial and dim = 3");
  CHECK_FAILS(try_create("medium=gross_pitaevskii collisions=both"), WK_ERR_CONFLICT, "no triads");
  for (const char *option : {"rho=2", "strength=2", "kernel=bogoliubov"})
    CHECK_FAILS(try_create(text + option), WK_ERR_CONFLICT, "no effect", "change collisions");
  CHECK_FAILS(try_create("strength4=2"), WK_ERR_CONFLICT, "strength4", "change collisions");
  CHECK_FAILS(try_create(with_host("", paired)), WK_ERR_CONFLICT, "quartet_kernel", "collisions");
  CHECK_FAILS(try_create(with_host("medium=gross_pitaevskii", paired)), WK_ERR_CONFLICT, "medium");
  CHECK_FAILS(try_create(text + "quartet_kernel=custom"), WK_ERR_CONFLICT, "set_quartet_kernel");
  CHECK_FAILS(wk_options_set_quartet_kernel(Options("").get(), nullptr, nullptr), WK_ERR_ARGUMENT,
              "kernel");
  CHECK_FAILS(try_create("grid=radial dim=3 collisions=both alpha=0.5 points=24"), WK_ERR_MODEL,
              "collisions = quartets");

  const std::pair<Kernel, const char *> kernels[] = {
      {[](double a, double b, double c, double d) { return 20 - a - b - c - d; }, "not negative"},
      {[](double a, double b, double c, double d) { return std::sqrt(a * b * c * d - 1); },
       "finite"},
      {[](double a, double, double, double) { return a; }, "legs 1 and 2"},
      {[](double, double, double c, double) { return 1 + 1e-6 * c; }, "symmetric"},
      {[](double a, double b, double, double) { return a * b; }, "the pairs"},
      {[](double, double, double, double) { return 0.0; }, "no resonant quartets"}};
  for (const auto &[kernel, cause] : kernels)
    CHECK_FAILS(try_create(with_host(text, kernel)), WK_ERR_MODEL, cause);
  CHECK_FAILS(try_create(with_host(kQuartets, nullptr, [](double k) { return 2 + std::sin(k); })),
              WK_ERR_MODEL, "does not increase");
  CHECK_FAILS(try_create(text + "k_max=1e50"), WK_ERR_MODEL, "overflows", "k_max");

  const std::string table = kBose + std::string("collisions=quartets threads=1 ");
  CHECK_FAILS(try_create(table + "points=2000 memory_limit=1000000000"), WK_ERR_MEMORY,
              "lower points");
  const Solver fits(table + "points=100");
  fits.jacobian(Values(100, 1));
  const auto limit = [&](double share) {
    return table + "points=100 memory_limit=" +
           std::to_string(std::lround(share * fits.real("memory_bytes")));
  };
  CHECK_FAILS(try_create(limit(0.99)), WK_ERR_MEMORY, "memory_limit");
  CHECK(try_create(limit(1.2)) == WK_OK);
}

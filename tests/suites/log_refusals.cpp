// Bad input on the log grids, and the warnings there.
#include "common/directed_media.hpp"
#include "common/log_cases.hpp"
#include "common/suite.hpp"

TEST(options_that_cannot_serve) {
  struct Case {
    const char *options;
    wk_status status;
    const char *cause, *cure;
  };
  for (const auto &[options, status, cause, cure] : std::initializer_list<Case>{
           {"grid=radial k_min=10", WK_ERR_VALUE, "k_min = 10 is not below", "lower"},
           {"grid=quadrant k_max2=0.001", WK_ERR_VALUE, "k_max2", "raise"},
           {"grid=radial points=100000", WK_ERR_VALUE, "too many", "lower points"},
           {"grid=radial radius=3", WK_ERR_CONFLICT, "grid = radial", "leave out radius"},
           {"k_min=1", WK_ERR_CONFLICT, "grid = uniform", "change grid"},
           {"grid=radial angles=8", WK_ERR_CONFLICT, "angles", "leave out"},
           {"grid=polar points2=8", WK_ERR_CONFLICT, "points2", "leave out"},
           {"grid=polar dim=3", WK_ERR_CONFLICT, "dim = 3", "leave out dim"},
           {"grid=radial scheme=spectral", WK_ERR_CONFLICT, "grid = uniform", "leave out scheme"},
           {"grid=radial s_max=3", WK_ERR_CONFLICT, "s_max", "leave out"},
           {"integrator=rosenbrock", WK_ERR_CONFLICT, "log grid", "rkc"},
           {"simd=reference", WK_ERR_CONFLICT, "log grids", "direct"},
           {"medium=capillary alpha=1.5", WK_ERR_CONFLICT, "medium = capillary", "leave out alpha"},
           {"medium=capillary deformation=2", WK_ERR_CONFLICT, "deformation", "change medium"},
           {"medium=bogoliubov grid=polar", WK_ERR_CONFLICT, "3D", "change grid"},
           {"medium=rossby", WK_ERR_CONFLICT, "direction", "grid = quadrant"},
           {"medium=petviashvili grid=polar", WK_ERR_CONFLICT, "direction", "grid = quadrant"},
           {"medium=internal_waves grid=radial", WK_ERR_CONFLICT, "direction",
            "grid = axisymmetric"},
           {"grid=radial", WK_ERR_MODEL, "no resonances", "alpha > 1"},
           {"grid=polar alpha=0.5", WK_ERR_MODEL, "no resonances", "convex"},
           {"grid=quadrant points=12", WK_ERR_MODEL, "no resonances", "convex"},
           {"grid=radial medium=gravity_capillary k_max=1", WK_ERR_MODEL, "no resonances", "range"},
           {"grid=radial alpha=2 rho=200", WK_ERR_MODEL, "overflow", "lower"},
           {"grid=radial medium=bogoliubov points=1000 memory_limit=2e7", WK_ERR_MEMORY, "needs",
            "memory_limit"},
           {"grid=quadrant medium=rossby points=60000", WK_ERR_MEMORY, "needs", "lower points"}}) {
    set_case(options);
    CHECK_FAILS(try_create(options), status, cause, cure);
  }
  for (const double bad : {0.0, -1.0})
    CHECK_FAILS(wk_options_set_real(Options("").get(), "k_min", bad), WK_ERR_VALUE, "k_min");
}

TEST(an_odd_count_serves_a_log_grid_in_any_order) {
  const Options options("alpha=1.5");
  ok(wk_options_set_int(options.get(), "points", 5));
  CHECK_FAILS(try_create(options), WK_ERR_VALUE, "even");
  ok(wk_options_parse(options.get(), "grid = radial"));
  CHECK(Solver(options).size() == 5);
}

TEST(a_dispersion_that_does_not_increase) {
  const Options options("grid=radial");
  ok(wk_options_set_dispersion(
      options.get(), [](double k, void *) { return k * k * (1.1 + std::sin(3 * k)); }, nullptr));
  CHECK_FAILS(try_create(options), WK_ERR_MODEL, "does not increase at k = ");
  ok(wk_options_set_dispersion(
      options.get(), [](double k, void *) { return 3 * k; }, nullptr));
  CHECK_FAILS(try_create(options), WK_ERR_MODEL, "no resonances");
  ok(wk_options_set_dispersion(
      options.get(), [](double k, void *) { return k > 1 ? k * k : 0; }, nullptr));
  CHECK_FAILS(try_create(options), WK_ERR_MODEL, "omega is 0 at k = (0.01, 0)");
}

TEST(a_medium_without_the_grids_symmetry) {
  for (const char *grid : {"points=8", "grid=radial", "grid=polar"}) {
    CHECK_FAILS(try_create(rossby().given_to(grid)), WK_ERR_MODEL, "omega(", "direction",
                "quadrant");
  }
  CHECK_FAILS(try_create(rossby().given_to("grid=axisymmetric")), WK_ERR_MODEL, "omega(",
              "kz axis");
  const std::string grid = "grid=quadrant points=16";
  DirectedMedium medium = rossby();
  medium.omega = [](const double *k, void *) {
    return rossby().omega(k, nullptr) * (2 + std::tanh(k[1]));
  };
  CHECK_FAILS(try_create(medium.given_to(grid)), WK_ERR_MODEL, "omega(", "mirror");
  medium.omega = [](const double *k, void *) { return k[0]; };
  CHECK_FAILS(try_create(medium.given_to(grid)), WK_ERR_MODEL, "omega(-", "not negative");
  medium = rossby();
  medium.kernel = [](const double *a, const double *, const double *, void *) {
    return std::exp(a[1]);
  };
  CHECK_FAILS(try_create(medium.given_to(grid)), WK_ERR_MODEL, "K((", "mirror");
  medium.kernel = [](const double *, const double *b, const double *, void *) {
    return b[0] * b[0];
  };
  CHECK_FAILS(try_create(medium.given_to(grid)), WK_ERR_MODEL, "K((", "legs 2 and 3");
  medium.kernel = [](const double *, const double *, const double *, void *) {
    return std::nan("");
  };
  CHECK_FAILS(try_create(medium.given_to(grid)), WK_ERR_MODEL, "K((", "finite");
  CHECK_FAILS(wk_options_set_vector_kernel(Options("").get(), nullptr, nullptr), WK_ERR_ARGUMENT,
              "NULL");
}

TEST(calls_that_cannot_serve_keep_the_state) {
  const Solver solver("grid=radial medium=capillary points=1000 integrator=rkc memory_limit=8e6");
  wk_solver *s = solver.get();
  const Values f = solver.sample(gaussian);
  solver.set(f);
  Values room(1000000);
  CHECK_FAILS(wk_get_coeffs(s, room.data(), 1000), WK_ERR_CONFLICT, "wk_get_values");
  CHECK_FAILS(wk_set_coeffs(s, room.data(), 1000), WK_ERR_CONFLICT, "wk_get_values");
  CHECK_FAILS(wk_get_array(s, "axis2", room.data(), 1), WK_ERR_CONFLICT, "one axis");
  CHECK_FAILS(wk_get_array(s, "energy_flux2", room.data(), 1), WK_ERR_CONFLICT, "leave out");
  CHECK_FAILS(wk_jacobian(s, f.data(), room.data(), 1000), WK_ERR_MEMORY, "Jacobian",
              "memory_limit");
  CHECK_FAILS(wk_jacobian(Solver("points=4").get(), f.data(), room.data(), 16), WK_ERR_CONFLICT,
              "log grids");
  const Solver small("grid=radial medium=capillary points=8");
  CHECK_FAILS(wk_jacobian(small.get(), f.data(), room.data(), 64), WK_ERR_ARGUMENT, "8 elements");
  CHECK_FAILS(wk_jacobian(small.get(), f.data(), nullptr, 8), WK_ERR_ARGUMENT, "NULL");
  for (const double tolerance : {0.0, -1.0, std::nan("")})
    CHECK_FAILS(wk_settle(s, tolerance), WK_ERR_VALUE, "above 0");
  solver.set("source", f);
  CHECK_FAILS(wk_settle(s, 1e-8), WK_ERR_UNSTEADY, "no damping");
  CHECK(solver.values() == f && solver.real("time") == 0);
}

TEST(warnings_name_the_limiter_and_the_grids_ends) {
  const Solver solver("grid=radial medium=capillary points=128 k_min=0.01 k_max=10");
  const auto warnings = [&](const auto &shape) {
    solver.set(solver.sample([&](const Vector &k) { return shape(k[0]); }));
    return solver.text("warnings");
  };
  CHECK(solver.text("warnings").empty() &&
        warnings([](double k) { return std::exp(-k * k); }).empty());
  CHECK(warnings([](double k) { return std::abs(k - 1) < 0.05 ? 1.0 : 0.0; }).find("limiter") !=
        std::string::npos);
  CHECK(warnings([](double k) { return std::pow(k, -1.5); }).find("raise k_max") !=
        std::string::npos);
  CHECK(warnings([](double k) { return std::pow(k, -4.25); }).find("lower k_min") !=
        std::string::npos);
  CHECK(warnings([](double k) { return std::exp(-k * k) * (1 - k); }).find("negative") !=
        std::string::npos);

  const Options weak("grid=radial k_min=1e-7 points=64");
  ok(wk_options_set_dispersion(
      weak.get(), [](double k, void *) { return k + 1e-4 * k * k * k; }, nullptr));
  CHECK(Solver(weak).text("warnings").find("too weak") != std::string::npos);
}

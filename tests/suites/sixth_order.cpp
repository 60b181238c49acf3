// Sixth order against quadratures and known physics, and on data that it cannot resolve. It prints
// the figures of the validation page.
#include "common/directed_media.hpp"
#include "common/known_collisions.hpp"
#include "common/radial.hpp"
#include "common/suite.hpp"

namespace {

bool warns(const Solver &solver, const char *phrase) {
  return solver.text("warnings").find(phrase) != std::string::npos;
}

// Along the two log axes, or in the plane.
std::array<double, 2> components(const Vector &k, int dim) {
  return {std::hypot(k[0], dim == 3 ? k[1] : 0), std::abs(k[dim - 1])};
}

double product_of_first(const double *a, const double *b, const double *c, void *) {
  return std::sqrt((a[0] * a[0] + a[1] * a[1]) * (b[0] * b[0] + b[1] * b[1]) *
                   (c[0] * c[0] + c[1] * c[1]));
}

// Small grids of each kind, with the time in which f relaxes on them.
const std::pair<const char *, double> kSmallGrids[] = {
    {"grid=radial alpha=1.5 equation=three_wave points=40 k_min=0.05 k_max=20", 100},
    {"grid=radial medium=bogoliubov points=32 k_min=0.1", 1e9},
    {"grid=radial medium=gravity_capillary points=20 k_min=0.3 k_max=12", 1e3},
    {"grid=polar medium=capillary points=12 angles=6 k_min=0.3 k_max=8", 1e3},
    {"grid=quadrant medium=petviashvili points=10 k_min=0.3 k_max=6", 10},
    {"grid=quadrant medium=rossby points=8 k_min=0.4 k_max=4", 10},
    {"grid=axisymmetric medium=internal_waves points=8 k_min=0.4 k_max=4", 1}};

// 1 at the nodes nearest to one wave vector, or within `radius` more.
Values top_hat(const Solver &solver, double radius) {
  const double second = solver.text("grid") == "radial" ? 0 : 1;
  Values f =
      solver.sample([&](const Vector &k) { return std::hypot(k[0] - 1.5, k[1] + k[2] - second); });
  const double edge = *std::min_element(f.begin(), f.end()) + radius;
  for (double &value : f) value = value <= edge ? 1 : 0;
  return f;
}

}  // namespace

LONG_TEST(q_has_its_digits_on_every_grid) {
  for (const auto &[name, points, bound, gain] : {std::tuple{"power_2d", 128, 5e-6, 40},
                                                  {"power_2d_quantum", 128, 5e-6, 40},
                                                  {"power_3d", 128, 5e-6, 40},
                                                  {"power_3d_quantum", 128, 5e-6, 40},
                                                  {"bogoliubov_classical", 128, 1e-5, 10},
                                                  {"bogoliubov", 128, 1e-5, 10},
                                                  {"gravity_capillary", 128, 1e-5, 10},
                                                  {"polar", 64, 5e-4, 40},
                                                  {"petviashvili", 64, 1.5e-4, 20},
                                                  {"internal_waves", 48, 1.5e-3, 10},
                                                  {"rossby", 64, 5e-3, 10}}) {
    set_case(name);
    const KnownCollision known = known_collision(name);
    const double fine = known.error(known.solver(6, points));
    const double coarse = known.error(known.solver(6, points / 2));
    std::printf("  %s, %d nodes: %.1e, and with half %.1e\n", name, points, fine, coarse);
    CHECK_BELOW(fine, bound);
    CHECK_BELOW(fine, coarse / gain);
  }
}

TEST(the_error_keeps_falling) {
  for (const char *name : {"power_3d_quantum", "bogoliubov_classical"}) {
    const KnownCollision known = known_collision(name);
    const double error = known.error(known.solver(6, 256));
    std::printf("  %s, 256 nodes: %.1e\n", name, error);
    CHECK_BELOW(error, 1.5e-7);
  }
}

// The last two are the first in other units, and the others include weak dispersion.
LONG_TEST(other_isotropic_media_fields_ranges_and_units) {
  for (auto [medium, unit] : {std::pair{PowerSum{2, 2, 0, 1}, 1.0},
                              {{3, 3, 0, 1}, 1},
                              {{2, 1 + 1e-9, 0, 1}, 1},
                              {{2, 1, 1e-9, 3}, 1},
                              {{3, 1, 1e-9, 3}, 1},
                              {{2, 1.2, 0.5, 2.5}, 1},
                              {{2, 2, 0, 1}, 1e-4},
                              {{2, 2, 0, 1}, 1e5}}) {
    medium.f = [](PowerSum::Real k) { return k * k * (2 + std::sin(2 * k)) * std::exp(-2 * k); };
    medium.low = 0.02;
    medium.high = 16;
    const std::string options =
        "grid=radial order=6 integrator=euler equation=three_wave k_min=" +
        number(unit * medium.low) + " k_max=" + number(unit * medium.high) +
        " dim=" + std::to_string(medium.dim) + " alpha=" + number(medium.alpha) +
        " c2=" + number(medium.c2) + " beta=" + number(medium.beta) +
        " strength=" + number(std::pow(unit, -medium.dim - 2 * medium.alpha));
    set_case(options);
    const Values at{0.4, 0.9, 1.7, 2.6};
    Values exact;
    for (const double k : at) exact.push_back(medium(k));
    Values errors;
    for (const char *points : {" points=128", " points=256"}) {
      const Solver solver(options + points);
      const Values q =
          solver.collision(solver.sample([f = medium.f, scale = unit](const Vector &k) {
            return static_cast<double>(f(k[0] / scale));
          }));
      Values seen;
      for (const double k : at)
        seen.push_back(along(solver.array("axis"), q.data(), unit * k, kReadingNodes));
      errors.push_back(difference(seen, exact));
    }
    std::printf("  %dD, k^%g + %g k^%g: %.1e and %.1e\n", medium.dim, medium.alpha, medium.c2,
                medium.beta, errors[0], errors[1]);
    CHECK_BELOW(errors[1], medium.alpha == 3 ? 1e-5 : 5e-7);  // k³ puts the weight where f is steep
    CHECK_NEAR(std::log2(errors[0] / errors[1]), 6, 0.5);
  }
}

// As callbacks. No one direction of lines crosses the resonances of the second, and the third has a
// table.
LONG_TEST(other_directed_media_fields_and_ranges) {
  struct Case {
    const char *name, *options;
    DirectedMedium medium;
    double bound;
  };
  const Case cases[] = {
      {"kx ky^2.5",
       "grid=quadrant points=64 points2=72",
       {2,
        [](const double *k, void *) {
          return std::abs(k[0]) * k[1] * k[1] * std::sqrt(std::abs(k[1]));
        },
        petviashvili().kernel},
       3e-4},
      {"(kx ky)^1.5",
       "grid=quadrant points=64",
       {2,
        [](const double *k, void *) {
          return std::abs(k[0] * k[1]) * std::sqrt(std::abs(k[0] * k[1]));
        },
        [](const double *a, const double *b, const double *c, void *) {
          return std::abs(a[0] * b[0] * c[0] * a[1] * b[1] * c[1]);
        }},
       3e-4},
      {"kh / sqrt(k^2 + 1)",
       "grid=axisymmetric points=32",
       {3,
        [](const double *k, void *) {
          return std::sqrt((k[0] * k[0] + k[1] * k[1]) /
                           (k[0] * k[0] + k[1] * k[1] + k[2] * k[2] + 1));
        },
        product_of_first},
       1.5e-2},
      {"kh / kz", "grid=axisymmetric points=48 points2=40", internal_waves(), 1.5e-3}};
  for (const Case &test : cases) {
    set_case(test.name);
    const int dim = test.medium.dim;
    const auto f = [dim](const Vector &k) {
      const auto [x, y] = components(k, dim);
      return x * x * y * y * (1 + x) * std::exp(-2 * x - 1.5 * y);
    };
    const Solver solver(test.medium.given_to(
        test.options + std::string(" order=6 integrator=euler k_min=0.03 k_max=20")));
    const Values q = solver.collision(solver.sample(f));
    Values seen;
    Values exact;
    for (const auto &[x, y] : {std::pair{0.6, 0.8}, {2.3, 1.3}}) {
      seen.push_back(on_plane(solver, q, x, y, kReadingNodes));
      exact.push_back(test.medium.collision(f, dim == 3 ? Vector{x, 0, y} : Vector{x, y, 0}, 0.03,
                                            20, dim == 3 ? 120 : 600));
    }
    std::printf("  %s, %s: %.1e\n", test.name, test.options, difference(seen, exact));
    CHECK_BELOW(difference(seen, exact), test.bound);
  }
}

TEST(the_kolmogorov_zakharov_constant_for_any_forcing_and_units) {
  for (const auto &[k, rate, f] :
       {std::tuple{1.0, 1.0, 1.0}, {1e3, 1e-3, 1e3}, {1e-3, 1e3, 1e-3}}) {
    const CapillaryCascade run(128, "order=6", k, rate, f);
    if (k < 1) {
      const Values weak = run.solver.sample([unit = k](const Vector &p) {
        return 1e-5 * std::exp(-std::pow(std::log(p[0] / unit / 8) / 0.2, 2));
      });
      run.solver.set("source", times(weak, Values(weak.size(), rate * f * 1e3)));
    }
    run.solver.settle(1e-8);
    const auto [slope, constant] = run.fit();
    std::printf("  slope %.6f, constant %.6f, %.0f steps\n", slope, constant,
                run.solver.real("steps"));
    CHECK_NEAR(slope, -4.25, 5e-5);
    CHECK_NEAR(constant / 6.96822, 1, 5e-5);
    CHECK_BELOW(run.solver.real("steps") + run.solver.real("rejected_steps"), 100);
    CHECK(run.solver.text("warnings").empty());
  }
}

// Top hats, spikes, and a source at one node under steep damping.
LONG_TEST(sharp_data_neither_stalls_nor_sinks) {
  for (const auto &[options, time] : kSmallGrids) {
    for (const std::string data : {"top hat", "spike", "source"}) {
      set_case(options + (", " + data));
      const Solver solver(options + std::string(" order=6"));
      const Values start = top_hat(solver, data == "top hat" ? 0.5 : 0);
      const double energy = power_of(solver, start);
      if (data == "source") {
        solver.set("source", times(start, Values(start.size(), 1 / energy)));
        solver.set("damping",
                   solver.sample([](const Vector &k) { return std::pow(norm(k) / 3, 16); }));
      } else {
        solver.set(start);
      }
      for (const double part : {1e-3, 0.03, 1.0}) {
        solver.advance(part * time);
        Values f = solver.values();
        CHECK_BELOW(-*std::min_element(f.begin(), f.end()), 2e-4 * max_abs(f));
        for (double &value : f) value = std::max(0.0, -value);
        CHECK_BELOW(power_of(solver, f), 5e-3 * solver.real("energy"));
      }
      CHECK_BELOW(solver.real("steps") + solver.real("rejected_steps"), 400);
      if (data == "source") {
        CHECK(warns(solver, "set order = 2"));
      } else {
        CHECK_NEAR(solver.real("energy") / energy, 1, 1e-11);
      }
    }
  }
}

TEST(data_that_the_grid_does_not_resolve_draws_a_warning) {
  for (const auto &[options, time] : kSmallGrids) {
    set_case(options);
    const Solver solver(options + std::string(" order=6"));
    solver.set(top_hat(solver, 0.5));
    CHECK(warns(solver, "does not resolve") && warns(solver, "set order = 2"));
  }
  // An edge on a pedestal never sinks below 0, and no number of nodes resolves it.
  const Solver fine("grid=radial alpha=1.5 order=6 points=512 integrator=euler");
  fine.set(fine.sample([](const Vector &k) { return gaussian(k) * (k[0] < 1.3 ? 1 : 0.2); }));
  CHECK(warns(fine, "between the nodes") && warns(fine, "raise points,"));
  const Solver beam("grid=polar alpha=1.5 order=6 points=48 angles=12 integrator=euler");
  beam.set(beam.sample(
      [](const Vector &k) { return gaussian(k) * (0.1 + std::exp(20 * (k[0] / norm(k) - 1))); }));
  CHECK(warns(beam, "raise angles"));

  for (const auto &[name, points] :
       {std::pair{"bogoliubov", 48}, {"polar", 48}, {"petviashvili", 32}}) {
    set_case(name);
    const KnownCollision known = known_collision(name);
    const Solver solver = known.solver(6, points);
    solver.set(solver.sample(known.f));
    CHECK(solver.text("warnings").empty());
  }
}

// Around a rough peak, with nodes on both sides of the floor.
TEST(the_jacobian_is_exact_where_the_limiter_acts) {
  for (const auto &[options, time] : kSmallGrids) {
    set_case(options);
    const Solver solver(options + std::string(" order=6"));
    const auto size = static_cast<size_t>(solver.size());
    Values f = top_hat(solver, 0.5);
    for (double &value : f) value = value > 0 ? value : -2e-4;
    f = times(f, random_values(size, 1));
    const Values change = times(f, random_values(size, 2, -1e-5, 1e-5));
    const Values matrix = solver.jacobian(f);
    Values up = f;
    Values down = f;
    Values product(size, 0.0);
    for (size_t j = 0; j < size; ++j) {
      up[j] += change[j];
      down[j] -= change[j];
      for (size_t i = 0; i < size; ++i) product[i] += 2 * matrix[j * size + i] * change[j];
    }
    Values rise = solver.collision(up);
    const Values below = solver.collision(down);
    for (size_t i = 0; i < size; ++i) rise[i] -= below[i];
    CHECK_BELOW(difference(product, rise), 1e-7);
    solver.set(f);
    CHECK(warns(solver, "the limiter"));
  }
}

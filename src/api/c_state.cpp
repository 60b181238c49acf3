// The C entry points that change a solver's state or forcing, and those that copy out f.
#include "api/boundary.hpp"
#include "support/finite.hpp"

using namespace wk;

namespace {

// Runs `prepare`, which checks and may fail, on all ranks, and only then `commit`, which cannot.
template <class Prepare, class Describe, class Commit>
wk_status change(wk_solver *solver, const Prepare &prepare, const Describe &describe,
                 const Commit &commit) {
  return guarded([&] {
    check_idle(required(solver, "solver"));
    Solver &core = *solver->solver;
    core.ranks().together([&] { prepare(core); }, describe);
    commit(core);
  });
}

void check_real_valued(const Grid &grid, const double *coeffs) {
  double peak = 0;
  for (Index i = 0; i < 2 * grid.size(); ++i) peak = std::max(peak, std::abs(coeffs[i]));
  grid.for_each([&](Index i, Point n) {
    const double *own = coeffs + 2 * i;
    const double *mirror = coeffs + 2 * grid.index(Point{} - n);
    if (std::abs(own[0] - mirror[0]) + std::abs(own[1] + mirror[1]) <= 1e-10 * peak) return;
    fail(WK_ERR_VALUE, "coeffs belong to no real f: a(n) = (", own[0], ", ", own[1],
         ") at n = ", grid.describe(n), ", but a(-n) = (", mirror[0], ", ", mirror[1],
         "); make a(-n) the complex conjugate of a(n), with n taken modulo points");
  });
}

}  // namespace

wk_status wk_set_values(wk_solver *solver, const double *f, int64_t count) {
  return change(
      solver, [&](const Solver &core) { check_grid_array(core, f, count, "f"); },
      [&](Fingerprint &call) { call.add("values").add(f, count); },
      [&](Solver &core) { std::copy_n(f, count, core.state().f.begin()); });
}

wk_status wk_get_values(const wk_solver *solver, double *f, int64_t count) {
  return guarded([&] {
    const Solver &core = *required(solver, "solver").solver;
    check_count(count, core.grid().size(), "the grid");
    std::copy_n(core.state().f.begin(), count, &required(f, "f"));
  });
}

wk_status wk_set_coeffs(wk_solver *solver, const double *coeffs, int64_t count) {
  Field f;
  return change(
      solver,
      [&](const Solver &core) {
        check_grid_array(core, coeffs, count, "coeffs", 2);
        check_real_valued(core.grid(), coeffs);
        f.resize(count);
        core.fourier().to_values(coeffs, f.data());
        if (!all_finite(f.data(), count, core.team())) {
          fail(WK_ERR_VALUE, "the f of these coeffs overflows; scale them down");
        }
      },
      [&](Fingerprint &call) { call.add("coeffs").add(coeffs, 2 * count); },
      [&](Solver &core) { core.state().f.swap(f); });
}

wk_status wk_get_coeffs(const wk_solver *solver, double *coeffs, int64_t count) {
  return guarded([&] {
    const Solver &core = *required(solver, "solver").solver;
    check_count(count, core.grid().size(), "the grid");
    core.fourier().to_coefficients(core.state().f.data(), &required(coeffs, "coeffs"));
  });
}

wk_status wk_set_real(wk_solver *solver, const char *name, double value) {
  std::string key;
  Options options;
  return change(
      solver,
      [&](const Solver & /*core*/) {
        key = key_of(name);
        if (key == "dt") {
          options = solver->options;
          options.set(require_option(key), value);
        } else if (key != "time" && key != "next_step") {
          fail(WK_ERR_NAME, "cannot set ", quote(name), "; only time, dt and next_step can change ",
               "in a solver, so set any other option before wk_create");
        } else if (!std::isfinite(value) || (key == "next_step" && value < 0)) {
          fail(WK_ERR_VALUE, key, " = ", value, " is not valid; it must be finite",
               key == "time" ? "" : " and 0 or more");
        }
      },
      [&](Fingerprint &call) { call.add(key).add(value); },
      [&](Solver &core) {
        if (key == "dt") {
          solver->options = std::move(options);
          core.set_dt(value);
        } else {
          (key == "time" ? core.state().time : core.state().next_step) = value;
        }
      });
}

wk_status wk_set_array(wk_solver *solver, const char *name, const double *values, int64_t count) {
  std::string key;
  Field copy;
  return change(
      solver,
      [&](const Solver &core) {
        key = key_of(name);
        if (key != "source" && key != "damping") {
          fail(WK_ERR_NAME, "cannot set the array ", quote(name),
               "; only source and damping can be set");
        }
        check_grid_array(core, values, count, key.c_str());
        copy.assign(values, values + count);
      },
      [&](Fingerprint &call) { call.add(key).add(values, count); },
      [&](Solver &core) {
        core.forcing(key == "source" ? Solver::kSource : Solver::kDamping).swap(copy);
      });
}

// The C entry points that change a solver's state or forcing, and those that copy out f.
#include "api/boundary.hpp"
#include "support/finite.hpp"

using namespace wk;

namespace {

// Runs `prepare`, which checks and may fail, on all ranks, and only then `commit`, which cannot.
template <class Prepare, class Describe, class Commit>
wk_status change(wk_solver *solver, const Prepare &prepare, const Describe &describe,
                 const Commit &commit) {
  return with_solver(solver, [&](const wk_solver &handle) {
    check_idle(handle);
    Solver &core = *handle.solver;
    core.ranks().together([&] { prepare(core); }, describe);
    commit(core);
  });
}

const Transform &transform_of(const Solver &solver) {
  if (const Transform *transform = solver.nodes().transform()) return *transform;
  fail(WK_ERR_CONFLICT, "Fourier coefficients exist on the uniform grid only; use wk_get_values ",
       "and wk_set_values");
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
    check_count(count, core.nodes().size(), "the grid");
    std::copy_n(core.state().f.begin(), count, &required(f, "f"));
  });
}

wk_status wk_set_coeffs(wk_solver *solver, const double *coeffs, int64_t count) {
  Field f;
  return change(
      solver,
      [&](const Solver &core) {
        const Transform &transform = transform_of(core);
        check_grid_array(core, coeffs, count, "coeffs", 2);
        f.resize(count);
        transform.to_values(coeffs, f.data());
        if (!all_finite(f.data(), count, core.team())) {
          fail(WK_ERR_VALUE, "the f of these coeffs overflows; scale them down");
        }
      },
      [&](Fingerprint &call) { call.add("coeffs").add(coeffs, 2 * count); },
      [&](Solver &core) {
        core.ranks().broadcast(f.data(), count);  // wisdom may give a rank other plans
        core.state().f.swap(f);
      });
}

wk_status wk_get_coeffs(const wk_solver *solver, double *coeffs, int64_t count) {
  return guarded([&] {
    const Solver &core = *required(solver, "solver").solver;
    const Transform &transform = transform_of(core);
    check_count(count, core.nodes().size(), "the grid");
    transform.to_coefficients(core.state().f.data(), &required(coeffs, "coeffs"));
  });
}

wk_status wk_set_real(wk_solver *solver, const char *name, double value) {
  std::string key;
  Options options;
  Strengths strengths{};
  const auto is_state = [&] { return key == "time" || key == "next_step"; };
  return change(
      solver,
      [&](const Solver &core) {
        key = key_of(name);
        if (is_state()) {
          if (std::isfinite(value) && (key == "time" || value >= 0)) return;
          fail(WK_ERR_VALUE, key, " = ", value, " is not valid; it must be finite",
               key == "time" ? "" : " and 0 or more");
        }
        std::vector<std::string_view> names{"dt"};
        for (const Coupling &coupling : core.model().couplings) names.push_back(coupling.option);
        if (std::find(names.begin(), names.end(), key) == names.end()) {
          fail(
              WK_ERR_NAME, "cannot set ", quote(name), "; only time, ", join(names, ", "),
              " and next_step can change in this solver, so set any other option before wk_create");
        }
        options = solver->options;
        options.set(require_option(key), value);
        strengths = core.model().strengths(options);
      },
      [&](Fingerprint &call) { call.add(key).add(value); },
      [&](Solver &core) {
        if (is_state()) {
          (key == "time" ? core.state().time : core.state().next_step) = value;
          return;
        }
        solver->options = std::move(options);
        if (key == "dt") core.set_dt(value);
        core.set_strengths(strengths);
      });
}

wk_status wk_set_array(wk_solver *solver, const char *name, const double *values, int64_t count) {
  std::string key;
  Field copy;
  return change(
      solver,
      [&](const Solver &core) {
        key = key_of(name);
        if (key == "continuation") {
          check_count(count, core.continuation_size(), key);
          copy.assign(&required(values, "values"), values + count);
          core.check_continuation(copy);
          return;
        }
        if (key != "source" && key != "damping") {
          fail(WK_ERR_NAME, "cannot set the array ", quote(name),
               "; only continuation, source and damping can be set");
        }
        check_grid_array(core, values, count, key.c_str());
        copy.assign(values, values + count);
      },
      [&](Fingerprint &call) { call.add(key).add(values, count); },
      [&](Solver &core) {
        (key == "continuation"
             ? core.continuation()
             : core.change_term(key == "source" ? Solver::kSource : Solver::kDamping))
            .swap(copy);
      });
}

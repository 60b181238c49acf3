// The C entry points that make, advance and free a solver.
#include "api/boundary.hpp"
#include "support/fft.hpp"
#include "support/finite.hpp"

using namespace wk;

namespace {

void create(const wk_options *options, const Ranks &ranks, const std::fenv_t &host,
            wk_solver **solver) {
  std::unique_ptr<wk_solver> handle;
  Medium medium;
  ranks.together(
      [&] {
        required(solver, "solver");
        handle = std::make_unique<wk_solver>();
        if (options != nullptr) handle->options = options->options;
        medium = handle->options.medium();
      },
      [&](Fingerprint &call) { call.add(handle->options.text(OptionSpec::kPerRank)); });
  handle->solver = Solver::create(handle->options, medium, ranks, host);
  *solver = handle.release();
}

// Runs `check` on all ranks, and then `go`, during which the progress callback may read.
template <class Check, class Describe, class Go>
wk_status long_call(wk_solver *solver, const Check &check, const Describe &describe, const Go &go) {
  return with_solver(solver, [&](wk_solver &handle) {
    check_idle(handle);
    handle.solver->ranks().together(check, describe);
    const Busy busy(handle.advancing);
    go(*handle.solver);
  });
}

template <class Plan>
wk_status advance(wk_solver *solver, const Plan &plan) {
  Interval interval{};
  return long_call(
      solver, [&] { interval = plan(*solver->solver); },
      [&](Fingerprint &call) { call.add("advance").add(interval.end).add(interval.remainder); },
      [&](Solver &core) { core.advance(interval); });
}

}  // namespace

wk_status wk_create(const wk_options *options, wk_solver **solver) {
  if (solver != nullptr) *solver = nullptr;
  return guarded([&](const std::fenv_t &host) { create(options, Ranks(), host, solver); });
}

wk_status wk::create_distributed(const wk_options *options, const std::function<Ranks()> &ranks,
                                 wk_hook_fn release, void *context, wk_solver **solver) {
  if (solver != nullptr) *solver = nullptr;
  const wk_status status = guarded([&](const std::fenv_t &host) {
    create(options, ranks(), host, solver);
    (*solver)->release = release;
    (*solver)->release_context = context;
  });
  if (status != WK_OK && release != nullptr) guarded([&] { release(context); });
  return status;
}

wk_status wk_create_distributed(const wk_options *options, int64_t rank, int64_t ranks,
                                wk_reduce_fn reduce, wk_hook_fn release, void *context,
                                wk_solver **solver) {
  const auto make_ranks = [&] {
    required(reduce, "reduce");
    return Ranks(rank, ranks, [=](double *values, Index count, int operation) {
      return reduce(values, count, operation, context);
    });
  };
  return create_distributed(options, std::cref(make_ranks), release, context, solver);
}

void wk_destroy(wk_solver *solver) {
  if (solver == nullptr) return;
  guarded([&] {
    check_idle(*solver);
    const std::unique_ptr<wk_solver> handle(solver);
    if (handle->release != nullptr) handle->release(handle->release_context);
  });
}

wk_status wk_step(wk_solver *solver, int64_t steps) {
  return advance(solver, [&](const Solver &core) { return core.interval_of_steps(steps); });
}

wk_status wk_advance(wk_solver *solver, double time) {
  return advance(solver, [&](const Solver &core) { return core.interval_until(time); });
}

wk_status wk_settle(wk_solver *solver, double tolerance) {
  const auto check = [&] { check_settling_tolerance(tolerance); };
  return long_call(
      solver, check, [&](Fingerprint &call) { call.add("settle").add(tolerance); },
      [&](Solver &core) { core.settle(tolerance); });
}

wk_status wk_set_progress(wk_solver *solver, wk_progress_fn progress, void *context) {
  return guarded([&] {
    check_idle(required(solver, "solver"));
    solver->solver->set_progress(progress_of(progress, context));
  });
}

void wk::set_forcing(wk_solver *solver, Solver::Modulation forcing) {
  check_idle(required(solver, "solver"));
  Solver &core = *solver->solver;
  core.ranks().together([] {}, [&](Fingerprint &call) { call.add(forcing ? "forcing" : "none"); });
  core.set_modulation(std::move(forcing));
}

wk_status wk_set_forcing(wk_solver *solver, wk_forcing_fn forcing, void *context) {
  return guarded([&] {
    if (forcing == nullptr) return set_forcing(solver, nullptr);
    const Index count = required(solver, "solver").solver->nodes().size();
    set_forcing(solver, [=](double time, double *source, double *damping) {
      return forcing(time, source, damping, count, context) != 0;
    });
  });
}

wk_status wk_collision(wk_solver *solver, const double *f, double *q, int64_t count) {
  return with_solver(solver, [&](const wk_solver &handle) {
    Solver &core = *handle.solver;
    core.ranks().together(
        [&] {
          required(q, "q");
          check_grid_array(core, f, count, "f");
        },
        [&](Fingerprint &call) { call.add("collision").add(f, count); });
    const Field &result = core.collision(f);
    if (core.ranks().any(!all_finite(result.data(), count, core.team()))) {
      fail(WK_ERR_DIVERGED, "Q[f] overflows; scale down f or strength");
    }
    core.team().elementwise(count, [q, from = result.data()](Index i) { q[i] = from[i]; });
  });
}

wk_status wk_jacobian(wk_solver *solver, const double *f, double *jacobian, int64_t count) {
  return with_solver(solver, [&](const wk_solver &handle) {
    Solver &core = *handle.solver;
    core.ranks().together(
        [&] {
          core.check_jacobian();
          required(jacobian, "jacobian");
          check_grid_array(core, f, count, "f");
        },
        [&](Fingerprint &call) { call.add("jacobian").add(f, count); });
    core.jacobian(f, {jacobian, count, count});
    if (core.ranks().any(!all_finite(jacobian, count * count, core.team()))) {
      fail(WK_ERR_DIVERGED, "the Jacobian overflows; scale down f or strength");
    }
  });
}

wk_status wk_set_fftw_lock(wk_hook_fn lock, wk_hook_fn unlock, void *context) {
  return guarded([&] {
    if (lock == nullptr && unlock == nullptr) {
      set_planner_lock(nullptr, nullptr);
      return;
    }
    required(lock, "lock");
    required(unlock, "unlock");
    set_planner_lock([=] { lock(context); }, [=] { unlock(context); });
  });
}

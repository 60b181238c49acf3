#include "solver/solver.hpp"

#include <cfloat>

#include "support/finite.hpp"
#include "support/fp_env.hpp"
#include "time/linear/stage_solver.hpp"

namespace wk {
namespace {

// f, ω, a result, source and damping; a caller's copy and its complex spectrum.
constexpr int kSolverArrays = 5 + 3;

}  // namespace

std::unique_ptr<Solver> Solver::create(const Parameters &options, const Medium &medium,
                                       const Ranks &ranks, const std::fenv_t &host) {
  const Index neighbours = ranks.neighbours();
  // A reduction may switch tasks, which is not safe inside a parallel region.
  const Team team(static_cast<int>(options.integer("threads")), ranks.size() == 1);
  team.set_host_environment(host);
  const auto limit = static_cast<double>(options.integer("memory_limit"));
  const Context context{options,
                        medium,
                        team,
                        ranks,
                        {limit > 0 ? limit : available_memory(neighbours), limit > 0},
                        [&](double nodes, Index row) {
                          return (8 * kSolverArrays + 1) * nodes +
                                 integrator_bytes(options, nodes, row);
                        }};
  Discretisation parts = discretise(context);
  std::unique_ptr<Solver> solver;
  ranks.together([&] {
    auto workspace = std::make_shared<Workspace>(
        Workspace{std::make_shared<Model>(std::move(parts.model)), std::move(parts.collision),
                  std::move(parts.after_step), team, ranks});
    solver = std::make_unique<Solver>(options, std::move(workspace), context.budget, nullptr);
  });
  return solver;
}

Solver::Solver(const Parameters &options, std::shared_ptr<Workspace> workspace, MemoryBudget budget,
               const Solver *lender)
    : Equation(std::move(workspace)),
      dt_(options.real("dt")),
      max_step_(options.real("max_step") > 0 ? options.real("max_step") : HUGE_VAL),
      budget_(budget),
      integrator_(make_integrator(options, model(), team())),
      borrows_(lender != nullptr),
      state_{Field(nodes().size(), 0.0)} {
  set_strengths(model().strengths(options));
  if (!implicit()) return;
  stage_solver_ = borrows_ ? lender->stage_solver_
                           : std::make_shared<StageSolver>(
                                 nodes().size(), static_cast<Index>(nodes().axes[0].size()),
                                 model().simd, team());
}

Interval Solver::interval_of_steps(Index steps) const {
  if (steps < 0) fail(WK_ERR_VALUE, "steps is ", steps, "; it must be 0 or more");
  const double end = state_.time + static_cast<double>(steps) * dt_;
  if (!std::isfinite(end) || (steps > 0 && end == state_.time)) {
    fail(WK_ERR_VALUE, "time ", state_.time, " cannot advance by ", steps, " steps of ", dt_,
         " in double precision; change dt or time");
  }
  return {state_.time, end, dt_, steps, 0};
}

Interval Solver::interval_until(double time) const {
  // A time within rounding of a whole number of steps takes just those steps.
  const double size = std::max(std::abs(time), std::abs(state_.time));
  const double slack = 1e-9 * std::min(dt_, size) + 4 * DBL_EPSILON * size;
  if (!std::isfinite(time - state_.time) || time - state_.time < -slack) {
    fail(WK_ERR_VALUE, "cannot advance to time ", time,
         "; it must be finite and not before the solver's time, ", state_.time);
  }
  if (std::abs(time - state_.time) <= 4 * DBL_EPSILON * std::abs(time))
    return {time, time, dt_, 0, 0};
  if (integrator_->adaptive()) return {state_.time, time, dt_, 0, 0};
  const double start = continues() ? std::min(continuation_[kOrigin], state_.time) : state_.time;
  const double span = time - start;
  const double nearest = std::max(0.0, std::round(span / dt_));
  if (nearest > 1e15) {
    fail(WK_ERR_VALUE, "time ", time, " is ", nearest, " steps of ", dt_, " away; raise dt");
  }
  if (nearest > 0 && std::abs(span - nearest * dt_) <= slack) {
    return {start, time, dt_, static_cast<Index>(nearest), 0};
  }
  const double whole = std::max(0.0, std::floor(span / dt_));
  return {start, time, dt_, static_cast<Index>(whole), span - whole * dt_};
}

// Runs part of a call, and ends its settling unless it has to wait.
template <class Part>
bool Solver::run(const Part &part) {
  try {
    if (!part()) return false;
  } catch (...) {
    settling_.reset();
    throw;
  }
  settling_.reset();
  return true;
}

bool Solver::advance(const Interval &interval) {
  if (interval.start >= interval.end) {  // by rounding at most
    state_.time = interval.end;
    return true;
  }
  return run([&] {
    interval_ = interval;
    interval_.longest = settling_ ? settling_->longest_step() : max_step_;
    const bool resumed = continues();
    continued_ = std::exchange(continuation_, {});
    if (resumed) interval_.memory = continued_.data() + kMemory;
    origin_ = settling_ ? settling_->scale() : interval.start;
    stopped_ = false;
    forget_forcing();
    return integrator_->advance(*this, state_, interval_);
  });
}

bool Solver::settle(double tolerance) {
  return run([&] {
    settling_.emplace(*this, state_, *integrator_, tolerance,
                      continues() ? &continuation_[kOrigin] : nullptr);
    if (!settling_->needed()) check_breakdown(true);
    return !settling_->needed() || advance({state_.time, HUGE_VAL, dt_, INT64_MAX - 1, 0});
  });
}

bool Solver::resume() {
  return run([&] {
    deliver();
    return integrator_->resume();
  });
}

double Solver::residual() {
  return settling_ ? settling_->residual() : balance_of(*this, state_.f, state_.time).residual;
}

void Solver::save_continuation(double *values) const {
  std::fill_n(values, continuation_size(), 0.0);
  if (!stopped_) return;
  values[kStopped] = 1;
  values[kOrigin] = origin_;
  integrator_->save_memory(values + kMemory);
}

void Solver::check_continuation(const Field &values) const {
  const bool flag = values[kStopped] == 0 || values[kStopped] == 1;
  if (flag && all_finite(values.data(), continuation_size(), team())) return;
  fail(WK_ERR_VALUE, "this is no continuation; pass one that wk_get_array gave");
}

void Solver::check_jacobian() const {
  if (workspace().collision->linearisation() == nullptr) {
    fail(
        WK_ERR_CONFLICT,
        "the Jacobian exists on the log grids only; set grid, or take differences of wk_collision");
  }
  // The host has the array, but may never have touched its pages.
  budget_.require(
      8 * std::pow(static_cast<double>(nodes().size()), 2) + static_cast<double>(memory_bytes()),
      concat("the Jacobian of ", nodes().size(), " nodes"), "lower points");
}

bool Solver::finish_step(double *f, double step) {
  if (!workspace().after_step) return false;
  workspace().after_step->apply(f, step / dt_);
  ranks().broadcast(f, nodes().size());  // wisdom may give a rank other plans
  return true;
}

bool Solver::accepted() {
  ++counts_.steps;
  const bool done = settling_ && settling_->arrived();
  if (settling_ && !done) interval_.longest = settling_->longest_step();
  stopped_ = true;
  ranks().together([&] {
    if (!progress_) return;
    const FpScope scope;  // a callback that yields may come back in another task's environment
    if (progress_(state_.time)) {
      fail(WK_STOPPED, "the progress callback stopped the run at time ", state_.time,
           "; call again to go on");
    }
  });
  stopped_ = false;
  check_breakdown(done);
  return !done;
}

void Solver::check_breakdown(bool steady) const {
  if (!model().breakdown) return;
  ranks().together([&] {
    const std::string cause = model().breakdown(state_.f.data(), strengths(), steady);
    if (cause.empty()) return;
    fail(settling_ ? WK_ERR_UNSTEADY : WK_ERR_STEP_SIZE, "the run ends at time ", state_.time,
         " with its last good state, since ", cause);
  });
}

Index Solver::own_bytes() const {
  return integrator_->bytes() + (stage_solver_ && !borrows_ ? stage_solver_->bytes() : 0) +
         forcing_bytes() + bytes_of(state_.f);
}

Index Solver::memory_bytes() const {
  return usage().table_bytes + workspace().bytes() + bytes_of(nodes().omega, nodes().idle) +
         own_bytes();
}

}  // namespace wk

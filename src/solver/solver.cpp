#include "solver/solver.hpp"

#include <cfloat>

#include "support/finite.hpp"
#include "support/fp_env.hpp"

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
  ranks.together([&] { solver = std::make_unique<Solver>(context, std::move(parts)); });
  return solver;
}

Solver::Solver(const Context &context, Discretisation parts)
    : model_(std::make_shared<Model>(std::move(parts.model))),
      collision_(std::move(parts.collision)),
      after_step_(std::move(parts.after_step)),
      team_(context.team),
      ranks_(context.ranks),
      dt_(context.options.real("dt")),
      budget_(context.budget),
      integrator_(make_integrator(context.options, *model_, team_)),
      state_{Field(nodes().size(), 0.0)},
      result_(nodes().size()) {
  set_strengths(model_->strengths(context.options));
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
  const double slack =
      1e-9 * dt_ + 4 * DBL_EPSILON * std::max(std::abs(time), std::abs(state_.time));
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

void Solver::advance(Interval interval) {
  if (interval.start >= interval.end) {  // by rounding at most
    state_.time = interval.end;
    return;
  }
  const bool resumed = continues();
  const Field given = std::exchange(continuation_, {});
  if (resumed) interval.memory = given.data() + kMemory;
  origin_ = settling_ ? settling_->least_moved : interval.start;
  stopped_ = false;
  integrator_->advance(*this, state_, interval);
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
  if (flag && all_finite(values.data(), continuation_size(), team_)) return;
  fail(WK_ERR_VALUE, "this is no continuation; pass one that wk_get_array gave");
}

Forcing Solver::forcing() const {
  const auto data = [](const Field &term) { return term.empty() ? nullptr : term.data(); };
  return {data(forcing_[kSource]), data(forcing_[kDamping])};
}

void Solver::collide(const double *f, double *q) {
  ++counts_.evaluations;
  collision_->evaluate(f, q);
  ranks_.sum(q, nodes().size());
  collision_->complete(q);
}

void Solver::multiply(const double *change, double *result) {
  ++counts_.jacobian_products;
  jacobian().multiply(change, result);
}

void Solver::check_jacobian() const {
  if (collision_->linearisation() == nullptr) {
    fail(
        WK_ERR_CONFLICT,
        "the Jacobian exists on the log grids only; set grid, or take differences of wk_collision");
  }
  // The host has the array, but may never have touched its pages.
  budget_.require(
      8 * std::pow(static_cast<double>(nodes().size()), 2) + static_cast<double>(memory_bytes()),
      concat("the Jacobian of ", nodes().size(), " nodes"), "lower points");
}

void Solver::jacobian(const double *f, double *matrix) {
  jacobian().linearise(f);
  jacobian().assemble({matrix, nodes().size(), nodes().size()});
}

void Solver::derivative(const double *f, double *rate) {
  collide(f, rate);
  if (const double *source = forcing_[kSource].data(); !forcing_[kSource].empty()) {
    team_.elementwise(nodes().size(), [=](Index i) { rate[i] += source[i]; });
  }
  if (const double *damping = forcing_[kDamping].data(); !forcing_[kDamping].empty()) {
    team_.elementwise(nodes().size(), [=](Index i) { rate[i] -= damping[i] * f[i]; });
  }
}

bool Solver::finish_step(double *f, double step) {
  if (!after_step_) return false;
  after_step_->apply(f, step / dt_);
  unify(f);  // wisdom may give a rank other plans
  return true;
}

bool Solver::accepted() {
  ++counts_.steps;
  const bool done = settling_ && settled(*settling_);
  stopped_ = true;
  ranks_.together([&] {
    if (!progress_) return;
    const FpScope scope;  // a callback that yields may come back in another task's environment
    if (progress_(state_.time)) {
      fail(WK_STOPPED, "the progress callback stopped the run at time ", state_.time,
           "; call again to go on");
    }
  });
  stopped_ = false;
  return !done;
}

std::string Solver::warnings() {
  return collision_->doubts(state_.f.data()) + model_->doubts(nodes(), state_.f.data());
}

const Field &Solver::collision(const double *f) {
  collide(f, result_.data());
  return result_;
}

const Field &Solver::linewidth() {
  collision_->linewidth(state_.f.data(), result_.data());
  ranks_.sum(result_.data(), nodes().size());
  return result_;
}

Index Solver::memory_bytes() const {
  const Collision::Usage route = usage();
  return route.table_bytes + route.work_bytes + (after_step_ ? after_step_->bytes() : 0) +
         integrator_->bytes() +
         bytes_of(state_.f, nodes().omega, nodes().idle, result_, forcing_[kSource],
                  forcing_[kDamping]);
}

}  // namespace wk

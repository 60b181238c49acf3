#include "solver/solver.hpp"

#include <cfloat>

#include "collision/conservative/crossings.hpp"
#include "collision/lanes/kernels.hpp"
#include "collision/routes.hpp"

namespace wk {
namespace {

// f, ω, a result, source and damping; a caller's copy and its complex spectrum.
constexpr int kSolverArrays = 5 + 3;

MemoryBudget budget_for(const Settings &settings, const Team &team) {
  const double array = 8 * settings.grid.volume(settings.grid.points() + 2);
  const bool limited = settings.memory_limit > 0;
  return {limited ? settings.memory_limit : available_memory(),
          (kSolverArrays + kIntegratorArrays) * array + Filter::estimate_bytes(settings.grid, team),
          limited};
}

Field tabulate_omega(const Grid &grid, const Dispersion &dispersion) {
  Field omega(grid.size());
  std::vector<double> by_norm2(grid.dim() * grid.half() * grid.half() + 1, -1);
  grid.for_each([&](Index i, Point j) {
    double &known = by_norm2[j.norm2()];
    if (known < 0)
      known = dispersion.omega(grid.spacing() * std::sqrt(static_cast<double>(j.norm2())));
    omega[i] = known;
  });
  return omega;
}

}  // namespace

std::unique_ptr<Solver> Solver::create(const Settings &settings, const Ranks &ranks) {
  std::optional<Problem> problem;
  MemoryBudget budget{};
  ranks.together([&] {
    problem = Problem{settings.grid,
                      settings.medium,
                      settings.mask,
                      settings.s_max,
                      Team(settings.threads),
                      ranks,
                      &choose_kernels(settings.simd.c_str())};
    budget = budget_for(settings, problem->team);
  });
  const Route &route = choose_route(
      settings.conservative ? std::string_view("conservative") : settings.method, *problem, budget);
  std::unique_ptr<Solver> solver;
  ranks.together([&] { solver = std::make_unique<Solver>(settings, *problem, route); });
  solver->collision_->verify(ranks);
  return solver;
}

Solver::Solver(const Settings &settings, const Problem &problem, const Route &route)
    : grid_(settings.grid),
      mask_(settings.mask),
      team_(problem.team),
      ranks_(problem.ranks),
      conservative_(settings.conservative),
      quantum_(settings.medium.c != 0),
      dt_(settings.dt),
      method_(route.name),
      simd_(problem.kernels->name),
      collision_(route.make(problem)),
      fourier_(grid_),
      integrator_(settings.integrator == "rkc"
                      ? make_rkc({settings.rtol, settings.atol, conservative_}, grid_.size(), team_)
                      : make_runge_kutta(settings.integrator, grid_.size(), team_)),
      state_{Field(grid_.size(), 0.0)},
      omega_(tabulate_omega(grid_, settings.medium.dispersion)),
      result_(grid_.size()) {
  if (Filter::acts(settings.filter, mask_)) filter_.emplace(grid_, mask_, settings.filter, team_);
}

bool Solver::collides(Point j) const {
  return conservative_ ? CrossingFinder::active(grid_, j) : mask_.contains(j);
}

Interval Solver::interval_of_steps(Index steps) const {
  if (steps < 0) fail(WK_ERR_VALUE, "steps is ", steps, "; it must be 0 or more");
  const double end = state_.time + static_cast<double>(steps) * dt_;
  if (!std::isfinite(end) || (steps > 0 && end == state_.time)) {
    fail(WK_ERR_VALUE, "time ", state_.time, " cannot advance by ", steps, " steps of ", dt_,
         " in double precision; change dt or time");
  }
  return {end, dt_, steps, 0};
}

Interval Solver::interval_until(double time) const {
  // A time within rounding of a whole number of steps takes just those steps.
  const double slack =
      1e-9 * dt_ + 4 * DBL_EPSILON * std::max(std::abs(time), std::abs(state_.time));
  const double span = time - state_.time;
  if (!std::isfinite(span) || span < -slack) {
    fail(WK_ERR_VALUE, "cannot advance to time ", time,
         "; it must be finite and not before the solver's time, ", state_.time);
  }
  if (integrator_->adaptive()) return {time, dt_, 0, 0};
  const double nearest = std::max(0.0, std::round(span / dt_));
  if (nearest > 1e15) {
    fail(WK_ERR_VALUE, "time ", time, " is ", nearest, " steps of ", dt_, " away; raise dt");
  }
  if (nearest > 0 && std::abs(span - nearest * dt_) <= slack) {
    return {time, dt_, static_cast<Index>(nearest), 0};
  }
  const double whole = std::max(0.0, std::floor(span / dt_));
  return {time, dt_, static_cast<Index>(whole), span - whole * dt_};
}

void Solver::evaluate(const double *f, double *q) {
  ++counts_.evaluations;
  collision_->evaluate(f, q);
  ranks_.sum(q, grid_.size());
}

void Solver::derivative(const double *f, double *rate) {
  evaluate(f, rate);
  if (const double *source = forcing_[kSource].data(); !forcing_[kSource].empty()) {
    team_.elementwise(grid_.size(), [=](Index i) { rate[i] += source[i]; });
  }
  if (const double *damping = forcing_[kDamping].data(); !forcing_[kDamping].empty()) {
    team_.elementwise(grid_.size(), [=](Index i) { rate[i] -= damping[i] * f[i]; });
  }
}

bool Solver::finish_step(double *f, double step) {
  if (filter_) filter_->apply(f, step / dt_);
  return filter_.has_value();
}

void Solver::accepted() {
  ++counts_.steps;
  ranks_.together([&] {
    if (progress_ && progress_(state_.time)) {
      fail(WK_STOPPED, "the progress callback stopped the run at time ", state_.time,
           "; call again to go on");
    }
  });
}

const Field &Solver::collision(const double *f) {
  evaluate(f, result_.data());
  return result_;
}

const Field &Solver::linewidth() {
  collision_->linewidth(state_.f.data(), result_.data());
  ranks_.sum(result_.data(), grid_.size());
  return result_;
}

Index Solver::memory_bytes() const {
  const Collision::Usage route = usage();
  return route.table_bytes + route.work_bytes + (filter_ ? filter_->bytes() : 0) +
         integrator_->bytes() +
         bytes_of(state_.f, omega_, result_, forcing_[kSource], forcing_[kDamping]);
}

}  // namespace wk

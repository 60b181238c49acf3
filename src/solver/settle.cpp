// Advancing to a steady state.
#include <cfloat>

#include "solver/solver.hpp"

namespace wk {
namespace {

// How long to wait for a smaller residual: in steps, and as a growth of the time spent.
constexpr Index kAdaptivePatience = 2000;
constexpr Index kFixedPatience = 200000;
constexpr Index kRoundOffPatience = 100;
constexpr double kTimePatience = 1e12;

// Nodes with little energy hardly count in the sums. Without forcing they get this many more steps
// to come to rest too.
constexpr Index kMostPolishing = 20;

}  // namespace

// Both sums are in energy per unit time. Without forcing, the net Q is all that is left of the
// rate, so there the collisions count by what each node sends out: its energy times its linewidth.
Solver::Balance Solver::balance() {
  const Nodes &all = nodes();
  const Forcing terms = forcing();
  const Field &f = state_.f;
  const Field &q = collision(f.data());
  Balance sums{};
  double forced = 0;
  for (Index i = 0; i < all.size(); ++i) {
    const double source = terms.source != nullptr ? terms.source[i] : 0;
    const double loss = terms.damping != nullptr ? terms.damping[i] * f[i] : 0;
    const double weight = all.volume(i) * all.omega[i];
    // What follows a step is no rate, so there the last step's change is measured.
    const double rate =
        before_.empty() ? q[i] + source - loss : (f[i] - before_[i]) / (state_.time - time_before_);
    sums.rate += weight * std::abs(rate);
    sums.moved += weight * std::abs(q[i]);
    forced += weight * (std::abs(source) + std::abs(loss));
    sums.power += weight * source;
    sums.dissipation += weight * loss;
  }
  sums.moved += forced;
  if (ranks_.any(forced > 0)) return sums;
  const Field net = q;
  const Field &width = linewidth();
  const double floor = 1e-6 * *std::max_element(f.begin(), f.end());
  for (Index i = 0; i < all.size(); ++i) {
    sums.moved += all.volume(i) * all.omega[i] * std::abs(width[i] * f[i]);
    if (net[i] != 0)
      sums.worst = std::max(sums.worst, std::abs(net[i] / width[i]) / (std::abs(f[i]) + floor));
  }
  return sums;
}

double Solver::residual_of(const Balance &sums, double least_moved) const {
  const double ratio = sums.rate == 0 ? 0 : sums.rate / std::max(sums.moved, least_moved);
  return ranks_.max(std::isnan(ratio) ? HUGE_VAL : ratio);
}

double Solver::residual() { return settling_ ? settling_->residual : residual_of(balance(), 0); }

void Solver::settle(double tolerance) {
  const bool resumed = continues();
  const Balance first = balance();
  const Field &damping = forcing_[kDamping];
  const bool drained =
      std::any_of(damping.begin(), damping.end(), [](double rate) { return rate > 0; });
  if (!drained && !after_step_ && ranks_.any(std::abs(first.power) > 1e-12 * first.moved)) {
    fail(WK_ERR_UNSTEADY, "there is no steady state: the source injects a power of ", first.power,
         " and no damping takes it out; set damping, or use wk_advance");
  }
  // With no source, damping may take f to 0, and all that moves with it. The start then sets the
  // scale.
  const double least_moved = resumed                       ? continuation_[kOrigin]
                             : first.power == 0 && drained ? first.moved
                                                           : 0;
  const double residual = residual_of(first, least_moved);
  if (residual < tolerance && !resumed && !(after_step_ && first.moved > 0)) return;

  struct Scope {
    ~Scope() {
      solver.settling_.reset();
      solver.before_ = {};
    }
    Solver &solver;
  } const scope{*this};
  settling_ = Settling{tolerance, least_moved, residual, residual, state_.time, counts_.steps};
  if (after_step_) before_ = state_.f;
  time_before_ = state_.time;
  advance({state_.time, HUGE_VAL, dt_, INT64_MAX - 1, 0});
}

// Under weak forcing, Q is a small difference of what the nodes exchange.
bool Solver::at_round_off(const Balance &sums) {
  const Field &width = linewidth();
  double exchanged = 0;
  for (Index i = 0; i < nodes().size(); ++i)
    exchanged += nodes().volume(i) * nodes().omega[i] * std::abs(width[i] * state_.f[i]);
  return ranks_.any(sums.rate < 1e-11 * exchanged &&
                    std::abs(sums.dissipation - sums.power) < 1e-6 * sums.power);
}

bool Solver::settled(Settling &run) {
  const Balance sums = balance();
  run.residual = residual_of(sums, run.least_moved);
  if (!before_.empty()) before_ = state_.f;
  time_before_ = state_.time;
  if (run.residual < run.tolerance) {
    return !ranks_.any(sums.worst > std::max(run.tolerance / 100, 1e-13)) ||
           ++run.polishing > kMostPolishing;
  }
  const Index steps = counts_.steps - run.first_step;
  const double spent = state_.time - run.start;
  if (run.residual < 0.99 * run.best || steps == 1) {
    run.best = run.residual;
    run.steps_to_best = steps;
    run.time_to_best = spent;
  }
  if (steps > run.steps_to_best && (steps - run.steps_to_best) % kRoundOffPatience == 0 &&
      integrator_->adaptive() && at_round_off(sums)) {
    fail(WK_ERR_UNSTEADY,
         "f is steady to round-off, and the damping takes out what the source puts in, but the "
         "residual stays above ",
         rounded(run.best), "; use this state, or raise the tolerance");
  }
  const Index patience = integrator_->adaptive() ? kAdaptivePatience : kFixedPatience;
  if (steps < 3 * run.steps_to_best + patience &&
      spent < kTimePatience * (run.time_to_best + std::abs(run.start)))
    return false;
  fail(WK_ERR_UNSTEADY, "no steady state was found by time ", state_.time,
       ": the residual stays above ", rounded(run.best),
       run.best < 1e-6 ? ", which may be round-off; raise the tolerance"
                       : "; check that the damping is where the energy goes, or use wk_advance");
}

}  // namespace wk

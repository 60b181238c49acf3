#include "solver/settling.hpp"

namespace wk {
namespace {

// How long to wait for a smaller residual: in steps, and as a growth of the time spent.
constexpr Index kAdaptivePatience = 2000;
constexpr Index kFixedPatience = 200000;
constexpr Index kShortPatience = 100;
constexpr double kTimePatience = 1e12;

constexpr double kRoundOff = 1e-12;

// Without forcing, Newton's method ends within a few steps of this residual, if it ends at all.
constexpr double kNearlySteady = 1e-4;
constexpr Index kCreepPatience = 200;

// Nodes with little energy hardly count in the sums. Near an equilibrium they get this many more
// steps to come to rest too.
constexpr Index kMostPolishing = 20;

// Damping alone takes f to 0, but often only as 1/t. Once the nodes that are dying
// hold this share of the starting energy, the limit is tried.
constexpr double kDrained = 1e-4;
// A node is dying if at its present rate it would be empty within this many times the time.
constexpr double kDying = 100;

// The growth that one implicit step may span, in e-foldings.
constexpr double kMostGrowth = 0.5;

}  // namespace

Settling::Settling(Equation &equation, State &state, const Integrator &integrator, double tolerance,
                   const double *scale)
    : equation_(equation),
      state_(state),
      integrator_(integrator),
      tolerance_(tolerance),
      start_(state.time),
      time_before_(state.time) {
  if (equation.forcing_varies()) {
    fail(WK_ERR_CONFLICT, "there is no steady state under forcing that changes in time; use ",
         "wk_advance, or remove the callback with wk_set_forcing(solver, NULL, NULL)");
  }
  const Field &damping = equation.term(Equation::kDamping);
  grows_ = std::any_of(damping.begin(), damping.end(), [](double rate) { return rate < 0; });
  const Balance first = balance_of(equation, state.f, state.time);
  check_outlet(first);
  best_ = residual_ = first.residual;
  const bool filtered = equation.workspace().after_step != nullptr;
  needed_ = residual_ >= tolerance || scale != nullptr || (filtered && first.moved > 0);
  if (!needed_) return;
  if (filtered) before_ = state.f;
  drains_ = can_drain();
  first_rate_ = first.rate;
  scale_ = scale != nullptr ? *scale : drains_ ? energy_in(state.f) : 0;
}

void Settling::check_outlet(const Balance &sums) const {
  const Field &damping = equation_.term(Equation::kDamping);
  if (equation_.workspace().after_step ||
      std::any_of(damping.begin(), damping.end(), [](double rate) { return rate > 0; }))
    return;
  const Ranks &ranks = equation_.ranks();
  const bool powered = ranks.any(std::abs(sums.power) > kRoundOff * sums.moved);
  if (grows_ ? !(powered && sums.power > 0)
             : !powered && !ranks.any(sums.imbalance.share > kRoundOff))
    return;
  const bool other = !powered && sums.imbalance.name != "energy";
  fail(WK_ERR_UNSTEADY, "there is no steady state: the source injects ",
       other ? sums.imbalance.name + " at a rate of " : "a power of ",
       other ? sums.imbalance.injected : sums.power,
       " and no damping takes it out; set damping, or use wk_advance");
}

// f = 0 attracts unless some node grows there faster than it decays by itself.
bool Settling::can_drain() {
  const Field &source = equation_.term(Equation::kSource);
  const Field &damping = equation_.term(Equation::kDamping);
  if (std::none_of(damping.begin(), damping.end(), [](double rate) { return rate > 0; }) ||
      std::any_of(source.begin(), source.end(), [](double s) { return s != 0; }))
    return false;
  if (!grows_) return true;
  const Field &width = equation_.linewidth(Field(damping.size(), 0.0).data());
  return std::equal(damping.begin(), damping.end(), width.begin(),
                    [](double rate, double own) { return rate >= 0 || rate + own > 0; });
}

double Settling::energy_in(const Field &f) const {
  const Nodes &nodes = equation_.nodes();
  double sum = 0;
  for (Index i = 0; i < nodes.size(); ++i) sum += nodes.volume(i) * nodes.omega[i] * std::abs(f[i]);
  return sum;
}

double Settling::longest_step() {
  if (!grows_ || !integrator_.implicit()) return HUGE_VAL;
  const Nodes &nodes = equation_.nodes();
  const Field &damping = equation_.term(Equation::kDamping);
  const Field &width = equation_.linewidth(state_.f.data());
  double fastest = 0;
  double energy = 0;
  double gain = 0;
  for (Index i = 0; i < nodes.size(); ++i) {
    const double own = nodes.volume(i) * nodes.omega[i] * std::max(state_.f[i], 0.0);
    if (own > 0) fastest = std::max(fastest, -damping[i] - std::max(width[i], 0.0));
    energy += own;
    gain -= damping[i] * own;
  }
  return kMostGrowth / equation_.ranks().max(gain > 0 ? std::max(fastest, gain / energy) : fastest);
}

bool Settling::accepts(const Balance &sums) {
  residual_ = sums.residual;
  if (!(residual_ < tolerance_)) return false;
  return !equation_.ranks().any(sums.worst > std::max(tolerance_ / 100, 1e-13)) ||
         ++polishing_ > kMostPolishing;
}

// Empties the damped and the dying nodes, if they hold little and the rest is then steady.
bool Settling::try_drained() {
  const Field &damping = equation_.term(Equation::kDamping);
  const Field &f = state_.f;
  const Field &q = equation_.collision(f.data());
  Field limit = f;
  for (size_t i = 0; i < f.size(); ++i) {
    if (damping[i] != 0 || kDying * std::abs(q[i] * state_.time) >= std::abs(f[i])) limit[i] = 0;
  }
  if (equation_.ranks().any(energy_in(f) - energy_in(limit) > kDrained * scale_)) return false;
  const double residual = residual_;
  if (accepts(balance_of(equation_, limit, state_.time))) {
    state_.f = limit;
    return true;
  }
  residual_ = residual;
  return false;
}

bool Settling::arrived() {
  ++steps_;
  for (size_t i = 0; i < before_.size(); ++i)
    before_[i] = (state_.f[i] - before_[i]) / (state_.time - time_before_);
  const Balance sums =
      balance_of(equation_, state_.f, state_.time, before_.empty() ? nullptr : before_.data());
  if (!before_.empty()) before_ = state_.f;
  time_before_ = state_.time;
  if (accepts(sums)) return true;
  double progress = sums.residual;
  if (drains_ && scale_ > 0) {
    if (try_drained()) return true;
    progress = std::min(progress, sums.rate / first_rate_);
  }
  if (residual_ >= tolerance_) check_hope(sums, progress);
  return false;
}

void Settling::check_hope(const Balance &sums, double progress) {
  const double spent = state_.time - start_;
  if (progress < 0.99 * best_ || steps_ == 1) {
    best_ = progress;
    steps_to_best_ = steps_;
    time_to_best_ = spent;
  }
  const Index waited = steps_ - steps_to_best_;
  // Under weak forcing, Q is a small difference of what the nodes exchange.
  if (waited > 0 && waited % kShortPatience == 0 && integrator_.adaptive()) {
    const double exchanged =
        exchange_of(equation_.nodes(), equation_.linewidth(state_.f.data()), state_.f);
    if (equation_.ranks().any(sums.forced && sums.rate < 1e-11 * exchanged &&
                              sums.imbalance.share < 1e-6)) {
      fail(WK_ERR_UNSTEADY,
           "f is steady to round-off, and the damping takes out what the source puts in, but the "
           "residual stays above ",
           rounded(best_), "; use this state, or raise the tolerance");
    }
  }
  if (integrator_.implicit() && !sums.forced && best_ < kNearlySteady &&
      ++creeping_ > kCreepPatience) {
    fail(WK_ERR_UNSTEADY, "no steady state was found by time ", state_.time,
         ": f is near equilibrium, with its invariants kept, but the residual is ",
         rounded(residual_),
         best_ < kRoundOff ? ", which is round-off"
                           : ", since the grid holds no such state exactly and f creeps",
         "; raise the tolerance, or use wk_advance");
  }
  const Index patience = integrator_.adaptive() ? kAdaptivePatience : kFixedPatience;
  const bool endless = waited > kShortPatience && spent > kTimePatience * time_to_best_ &&
                       spent > kTimePatience * std::abs(start_);
  if (steps_ < 3 * steps_to_best_ + patience && !endless) return;
  fail(WK_ERR_UNSTEADY, "no steady state was found by time ", state_.time,
       ": the residual stays above ", rounded(best_),
       best_ < 1e-6 ? ", which may be round-off; raise the tolerance"
                    : "; check that the damping is where the energy goes, or use wk_advance");
}

}  // namespace wk

#include "time/implicit_step.hpp"

#include <cfloat>
#include <cmath>

#include "time/linear/stage_solver.hpp"

namespace wk {
namespace {

// RODAS3 of Sandu, Verwer, Blom, Spee, Carmichael and Potra, which is L-stable:
// (1/(γh) - J) k_i = F(f + Σ a_ij k_j) + Σ c_ij k_j / h + h γ_i ∂F/∂t. The first two stages lie at
// the step's start, and the others at its end. The last row of a gives the result, and the last k
// is its error.
constexpr double kGamma = 0.5;
constexpr double kA[5][4] = {{}, {}, {2}, {2, 0, 1}, {2, 0, 1, 1}};
constexpr double kC[4][4] = {{}, {4}, {1, -1}, {1, -1, -8.0 / 3}};
constexpr double kTrend[4] = {0.5, 1.5, 0, 0};

// How far an iterative solve must reduce its residual.
constexpr double kStageAccuracy = 1e-5;
constexpr double kNewtonAccuracy = 1e-4;
constexpr double kCheckAccuracy = 0.03;

constexpr double kContraction = 0.6;

}  // namespace

ImplicitStep::ImplicitStep(const Tolerance &tolerance, const Model &model)
    : tolerance_(tolerance),
      model_(model),
      size_(model.nodes->size()),
      next_(size_),
      scale_(size_) {
  stages_.fill(Field(size_, 0.0));
}

void ImplicitStep::start(const Attempt &attempt, Kind kind) {
  attempt_ = attempt;
  kind_ = kind;
  f_ = attempt.state->f.data();
  shift_ = 1 / ((kind == kAccurate ? kGamma : 1) * attempt.h);
  then(&ImplicitStep::begin);
}

bool ImplicitStep::begin() {
  choose_projection();
  return then(&ImplicitStep::factor, attempt_.system->request_jacobian(f_));
}

void ImplicitStep::choose_projection() {
  std::vector<Invariant> others = model_.invariants_with(attempt_.system->strengths());
  others.erase(others.begin());
  if (others.size() == kept_) return;
  projection_.reset();
  kept_ = 0;
  if (others.empty()) return;
  defect_ = response_ = mend_ = Field(size_, 0.0);
  projection_.emplace(*model_.nodes, others, Team(1, false));
  kept_ = others.size();
}

// An empty f has no scale but what the source adds over the step.
bool ImplicitStep::factor() {
  System &system = *attempt_.system;
  const bool empty = std::all_of(f_, f_ + size_, [](double f) { return f == 0; });
  const double *source = empty ? system.forcing(attempt_.end).source : nullptr;
  for (Index i = 0; i < size_; ++i) {
    next_[i] = source != nullptr
                   ? attempt_.h * std::max(std::abs(source[i]), std::abs((*attempt_.slope)[i]))
                   : 0;
  }
  tolerance_.row_scales(f_, next_.data(), scale_.data());
  measure_trend();
  system.stage_solver().factor(system.forcing(attempt_.state->time).damping, shift_, scale_.data());
  stage_ = 0;
  return then(kind_ == kAccurate ? &ImplicitStep::begin_stage : &ImplicitStep::relax);
}

// By differences of second order within the step, which keeps the method's third.
void ImplicitStep::measure_trend() {
  System &system = *attempt_.system;
  trend_.assign(system.forcing_varies() ? size_ : 0, 0.0);
  const double time = attempt_.state->time;
  const double near = (time + attempt_.h / 512) - time;
  const double far = (time + 2 * near) - time;
  if (trend_.empty() || !(near > 0 && far > near)) return;
  const double weights[2] = {far / near / (far - near), -near / far / (far - near)};
  Field &start = next_;
  for (int point = 0; point < 3; ++point) {
    const Forcing forcing = system.forcing(time + (point == 0 ? 0 : point == 1 ? near : far));
    for (Index i = 0; i < size_; ++i) {
      const double rate = forcing.source_at(i) - forcing.damping_at(i) * f_[i];
      if (point == 0) start[i] = rate;
      if (point > 0) trend_[i] += weights[point - 1] * (rate - start[i]);
    }
  }
}

// Collisions keep the energy, so that of a solution of (shift + damping - dQ/df) change = Q + known
// is known exactly, and likewise its other invariants. Round-off in Q, times a long step, would
// otherwise let them drift, as would an iterative solve. Q is taken at next_.
template <class Drive>
void ImplicitStep::fix_invariants(const Drive &known, Field &change) {
  const double *damping = attempt_.system->stage_solver().damping();
  const auto defect = [&](Index i) { return known(i) - (shift_ + damping[i]) * change[i]; };
  const auto weight = [&](Index i) { return std::max(0.0, next_[i]) + std::max(0.0, change[i]); };
  const auto rate = [&](Index i) { return shift_ + std::max(0.0, damping[i]); };
  // Where damping outruns the step it corrects the energy by itself, and this does little.
  const double amount = tolerance_.energy_of(defect) /
                        tolerance_.energy_of([&](Index i) { return weight(i) * rate(i); });
  if (!std::isfinite(amount)) return;
  for (Index i = 0; i < size_; ++i) change[i] += amount * weight(i);
  if (!projection_) return;

  const Field &unit_energy = tolerance_.unit_energy;
  for (Index i = 0; i < size_; ++i) {
    defect_[i] = unit_energy[i] * defect(i);
    response_[i] = model_.nodes->omega[i] * weight(i) * rate(i);
    mend_[i] = 0;
  }
  projection_->apply(response_.data(), defect_.data(), mend_.data());
  for (Index i = 0; i < size_; ++i) change[i] -= mend_[i] / (unit_energy[i] * rate(i));
}

void ImplicitStep::combine(int row) {
  for (Index i = 0; i < size_; ++i) {
    double change = 0;
    for (int j = 0; j < row; ++j) change += kA[row][j] * stages_[j][i];
    next_[i] = f_[i] + change;
  }
}

bool ImplicitStep::begin_stage() {
  combine(stage_);
  if (stage_ == kStages) return then(&ImplicitStep::judge);
  if (stage_ < 2) stages_[stage_] = *attempt_.slope;
  return then(&ImplicitStep::solve_stage,
              stage_ < 2 || attempt_.system->request_derivative(attempt_.end, next_.data(),
                                                                stages_[stage_].data(), true));
}

bool ImplicitStep::solve_stage() {
  System &system = *attempt_.system;
  Field &k = stages_[stage_];
  const auto drive = [&, stage = stage_, h = attempt_.h, per_h = 1 / attempt_.h](Index i) {
    double sum = 0;
    for (int j = 0; j < stage; ++j) sum += kC[stage][j] * stages_[j][i];
    return sum * per_h + (trend_.empty() ? 0 : h * kTrend[stage] * trend_[i]);
  };
  for (Index i = 0; i < size_; ++i) k[i] += drive(i);
  const double accuracy = std::clamp(tolerance_.rtol, kStageAccuracy / 1e4, kStageAccuracy);
  if (!system.stage_solver().solve(system, k.data(), accuracy)) return end(HUGE_VAL);
  const Forcing forcing = system.forcing(stage_ < 2 ? attempt_.state->time : attempt_.end);
  fix_invariants(
      [&](Index i) { return forcing.source_at(i) - forcing.damping_at(i) * next_[i] + drive(i); },
      k);
  system.unify(k.data());
  ++stage_;
  return then(&ImplicitStep::begin_stage);
}

bool ImplicitStep::judge() {
  tolerance_.whole(f_, f_, next_.data(), scale_.data());
  double sum = 0;
  for (Index i = 0; i < size_; ++i) {
    const double error = stages_.back()[i] / scale_[i];
    sum += std::isfinite(next_[i]) ? error * error : HUGE_VAL;
  }
  return end(std::sqrt(sum / static_cast<double>(size_)));
}

// Q has kinks where a node nears its floor, and a linear step would shoot far past them. So a node
// may lose nine tenths of its height above the floor, and may sink below the floor only slowly.
void ImplicitStep::hold_above_floor(Field &change) const {
  const double energy = tolerance_.energy_of([&](Index i) { return std::abs(f_[i] + change[i]); });
  double peak = 0;
  for (Index i = 0; i < size_; ++i) peak = std::max(peak, f_[i] + change[i]);
  for (Index i = 0; i < size_; ++i) {
    const double floor = tolerance_.control.floor.depth(energy / tolerance_.unit_energy[i], peak);
    const double height = f_[i] + floor;
    change[i] = std::max(change[i], (height > 0 ? -0.9 * height : height) - 0.02 * floor);
  }
}

// One Newton iteration of the backward Euler step. The figure is the size of a second iteration
// over that of the first, in energy: it asks that the step be nearly linear, and not that it be
// accurate.
bool ImplicitStep::relax() {
  System &system = *attempt_.system;
  Field &change = stages_[0] = *attempt_.slope;
  if (!system.stage_solver().solve(system, change.data(), kNewtonAccuracy)) return end(HUGE_VAL);
  hold_above_floor(change);
  combine(0);
  const Forcing forcing = system.forcing(attempt_.end);
  fix_invariants([&](Index i) { return forcing.source_at(i) - forcing.damping_at(i) * f_[i]; },
                 change);
  system.unify(change.data());
  for (Index i = 0; i < size_; ++i) next_[i] += change[i];
  return then(&ImplicitStep::check_relaxation,
              system.request_derivative(attempt_.end, next_.data(), stages_[1].data(), true));
}

bool ImplicitStep::check_relaxation() {
  System &system = *attempt_.system;
  const Field &change = stages_[0];
  Field &second = stages_[1];
  for (Index i = 0; i < size_; ++i) second[i] -= shift_ * change[i];
  if (!system.stage_solver().solve(system, second.data(), kCheckAccuracy)) return end(HUGE_VAL);
  const Forcing forcing = system.forcing(attempt_.end);
  fix_invariants(
      [&](Index i) {
        return forcing.source_at(i) - forcing.damping_at(i) * next_[i] - shift_ * change[i];
      },
      second);
  const double noise = 1e-13 * tolerance_.size_of(attempt_.state->f) + DBL_MIN;
  return end(tolerance_.size_of(second) / (tolerance_.size_of(change) + noise) / kContraction);
}

bool ImplicitStep::end(double figure) {
  figure_ = attempt_.system->agree(std::isnan(figure) ? HUGE_VAL : figure);
  return true;
}

}  // namespace wk

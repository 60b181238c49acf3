#include "time/implicit_step.hpp"

#include <cfloat>
#include <cmath>

#include "support/error.hpp"
#include "support/finite.hpp"

namespace wk {
namespace {

// RODAS3 of Sandu, Verwer, Blom, Spee, Carmichael and Potra, which is L-stable:
// (1/(γh) - J) k_i = F(f + Σ a_ij k_j) + Σ c_ij k_j / h. The last row of a gives the result, and
// the last k is its error.
constexpr double kGamma = 0.5;
constexpr double kA[5][4] = {{}, {}, {2}, {2, 0, 1}, {2, 0, 1, 1}};
constexpr double kC[4][4] = {{}, {4}, {1, -1}, {1, -1, -8.0 / 3}};

// How far an iterative solve must reduce its residual.
constexpr double kStageAccuracy = 1e-5;
constexpr double kNewtonAccuracy = 1e-4;
constexpr double kCheckAccuracy = 0.03;

constexpr double kContraction = 0.6;

double at_or_zero(const double *values, Index i) { return values != nullptr ? values[i] : 0; }

}  // namespace

ImplicitStep::ImplicitStep(Tolerance tolerance, const Model &model, const Team &team)
    : tolerance_(tolerance),
      nodes_(*model.nodes),
      team_(team),
      size_(nodes_.size()),
      solver_(size_, static_cast<Index>(nodes_.axes[0].size()), model.simd, team),
      unit_energy_(size_),
      slope_(size_),
      next_(size_),
      scale_(size_) {
  stages_.fill(Field(size_, 0.0));
  for (Index i = 0; i < size_; ++i) unit_energy_[i] = nodes_.volume(i) * nodes_.omega[i];
  if (model.invariants.size() < 2) return;
  projection_.emplace(nodes_, std::vector(model.invariants.begin() + 1, model.invariants.end()));
  defect_ = response_ = mend_ = Field(size_);
}

template <class Term>
double ImplicitStep::energy_of(const Term &term) const {
  double sum = 0;
  for (Index i = 0; i < size_; ++i) sum += unit_energy_[i] * term(i);
  return sum;
}

double ImplicitStep::size_of(const Field &f) const {
  return energy_of([&](Index i) { return std::abs(f[i]); });
}

void ImplicitStep::linearise(System &system, const State &state) {
  f_ = state.f.data();
  energy_ = size_of(state.f);
  system.derivative(f_, slope_.data());
  if (system.agree(all_finite(slope_.data(), size_, team_) ? 0 : 1) > 0) {
    fail(WK_ERR_DIVERGED, "df/dt overflows at time ", state.time, "; scale down f or strength");
  }
  system.jacobian().linearise(f_);
}

// A hundredth of the time in which the energy is rearranged. From f = 0 that is the time at which
// collisions and damping catch up with the source.
double ImplicitStep::first_length(System &system, double otherwise) {
  const double rate = size_of(slope_);
  if (system.agree(rate) == 0) return otherwise;
  if (system.agree(energy_) > 0) return system.agree(std::max(DBL_MIN, 0.01 * energy_ / rate));
  double time =
      1 / std::abs(*std::max_element(slope_.begin(), slope_.end(),
                                     [](double a, double b) { return std::abs(a) < std::abs(b); }));
  for (int round = 0; round < 8; ++round) {
    for (Index i = 0; i < size_; ++i) next_[i] = time * slope_[i];
    system.derivative(next_.data(), scale_.data());
    const double response = energy_of([&](Index i) { return std::abs(scale_[i] - slope_[i]); });
    time *= std::clamp(std::sqrt(rate / response), 1e-20, 1e4);
  }
  return system.agree(std::isnormal(time) ? 0.01 * time : otherwise);
}

// To the error allowed at each node, for a step from f to next_.
void ImplicitStep::set_scale() {
  tolerance_.absolute(nodes_, f_, next_.data(), scale_.data());
  for (Index i = 0; i < size_; ++i) {
    scale_[i] += tolerance_.rtol * std::max(std::abs(f_[i]), std::abs(next_[i]));
    if (scale_[i] < 1e-280) scale_[i] = 1e-280;
  }
}

// An empty f has no scale but what the source adds over the step.
void ImplicitStep::prepare(System &system, double h, double shift) {
  for (Index i = 0; i < size_; ++i) next_[i] = energy_ == 0 ? h * slope_[i] : 0;
  set_scale();
  solver_.prepare(system, shift, scale_.data());
}

// Collisions keep the energy, so that of a solution of (shift - J) change = F(at) + drive is known
// exactly, and likewise its other invariants. Round-off in Q, times a long step, would otherwise
// let them drift, as would an iterative solve.
template <class Drive>
void ImplicitStep::fix_invariants(Forcing forcing, double shift, const double *at,
                                  const Drive &drive, Field &change) {
  const auto defect = [&](Index i) {
    return at_or_zero(forcing.source, i) - at_or_zero(forcing.damping, i) * (at[i] + change[i]) +
           drive(i) - shift * change[i];
  };
  const auto weight = [&](Index i) { return std::max(0.0, at[i]) + std::max(0.0, change[i]); };
  const auto rate = [&](Index i) { return shift + std::max(0.0, at_or_zero(forcing.damping, i)); };
  // Where damping outruns the step it corrects the energy by itself, and this does little.
  const double amount = energy_of(defect) / energy_of([&](Index i) { return weight(i) * rate(i); });
  if (!std::isfinite(amount)) return;
  for (Index i = 0; i < size_; ++i) change[i] += amount * weight(i);
  if (!projection_) return;

  for (Index i = 0; i < size_; ++i) {
    defect_[i] = unit_energy_[i] * defect(i);
    response_[i] = nodes_.omega[i] * weight(i) * rate(i);
    mend_[i] = 0;
  }
  projection_->apply(response_.data(), defect_.data(), mend_.data());
  for (Index i = 0; i < size_; ++i) change[i] -= mend_[i] / (unit_energy_[i] * rate(i));
}

void ImplicitStep::combine(int row) {
  for (Index i = 0; i < size_; ++i) {
    double change = 0;
    for (int j = 0; j < row; ++j) change += kA[row][j] * stages_[j][i];
    next_[i] = f_[i] + change;
  }
}

double ImplicitStep::rodas3(System &system, double h) {
  const double shift = 1 / (kGamma * h);
  prepare(system, h, shift);
  for (int stage = 0; stage < kStages; ++stage) {
    Field &k = stages_[stage];
    combine(stage);
    if (stage < 2) {
      k = slope_;
    } else {
      system.derivative(next_.data(), k.data());
    }
    const auto drive = [&](Index i) {
      double sum = 0;
      for (int j = 0; j < stage; ++j) sum += kC[stage][j] * stages_[j][i];
      return sum / h;
    };
    for (Index i = 0; i < size_; ++i) k[i] += drive(i);
    if (!solver_.solve(system, k.data(), kStageAccuracy)) return HUGE_VAL;
    fix_invariants(system.forcing(), shift, next_.data(), drive, k);
    system.unify(k.data());
  }
  combine(kStages);
  set_scale();
  double sum = 0;
  for (Index i = 0; i < size_; ++i) sum += std::pow(stages_.back()[i] / scale_[i], 2);
  const bool finite = std::isfinite(sum) && all_finite(next_.data(), size_, team_);
  return system.agree(finite ? std::sqrt(sum / static_cast<double>(size_)) : HUGE_VAL);
}

// Q has kinks where a node nears its floor, and a linear step would shoot far past them. So a node
// may lose nine tenths of its height above the floor, and may sink below the floor only slowly.
void ImplicitStep::hold_above_floor(Field &change) const {
  const double energy = energy_of([&](Index i) { return std::abs(f_[i] + change[i]); });
  double peak = 0;
  for (Index i = 0; i < size_; ++i) peak = std::max(peak, f_[i] + change[i]);
  for (Index i = 0; i < size_; ++i) {
    const double floor = tolerance_.control.floor.depth(energy / unit_energy_[i], peak);
    const double height = f_[i] + floor;
    change[i] = std::max(change[i], (height > 0 ? -0.9 * height : height) - 0.02 * floor);
  }
}

// One Newton iteration of the backward Euler step. The figure is the size of a second iteration
// over that of the first, in energy: it asks that the step be nearly linear, and not that it be
// accurate.
double ImplicitStep::relax(System &system, double h) {
  prepare(system, h, 1 / h);
  Field &change = stages_[0] = slope_;
  if (!solver_.solve(system, change.data(), kNewtonAccuracy)) return HUGE_VAL;
  hold_above_floor(change);
  fix_invariants(
      system.forcing(), 1 / h, f_, [](Index) { return 0.0; }, change);
  system.unify(change.data());
  for (Index i = 0; i < size_; ++i) next_[i] = f_[i] + change[i];

  Field &second = stages_[1];
  system.derivative(next_.data(), second.data());
  for (Index i = 0; i < size_; ++i) second[i] -= change[i] / h;
  if (!solver_.solve(system, second.data(), kCheckAccuracy)) return HUGE_VAL;
  fix_invariants(
      system.forcing(), 1 / h, next_.data(), [&](Index i) { return -change[i] / h; }, second);
  const double ratio = size_of(second) / (size_of(change) + 1e-13 * energy_ + DBL_MIN);
  return system.agree(std::isfinite(ratio) ? ratio / kContraction : HUGE_VAL);
}

}  // namespace wk

#include "time/tolerance.hpp"

namespace wk {
namespace {

constexpr double kLeastScale = 1e-280;  // leaves room to divide by it

// An empty node may fill as a high power of the time, whose relative error no step reduces.
constexpr double kLeastForEmpty = 1e-30;

// Rows are scaled by the tolerance, but as if atol were at least this share of rtol. A row scaled
// by far less than its own change would win every pivot, and drown the others in its round-off.
constexpr double kLeastAtolShare = 1e-3;

}  // namespace

Tolerance::Tolerance(double relative, double absolute, const Model &model)
    : rtol(relative), atol(absolute), nodes(*model.nodes), control(model.control) {
  if (!control.by_energy) return;
  unit_energy = per_energy_ = nodes.omega;
  for (Index i = 0; i < nodes.size(); ++i) per_energy_[i] = 1 / (unit_energy[i] *= nodes.volume(i));
}

void Tolerance::find_growth(const double *damping, const double *f, const double *slope) {
  growing_.clear();
  for (Index i = 0; damping != nullptr && i < nodes.size(); ++i) {
    if (damping[i] < 0 && f[i] >= 0 && slope[i] > -damping[i] * f[i] / 2) growing_.push_back(i);
  }
}

void Tolerance::share_of_fullest(double share, const double *a, const double *b,
                                 double *result) const {
  const Index size = nodes.size();
  double peak = 0;
  double fullest = 0;
  for (Index i = 0; i < size; ++i) {
    const double own = nodes.idle[i] != 0 ? 0 : std::max(std::abs(a[i]), std::abs(b[i]));
    peak = std::max(peak, own);
    if (control.by_energy) fullest = std::max(fullest, own * unit_energy[i]);
  }
  if (!control.by_energy) {
    std::fill_n(result, size, share * peak);
    return;
  }
  for (Index i = 0; i < size; ++i) result[i] = share * std::min(peak, fullest * per_energy_[i]);
}

void Tolerance::absolute(const double *f, const double *a, const double *b, double *result) const {
  share_of_fullest(atol, a, b, result);
  for (Index i = 0; atol < kLeastForEmpty && i < nodes.size(); ++i) {
    if (f[i] == 0) result[i] = result[i] / atol * kLeastForEmpty;
  }
  for (const Index i : growing_) result[i] = 0;
}

void Tolerance::add_relative(const double *a, const double *b, double *result) const {
  for (Index i = 0, size = nodes.size(); i < size; ++i)
    result[i] = std::max(result[i] + rtol * std::max(std::abs(a[i]), std::abs(b[i])), kLeastScale);
}

void Tolerance::row_scales(const double *f, const double *next, double *result) const {
  share_of_fullest(std::max(atol, kLeastAtolShare * rtol), f, next, result);
  add_relative(f, next, result);
}

}  // namespace wk

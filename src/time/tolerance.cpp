#include "time/tolerance.hpp"

namespace wk {
namespace {

constexpr double kLeastScale = 1e-280;  // leaves room to divide by it

}  // namespace

Tolerance::Tolerance(double relative, double absolute, const Model &model)
    : rtol(relative), atol(absolute), nodes(*model.nodes), control(model.control) {
  if (!control.by_energy) return;
  unit_energy = per_energy_ = nodes.omega;
  for (Index i = 0; i < nodes.size(); ++i) per_energy_[i] = 1 / (unit_energy[i] *= nodes.volume(i));
}

void Tolerance::absolute(double share, const double *f, const double *next, double *result) const {
  const Index size = nodes.size();
  double peak = 0;
  double fullest = 0;
  for (Index i = 0; i < size; ++i) {
    const double own = nodes.idle[i] != 0 ? 0 : std::max(std::abs(f[i]), std::abs(next[i]));
    peak = std::max(peak, own);
    if (control.by_energy) fullest = std::max(fullest, own * unit_energy[i]);
  }
  if (!control.by_energy) {
    std::fill_n(result, size, share * peak);
    return;
  }
  for (Index i = 0; i < size; ++i) result[i] = share * std::min(peak, fullest * per_energy_[i]);
}

void Tolerance::whole(double share, const double *f, const double *next, double *result) const {
  absolute(share, f, next, result);
  for (Index i = 0, size = nodes.size(); i < size; ++i) {
    result[i] =
        std::max(result[i] + rtol * std::max(std::abs(f[i]), std::abs(next[i])), kLeastScale);
  }
}

}  // namespace wk

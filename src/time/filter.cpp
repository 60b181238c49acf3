#include "time/filter.hpp"

#include <limits>

namespace wk {

Filter::Filter(const Grid &grid, const Mask &mask, FilterShape shape, const Fourier &fourier)
    : fourier_(fourier), normalisation_(1 / static_cast<double>(grid.size())) {
  if (shape.strength == 0 && mask.kind() != Mask::kPost) return;
  exponent_.assign(fourier.half_size(), std::numeric_limits<double>::infinity());
  gain_.resize(fourier.half_size());
  spectrum_.resize(fourier.half_size());
  const double cutoff = shape.cutoff * static_cast<double>(grid.half());
  fourier.for_each_mode([&](Index i, Point n) {
    const double ratio = std::min(1.0, std::sqrt(static_cast<double>(n.norm2())) / cutoff);
    if (mask.keeps_mode(n)) exponent_[i] = shape.strength * std::pow(ratio, shape.order);
  });
}

bool Filter::apply(double *f, double share) {
  if (exponent_.empty()) return false;
  if (share != gain_share_) {
    for (size_t i = 0; i < gain_.size(); ++i) {
      gain_[i] = std::isinf(exponent_[i]) ? 0 : normalisation_ * std::exp(-share * exponent_[i]);
    }
    gain_share_ = share;
  }
  fourier_.multiply(f, gain_.data(), spectrum_.data());
  return true;
}

}  // namespace wk

// The spectral scheme's weight h^d W = h^d K sin(MΔ)/(πΔ).
#pragma once

#include <vector>

#include "schemes/spectral/routes.hpp"

namespace wk {

class SpectralWeight {
 public:
  explicit SpectralWeight(const SpectralProblem &problem)
      : kernel_(problem.medium.kernel),
        legs_(problem.mask.sum_norm2(problem.grid.dim()) + 1),
        s_max_(problem.s_max),
        scale_(problem.grid.cell() / kPi) {
    for (size_t n = 0; n < legs_.size(); ++n) {
      legs_[n] = problem.medium.leg(problem.grid.spacing() * std::sqrt(static_cast<double>(n)));
    }
  }

  // For a pair that the mask counts.
  double operator()(Point j2, Point j3) const {
    const Leg &one = legs_[(j2 + j3).norm2()];
    const Leg &two = legs_[j2.norm2()];
    const Leg &three = legs_[j3.norm2()];
    const double delta = one.omega - (two.omega + three.omega);
    const double sinc = delta == 0 ? s_max_ : std::sin(s_max_ * delta) / delta;
    return checked_weight(scale_ * sinc * kernel_(one, two, three), one, two, three);
  }

 private:
  const Kernel &kernel_;
  std::vector<Leg> legs_;
  double s_max_, scale_;
};

}  // namespace wk

// The spectral scheme's weight h^d W = h^d K sin(MΔ)/(πΔ).
#pragma once

#include <vector>

#include "collision/collision.hpp"

namespace wk {

class SpectralWeight {
 public:
  explicit SpectralWeight(const Problem &problem)
      : kernel_(problem.medium.kernel),
        legs_(
            problem.medium.lattice_legs(problem.grid, problem.mask.sum_norm2(problem.grid.dim()))),
        s_max_(problem.s_max),
        scale_(problem.grid.cell() / kPi) {}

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

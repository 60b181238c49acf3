// Between values f(j) and coefficients a(n), which are (re, im) pairs in grid order.
#pragma once

#include "model/nodes.hpp"
#include "schemes/uniform/grid.hpp"
#include "support/fft.hpp"

namespace wk {

// The grid's axes, slowest first, for an array whose elements are `stride` apart.
std::vector<FftPlan::Axis> grid_axes(const Grid &grid, Index stride);

class Fourier : public Transform {
 public:
  explicit Fourier(const Grid &grid);

  void to_coefficients(const double *f, double *coefficients) const override;
  void to_values(const double *coefficients, double *f) const override;

 private:
  Grid grid_;
  FftPlan forward_, backward_;
};

}  // namespace wk

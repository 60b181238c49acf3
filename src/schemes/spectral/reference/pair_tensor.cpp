#include "schemes/spectral/reference/pair_tensor.hpp"

#include "schemes/spectral/weight.hpp"
#include "schemes/uniform/fourier.hpp"

namespace wk {

PairTensor::PairTensor(const SpectralProblem &problem)
    : grid_(problem.grid),
      mask_(problem.mask),
      team_(problem.team),
      lattice_(size()),
      order_(size()),
      weights_(std::make_shared<Field>(size() * size())),
      over_j3_(FftPlan::kForward, grid_axes(grid_, 1), {}, FftPlan::kInPlace),
      over_j2_(FftPlan::kForward, grid_axes(grid_, size()), {{kColumns, 1, 1}}, FftPlan::kInPlace),
      backward_(FftPlan::kBackward, grid_axes(grid_, 1), {}, FftPlan::kInPlace) {
  grid_.for_each([&](Index index, Point j) {
    const Index i = grid_.index(j + grid_.point(0));
    lattice_[i] = j;
    order_[i] = index;
  });
  const SpectralWeight weight(problem);
  problem.setup_team().share(size(), [&](Index i2) {
    for (Index i3 = 0; i3 < size(); ++i3) {
      const bool counts = problem.ranks.owns(i2) && mask_.counts(lattice_[i2], lattice_[i3]);
      (*weights_)[i2 * size() + i3] = counts ? weight(lattice_[i2], lattice_[i3]) : 0;
    }
  });
}

void PairTensor::to_coefficients(const double *f, Complex *a) const {
  for (Index i = 0; i < size(); ++i) a[i] = f[order_[i]] / static_cast<double>(size());
  over_j3_(a);
}

void PairTensor::to_values(Complex *a, double *f) const {
  backward_(a);
  for (Index i = 0; i < size(); ++i) f[order_[i]] = a[i].real();
}

void PairTensor::linewidth(const double *f, double c, double *rate) const {
  std::fill_n(rate, size(), 0.0);
  for (Index i2 = 0; i2 < size(); ++i2) {
    for_each_partner(f, i2, [&](Index i3, double w, double f1, double f2, double f3) {
      const Point j1 = lattice_[i2] + lattice_[i3];
      if (mask_.contains(j1)) rate[grid_.index(j1)] += w * (f2 + f3 + c);
      rate[order_[i2]] += w * (f3 - f1);
      rate[order_[i3]] += w * (f2 - f1);
    });
  }
}

Collision::Usage PairTensor::usage(Index table_bytes, Index work_bytes) const {
  return {table_bytes + bytes_of(*weights_, lattice_, order_), work_bytes, 0};
}

}  // namespace wk

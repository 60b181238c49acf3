#include "schemes/uniform/fourier.hpp"

#include "support/error.hpp"

namespace wk {
namespace {

double parity(Point j) { return (j.x + j.y + j.z) % 2 == 0 ? 1 : -1; }

void check_real_valued(const Grid &grid, const double *coeffs) {
  double peak = 0;
  for (Index i = 0; i < 2 * grid.size(); ++i) peak = std::max(peak, std::abs(coeffs[i]));
  grid.for_each([&](Index i, Point n) {
    const double *own = coeffs + 2 * i;
    const double *mirror = coeffs + 2 * grid.index(Point{} - n);
    if (std::abs(own[0] - mirror[0]) + std::abs(own[1] + mirror[1]) <= 1e-10 * peak) return;
    fail(WK_ERR_VALUE, "coeffs belong to no real f: a(n) = (", own[0], ", ", own[1],
         ") at n = ", grid.describe(n), ", but a(-n) = (", mirror[0], ", ", mirror[1],
         "); make a(-n) the complex conjugate of a(n), with n taken modulo points");
  });
}

}  // namespace

std::vector<FftPlan::Axis> grid_axes(const Grid &grid, Index stride) {
  std::vector<FftPlan::Axis> axes;
  for (int axis = 0; axis < grid.dim(); ++axis, stride *= grid.points()) {
    axes.insert(axes.begin(), {grid.points(), stride, stride});
  }
  return axes;
}

Fourier::Fourier(const Grid &grid)
    : grid_(grid),
      forward_(FftPlan::kForward, grid_axes(grid, 1), {}, FftPlan::kInPlace),
      backward_(FftPlan::kBackward, grid_axes(grid, 1), {}, FftPlan::kInPlace) {}

// Both arrays start at -N, which puts (-1)^j before the plain DFT and (-1)^(n + N) after it.
void Fourier::to_coefficients(const double *f, double *coefficients) const {
  Buffer<Complex> a(grid_.size());
  const double scale = parity(grid_.point(0)) / static_cast<double>(grid_.size());
  grid_.for_each([&](Index i, Point j) { a[i] = scale * parity(j) * f[i]; });
  forward_(a.data());
  grid_.for_each([&](Index i, Point n) {
    coefficients[2 * i] = parity(n) * a[i].real();
    coefficients[2 * i + 1] = parity(n) * a[i].imag();
  });
}

void Fourier::to_values(const double *coefficients, double *f) const {
  check_real_valued(grid_, coefficients);
  Buffer<Complex> a(grid_.size());
  const double scale = parity(grid_.point(0));
  grid_.for_each([&](Index i, Point n) {
    a[i] = scale * parity(n) * Complex(coefficients[2 * i], coefficients[2 * i + 1]);
  });
  backward_(a.data());
  grid_.for_each([&](Index i, Point j) { f[i] = parity(j) * a[i].real(); });
}

}  // namespace wk

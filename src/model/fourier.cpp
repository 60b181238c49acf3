#include "model/fourier.hpp"

namespace wk {
namespace {

std::vector<FftPlan::Axis> slab_axes(const Grid &grid, Index input_row, Index output_row) {
  std::vector<FftPlan::Axis> axes;
  if (grid.dim() == 3) axes.push_back({grid.points(), input_row, output_row});
  axes.push_back({grid.points(), 1, 1});
  return axes;
}

// Arrays start at j = -N, which puts a factor (-1)^n on the plain DFT.
double origin_shift(Point n) { return (n.x + n.y + n.z) % 2 == 0 ? 1 : -1; }

}  // namespace

Fourier::Fourier(const Grid &grid, const Team &team)
    : grid_(grid),
      team_(team),
      row_(grid.half() + 1),
      // An odd number of cache lines, so that a column spreads over all cache sets.
      pitch_((((row_ * grid.depth(grid.points()) + kBundle - 1) / kBundle) | 1) * kBundle),
      slab_(grid.size() / grid.points()),
      slab_forward_(FftPlan::kRealForward, slab_axes(grid, grid.points(), row_), {},
                    FftPlan::kOutOfPlace),
      slab_backward_(FftPlan::kRealBackward, slab_axes(grid, row_, grid.points()), {},
                     FftPlan::kOutOfPlace),
      column_forward_(FftPlan::kForward, {{grid.points(), pitch_, pitch_}}, {{kBundle, 1, 1}},
                      FftPlan::kInPlace),
      column_backward_(FftPlan::kBackward, {{grid.points(), pitch_, pitch_}}, {{kBundle, 1, 1}},
                       FftPlan::kInPlace) {}

void Fourier::slabs_forward(const double *f, Complex *spectrum) const {
  team_.split(grid_.points(), Team::kElementGrain / slab_,
              [&](Index z, int) { slab_forward_(f + z * slab_, spectrum + z * pitch_); });
}

void Fourier::slabs_backward(Complex *spectrum, double *f) const {
  team_.split(grid_.points(), Team::kElementGrain / slab_,
              [&](Index z, int) { slab_backward_(spectrum + z * pitch_, f + z * slab_); });
}

template <class Body>
void Fourier::for_each_bundle(const Body &body) const {
  const Index grain = Team::kElementGrain / (2 * kBundle * grid_.points());
  team_.split(pitch_ / kBundle, grain, [&](Index bundle, int) { body(bundle * kBundle); });
}

void Fourier::multiply(double *f, const double *gain, Complex *spectrum) const {
  slabs_forward(f, spectrum);
  for_each_bundle([&](Index first) {
    column_forward_(spectrum + first);
    for (Index line = first; line < half_size(); line += pitch_) {
      for (Index i = line; i < line + kBundle; ++i) spectrum[i] *= gain[i];
    }
    column_backward_(spectrum + first);
  });
  slabs_backward(spectrum, f);
}

void Fourier::to_coefficients(const double *f, double *coefficients) const {
  Buffer<Complex> spectrum(half_size());
  slabs_forward(f, spectrum.data());
  for_each_bundle([&](Index first) { column_forward_(spectrum.data() + first); });
  const auto store = [&](Point n, Complex a) {
    double *place = coefficients + 2 * grid_.index(n);
    place[0] = a.real();
    place[1] = a.imag();
  };
  for_each_mode([&](Index i, Point n) {
    const Complex a = spectrum[i] * (origin_shift(n) / static_cast<double>(grid_.size()));
    store(Point{} - n, std::conj(a));
    store(n, a);
  });
}

void Fourier::to_values(const double *coefficients, double *f) const {
  Buffer<Complex> spectrum(half_size());
  for_each_mode([&](Index i, Point n) {
    const double *place = coefficients + 2 * grid_.index(n);
    spectrum[i] = origin_shift(n) * Complex(place[0], place[1]);
  });
  for_each_bundle([&](Index first) { column_backward_(spectrum.data() + first); });
  slabs_backward(spectrum.data(), f);
}

}  // namespace wk

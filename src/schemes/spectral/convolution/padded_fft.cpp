#include "schemes/spectral/convolution/padded_fft.hpp"

#include <cstring>

namespace wk {
namespace {

constexpr Index kBundle = PaddedFft::kBundle;

// Copies a bundle's four values, from(i) to to(i), each as one 16-byte move.
template <class From, class To>
inline void copy_bundle(const From &from, const To &to) {
#pragma GCC unroll 4
  for (Index i = 0; i < kBundle; ++i) std::memcpy(to(i), from(i), sizeof(Complex));
}

template <class T>
auto strided(T *first, Index stride) {
  return [=](Index i) { return first + i * stride; };
}

template <class T>
auto picked(T *row, const std::array<Index, kBundle> &modes) {
  return [=](Index i) { return row + modes[i]; };
}

FftPlan plan_lines(FftPlan::Kind kind, Index length, Index count) {
  return {kind, {{length, 1, 1}}, {{count, length, length}}, FftPlan::kOutOfPlace};
}

}  // namespace

PaddedFft::PaddedFft(const Grid &grid, Index length)
    : length_(length),
      depth_(grid.depth(length)),
      pitch_(odd_cache_lines(length)),
      line_forward_(plan_lines(FftPlan::kForward, length, 1)),
      line_backward_(plan_lines(FftPlan::kBackward, length, 1)),
      bundle_forward_(plan_lines(FftPlan::kForward, length, kBundle)),
      bundle_backward_(plan_lines(FftPlan::kBackward, length, kBundle)) {}

PaddedFft::Array PaddedFft::make_array(Extent extent) const {
  Array array{extent, {}};
  array.data.resize(bundles() * array.pitch());
  return array;
}

PaddedFft::Scratch PaddedFft::make_scratch() const {
  return {Buffer<Complex>(kBundle * length_), Buffer<Complex>(pitch_ * depth_),
          Buffer<Complex>(kBundle * length_)};
}

std::array<Index, kBundle> PaddedFft::modes_along_x(Index group) const {
  if (group == 0) return {0, length_ / 2, 1, length_ - 1};
  return {2 * group, 2 * group + 1, length_ - 2 * group, length_ - 2 * group - 1};
}

void PaddedFft::clear_gap(Extent extent, Complex *line) const {
  std::fill(line + extent.last() + 1, line + length_ + extent.first, 0.0);
}

void PaddedFft::finish_forward(Index z, Array &array, Scratch &scratch) const {
  const Extent extent = array.extent;
  const Index stride = array.pitch();
  const Complex *slab = scratch.slab.data();
  Complex *lines = scratch.lines.data();
  Complex *spectra = scratch.spectra.data();
  Complex *out = &array.data[(z - extent.first) * kBundle];
  for (Index i = 0; i < kBundle && depth_ > 1; ++i) clear_gap(extent, lines + i * length_);
  for (Index group = 0; group < length_ / kBundle; ++group, out += depth_ * stride) {
    const auto modes = modes_along_x(group);
    if (depth_ == 1) {
      copy_bundle(picked(slab, modes), strided(out, 1));
      continue;
    }
    for (Index y = extent.first; y <= extent.last(); ++y) {
      copy_bundle(picked(slab + place(y) * pitch_, modes), strided(lines + place(y), length_));
    }
    bundle_forward_(lines, spectra);
    for (Index n = 0; n < length_; ++n) {
      copy_bundle(strided(spectra + n, length_), strided(out + n * stride, 1));
    }
  }
}

void PaddedFft::start_backward(Index z, const Array &array, Scratch &scratch) const {
  const Extent extent = array.extent;
  const Index stride = array.pitch();
  Complex *slab = scratch.slab.data();
  Complex *lines = scratch.lines.data();
  Complex *spectra = scratch.spectra.data();
  const Complex *in = &array.data[(z - extent.first) * kBundle];
  for (Index group = 0; group < length_ / kBundle; ++group, in += depth_ * stride) {
    const auto modes = modes_along_x(group);
    if (depth_ == 1) {
      copy_bundle(strided(in, 1), picked(slab, modes));
      continue;
    }
    for (Index n = 0; n < length_; ++n) {
      copy_bundle(strided(in + n * stride, 1), strided(spectra + n, length_));
    }
    bundle_backward_(spectra, lines);
    for (Index y = extent.first; y <= extent.last(); ++y) {
      copy_bundle(strided(lines + place(y), length_), picked(slab + place(y) * pitch_, modes));
    }
  }
}

void PaddedFft::forward_columns(Index bundle, const Array &array, Scratch &scratch,
                                Complex *spectra) const {
  const Extent extent = array.extent;
  const Complex *in = &array.data[bundle * array.pitch()];
  Complex *lines = scratch.lines.data();
  for (Index i = 0; i < kBundle; ++i) clear_gap(extent, lines + i * length_);
  for (Index z = extent.first; z <= extent.last(); ++z, in += kBundle) {
    copy_bundle(strided(in, 1), strided(lines + place(z), length_));
  }
  bundle_forward_(lines, spectra);
}

void PaddedFft::backward_columns(Index bundle, const Complex *spectra, Scratch &scratch,
                                 Array &array) const {
  const Extent extent = array.extent;
  Complex *out = &array.data[bundle * array.pitch()];
  Complex *lines = scratch.lines.data();
  bundle_backward_(spectra, lines);
  for (Index z = extent.first; z <= extent.last(); ++z, out += kBundle) {
    copy_bundle(strided(lines + place(z), length_), strided(out, 1));
  }
}

}  // namespace wk

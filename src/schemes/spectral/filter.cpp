#include "schemes/spectral/filter.hpp"

#include <limits>
#include <numeric>

#include "schemes/uniform/fourier.hpp"

namespace wk {
namespace {

constexpr Index kGap = Team::kGapBytes / sizeof(Complex);

Index workers(const Grid &grid, const Team &team) {
  return std::min<Index>(team.size(), grid.half() + 1);
}

FftPlan plan_slab(FftPlan::Kind kind, const Grid &grid) {
  auto axes = grid_axes(grid, 1);
  axes.erase(axes.begin());
  return {kind, axes, {}, FftPlan::kOutOfPlace};
}

}  // namespace

double Filter::estimate_bytes(const Grid &grid, const Team &team) {
  const double array = 8 * grid.volume(grid.points() + 2);
  const double slab = grid.volume(grid.points()) / static_cast<double>(grid.points());
  return 2 * array + sizeof(Complex) * (2 * slab + kGap) * static_cast<double>(workers(grid, team));
}

Filter::Filter(const Grid &grid, const Mask &mask, FilterShape shape, const Team &team)
    : team_(team),
      points_(grid.points()),
      slab_size_(grid.size() / points_),
      pitch_(odd_cache_lines(slab_size_ / 2)),
      bundle_(std::gcd(grid.half(), 8)),
      exponent_((grid.half() + 1) * slab_size_),
      gain_(exponent_.size()),
      columns_(points_ * pitch_),
      slabs_((2 * slab_size_ + kGap) * workers(grid, team)),
      columns_forward_(FftPlan::kForward, {{points_, grid.half(), pitch_}}, {{bundle_, 1, 1}},
                       FftPlan::kOutOfPlace),
      columns_backward_(FftPlan::kBackward, {{points_, pitch_, grid.half()}}, {{bundle_, 1, 1}},
                        FftPlan::kOutOfPlace),
      slab_forward_(plan_slab(FftPlan::kForward, grid)),
      slab_backward_(plan_slab(FftPlan::kBackward, grid)) {
  const double cutoff = shape.cutoff * static_cast<double>(grid.half());
  const auto folded = [&](Index i) { return std::min(i, points_ - i); };
  for (Index i = 0; i < static_cast<Index>(exponent_.size()); ++i) {
    const Point n{folded(i % points_), folded(i % slab_size_ / points_), i / slab_size_};
    const double ratio = std::min(1.0, std::sqrt(static_cast<double>(n.norm2())) / cutoff);
    exponent_[i] = mask.keeps_mode(n) ? shape.strength * std::pow(ratio, shape.order)
                                      : std::numeric_limits<double>::infinity();
  }
}

std::unique_ptr<StepAction> Filter::fork(const Team &team) const {
  auto copy = std::make_unique<Filter>(*this);
  copy->team_ = team;
  copy->slabs_.resize((2 * slab_size_ + kGap) * std::min<Index>(team.size(), points_ / 2 + 1));
  return copy;
}

// With E and O the transforms of an even and an odd column, slab `mode` holds E + iO and slab
// -mode holds conj(E) + i conj(O). Untangling them doubles the values.
void Filter::filter_slabs(Index mode, Complex *work) {
  Complex *up = &columns_[mode * pitch_];
  Complex *down = &columns_[modulo(-mode, points_) * pitch_];
  const double *gain = &gain_[mode * slab_size_];
  const Index size = slab_size_;
  Complex *spectrum = work + size;
  for (Index i = 0; i < size / 2; ++i) {
    const Complex u = up[i];
    const Complex d = down[i];
    work[2 * i] = {u.real() + d.real(), u.imag() - d.imag()};
    work[2 * i + 1] = {u.imag() + d.imag(), d.real() - u.real()};
  }
  slab_forward_(work, spectrum);
  for (Index i = 0; i < size; ++i) spectrum[i] *= gain[i];
  slab_backward_(spectrum, work);
  for (Index i = 0; i < size / 2; ++i) {
    const Complex e = work[2 * i];
    const Complex o = work[2 * i + 1];
    up[i] = {e.real() - o.imag(), e.imag() + o.real()};
    down[i] = {e.real() + o.imag(), o.real() - e.imag()};
  }
}

void Filter::apply(double *f, double share) {
  if (share != gain_share_) {
    const double scale = 0.5 / static_cast<double>(points_ * slab_size_);
    team_.elementwise(static_cast<Index>(gain_.size()), [&](Index i) {
      gain_[i] = std::isinf(exponent_[i]) ? 0 : scale * std::exp(-share * exponent_[i]);
    });
    gain_share_ = share;
  }
  const auto bundle_of_f = [&, half = points_ / 2](Index i) {
    return reinterpret_cast<Complex *>(f) + i * bundle_ / half * half * points_ +
           i * bundle_ % half;
  };
  const Index bundles = slab_size_ / 2 / bundle_;
  const Index grain = Team::kElementGrain / (2 * bundle_ * points_);
  team_.split(bundles, grain,
              [&](Index i, int) { columns_forward_(bundle_of_f(i), &columns_[i * bundle_]); });
  team_.split(points_ / 2 + 1, Team::kElementGrain / (2 * slab_size_), [&](Index mode, int part) {
    filter_slabs(mode, &slabs_[(2 * slab_size_ + kGap) * part]);
  });
  team_.split(bundles, grain,
              [&](Index i, int) { columns_backward_(&columns_[i * bundle_], bundle_of_f(i)); });
}

}  // namespace wk

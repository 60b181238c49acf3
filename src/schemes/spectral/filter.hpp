// What the spectral scheme does to the coefficients after each step: the exponential filter
// exp(-η min(1, ‖n‖/(κN))^p), and the truncation of dealias = post.
//
// FFTW vectorises complex transforms better than real ones, so two neighbouring columns go through
// the transform along the second axis as one complex signal. The slabs with modes >= 0 along that
// axis are then filtered. In 3D a thread's columns thus lie in its own planes of f.
#pragma once

#include "schemes/scheme.hpp"
#include "schemes/spectral/mask.hpp"
#include "support/fft.hpp"
#include "support/team.hpp"

namespace wk {

struct FilterShape {
  double strength, order, cutoff;  // η, p, κ; no filter is η = 0
};

class Filter : public StepAction {
 public:
  static bool acts(FilterShape shape, const Mask &mask) {
    return shape.strength > 0 || mask.kind() == Mask::kPost;
  }

  static double estimate_bytes(const Grid &grid, const Team &team);

  Filter(const Grid &grid, const Mask &mask, FilterShape shape, const Team &team);

  std::unique_ptr<StepAction> fork(const Team &team) const override;

  // `share` scales the exponent.
  void apply(double *f, double share) override;

  Index bytes() const override { return bytes_of(exponent_, gain_, columns_, slabs_); }

 private:
  void filter_slabs(Index mode, Complex *work);

  Team team_;
  Index points_, slab_size_;
  Index pitch_;     // between the slabs of columns_
  Index bundle_;    // columns per transform
  Field exponent_;  // for slabs 0 ... N; infinite where a mode is cut
  Field gain_;
  double gain_share_ = -1;
  Buffer<Complex> columns_, slabs_;
  FftPlan columns_forward_, columns_backward_, slab_forward_, slab_backward_;
};

}  // namespace wk

// What the spectral scheme does to the coefficients after each step: the exponential filter
// exp(-η min(1, ‖n‖/(κN))^p), and the truncation of dealias = post.
#pragma once

#include "model/fourier.hpp"
#include "model/mask.hpp"

namespace wk {

struct FilterShape {
  double strength, order, cutoff;  // η, p, κ; no filter is η = 0
};

class Filter {
 public:
  Filter(const Grid &grid, const Mask &mask, FilterShape shape, const Fourier &fourier);

  // `share` scales the exponent: it is the step taken over dt. Returns false if there is no work.
  bool apply(double *f, double share);

  Index bytes() const { return bytes_of(exponent_, gain_, spectrum_); }

 private:
  const Fourier &fourier_;
  double normalisation_;
  Field exponent_;  // infinite where a mode is cut
  Field gain_;
  double gain_share_ = -1;
  Buffer<Complex> spectrum_;
};

}  // namespace wk

// Serial FFTW plans. They are made and destroyed under a lock, and run from any of our threads.
#pragma once

#include <complex>
#include <functional>
#include <memory>
#include <vector>

#include "support/memory.hpp"

struct fftw_plan_s;

namespace wk {

using Complex = std::complex<double>;

// The plain product. Complex's own operator checks for infinities, which stops vectorisation.
inline Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

// Rounds a row of complex numbers up to an odd number of cache lines, so that a column spreads
// over all cache sets.
inline Index odd_cache_lines(Index count) { return ((count + 3) / 4 | 1) * 4; }

// Empty functions restore the built-in lock.
void set_planner_lock(std::function<void()> lock, std::function<void()> unlock);

// The smallest length of at least `length` that FFTW transforms quickly.
Index fast_fft_length(Index length);

class FftPlan {
 public:
  enum Kind { kForward, kBackward };
  struct Axis {
    Index length, input_stride, output_stride;
  };
  enum Placement { kInPlace, kOutOfPlace };

  // A transform along `axes`, slowest first, repeated along `batch`. It runs on any arrays with
  // the given placement that are aligned to 16 bytes.
  FftPlan(Kind kind, const std::vector<Axis> &axes, const std::vector<Axis> &batch,
          Placement placement);

  void operator()(Complex *data) const { (*this)(data, data); }
  void operator()(const Complex *input, Complex *output) const;

 private:
  struct Destroy {
    void operator()(fftw_plan_s *plan) const;
  };
  std::shared_ptr<fftw_plan_s> plan_;  // copies may run it at once
};

}  // namespace wk

// Pruned transforms on the padded grid, in two stages: within a slab of constant z, then along z.
//
// An array is known to vanish, or is wanted, only within an Extent. Only those slabs are stored,
// and only those lines are transformed. Between the stages an array is laid out as
// [bundle][slab][column], so the stage along z works on consecutive memory. A bundle is four
// columns with one n.y, whose n.x are two values and their negatives: a correlation needs modes n
// and -n together.
#pragma once

#include <array>

#include "schemes/uniform/grid.hpp"
#include "support/fft.hpp"

namespace wk {

// The values first ... first + count - 1 of j along each axis. They include 0.
struct Extent {
  Index first, count;

  Index last() const { return first + count - 1; }
  bool holds(Index j) const { return j >= first && j <= last(); }
};

class PaddedFft {
 public:
  static constexpr Index kBundle = 4;  // one cache line

  // A partly transformed array.
  struct Array {
    Index pitch() const { return odd_cache_lines(extent.count * kBundle); }

    Extent extent;
    Buffer<Complex> data;
  };

  // One thread's work space.
  struct Scratch {
    Buffer<Complex> lines, slab, spectra;
  };

  PaddedFft(const Grid &grid, Index length);

  Index length() const { return length_; }
  Index bundles() const { return length_ * depth_ / kBundle; }
  Array make_array(Extent extent) const;
  Scratch make_scratch() const;

  // Where j lies in a periodic line.
  Index place(Index j) const { return j < 0 ? j + length_ : j; }

  // The bundle, and the column in it, that hold -n.
  Index mirror_bundle(Index bundle) const {
    return bundle - bundle % depth_ + (depth_ - bundle % depth_) % depth_;
  }
  Index mirror_column(Index bundle, Index column) const {
    return bundle >= depth_ ? column ^ 2 : column < 2 ? column : column ^ 1;
  }

  // fill(y, line) sets line[place(x)] for each x of the extent.
  template <class Fill>
  void forward_slab(Index z, Array &array, Scratch &scratch, const Fill &fill) const {
    const Extent rows = row_extent(array.extent);
    clear_gap(array.extent, scratch.lines.data());
    for (Index y = rows.first; y <= rows.last(); ++y) {
      fill(y, scratch.lines.data());
      line_forward_(scratch.lines.data(), &scratch.slab[place(y) * pitch_]);
    }
    finish_forward(z, array, scratch);
  }

  // Calls take(y, line) for each row of the extent.
  template <class Take>
  void backward_slab(Index z, const Array &array, Scratch &scratch, const Take &take) const {
    start_backward(z, array, scratch);
    const Extent rows = row_extent(array.extent);
    for (Index y = rows.first; y <= rows.last(); ++y) {
      line_backward_(&scratch.slab[place(y) * pitch_], scratch.lines.data());
      take(y, scratch.lines.data());
    }
  }

  // The stage along z. `spectra` is the bundle's four columns, one after another.
  void forward_columns(Index bundle, const Array &array, Scratch &scratch, Complex *spectra) const;
  void backward_columns(Index bundle, const Complex *spectra, Scratch &scratch, Array &array) const;

 private:
  Extent row_extent(Extent extent) const { return depth_ > 1 ? extent : Extent{0, 1}; }
  std::array<Index, kBundle> modes_along_x(Index group) const;
  void clear_gap(Extent extent, Complex *line) const;
  void finish_forward(Index z, Array &array, Scratch &scratch) const;
  void start_backward(Index z, const Array &array, Scratch &scratch) const;

  Index length_, depth_, pitch_;
  FftPlan line_forward_, line_backward_, bundle_forward_, bundle_backward_;
};

}  // namespace wk

// The padded array on which the sweeps see the nodes.
//
// Vectors run along x. That is the first axis, except on the polar grid, where it is θ, repeated so
// that no row of triads has to wrap. The radial grid has two equal rows.
#pragma once

#include "schemes/logarithmic/kernels/kernels.hpp"
#include "schemes/logarithmic/log_grid.hpp"

namespace wk {

class Canvas {
 public:
  explicit Canvas(const LogGrid &grid)
      : polar_(grid.kind == LogGrid::kPolar),
        period_(polar_ ? grid.angles : grid.columns()),
        width_(polar_ ? 2 * period_ + 1 : period_),
        height_(polar_ ? grid.columns() : std::max<Index>(2, grid.rows())),
        // An odd number of cache lines spreads a column over all cache sets.
        pitch_(((width_ + 2 * kPack) / 8 | 1) * 8),
        x_stride_(polar_ ? grid.columns() : 1),
        y_stride_(polar_                ? 1
                  : grid.two_log_axes() ? grid.columns()
                                        : 0) {}

  Index width() const { return width_; }
  Index height() const { return height_; }
  Index pitch() const { return pitch_; }
  Index size() const { return pitch_ * height_; }
  Index node(Index x, Index y) const { return x % period_ * x_stride_ + y * y_stride_; }

  // Calls visit(canvas index, node) along a row.
  template <class Visit>
  void for_row(Index y, const Visit &visit) const {
    if (polar_) {
      for (Index x = 0; x < width_; ++x) visit(y * pitch_ + x, node(x, y));
    } else {
      const Index at = y * pitch_;
      const Index first = y * y_stride_;
      for (Index x = 0, end = width_; x < end; ++x) visit(at + x, first + x);
    }
  }

 private:
  bool polar_;
  Index period_, width_, height_, pitch_, x_stride_, y_stride_;
};

}  // namespace wk

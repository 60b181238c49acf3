// The padded array on which the sweeps see the nodes.
//
// Vectors run along x. That is the first axis, except on the polar grid, where it is θ, repeated so
// that no row of triads has to wrap. A log axis has a margin of copies of each end node. So the
// stencil of the cell (x, y) starts at the point (x, y), whatever its width.
#pragma once

#include <algorithm>

#include "schemes/logarithmic/kernels/kernels.hpp"
#include "schemes/logarithmic/kernels/stencil.hpp"
#include "schemes/logarithmic/log_grid.hpp"

namespace wk {

class Canvas {
 public:
  explicit Canvas(const LogGrid &grid)
      : polar_(grid.kind == LogGrid::kPolar),
        line_(grid.kind == LogGrid::kRadial),
        stencil_(grid.order),
        margin_(margin_of(stencil_)),
        columns_(polar_ ? grid.angles : grid.columns()),
        rows_(polar_ ? grid.columns() : grid.rows()),
        width_((polar_ ? 2 * columns_ + 1 : columns_) + 2 * margin_),
        height_(line_ ? 1 : rows_ + 2 * margin_),
        // This spreads a column over all cache sets, whether a point is a number or a cache line.
        pitch_(((width_ + 2 * kPack) / 8 | 1) * 8 + 1) {}

  int axes() const { return line_ ? 1 : 2; }
  bool wraps() const { return polar_; }
  int stencil() const { return stencil_; }
  Index nodes() const { return columns_ * rows_; }
  Index width() const { return width_; }
  Index height() const { return height_; }
  Index cell_rows() const { return line_ ? 1 : rows_ - 1; }
  // From a node to the next along the second axis of the grid, or 0 if there is none.
  Index slow_stride() const { return line_ ? 0 : polar_ ? rows_ : columns_; }
  Index pitch() const { return pitch_; }
  Index size() const { return pitch_ * height_; }

  // Calls visit(canvas index, node) along a row.
  template <class Visit>
  void for_row(Index y, const Visit &visit) const {
    const Index at = y * pitch_;
    const Index row = std::clamp<Index>(y - margin_, 0, rows_ - 1);
    const Index columns = columns_;
    const Index margin = margin_;
    if (polar_) {
      for (Index x = 0, angle = (columns - margin) % columns; x < width_; ++x) {
        visit(at + x, angle * rows_ + row);
        angle = angle + 1 < columns ? angle + 1 : 0;
      }
      return;
    }
    const Index first = row * columns;
    for (Index x = 0; x < margin; ++x) visit(at + x, first);
    for (Index x = 0; x < columns; ++x) visit(at + margin + x, first + x);
    for (Index x = 0; x < margin; ++x) visit(at + margin + columns + x, first + columns - 1);
  }

 private:
  bool polar_, line_;
  int stencil_;
  Index margin_, columns_, rows_, width_, height_, pitch_;  // columns and rows of nodes
};

// Calls body(lanes) with the numbers at each point as a constant, so that loops over them unroll.
template <class Body>
void with_lanes(Index lanes, const Body &body) {
  if (lanes == 1) return body(std::integral_constant<Index, 1>());
  if (lanes == 2) return body(std::integral_constant<Index, 2>());
  if (lanes == 4) return body(std::integral_constant<Index, 4>());
  body(std::integral_constant<Index, 8>());
}

}  // namespace wk

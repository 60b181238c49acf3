// Where a host keeps each cell's values: at cell * cell_stride + node * node_stride.
#pragma once

#include "support/memory.hpp"

namespace wk {

class Layout {
 public:
  // Fails if two values share a place, or the last one has no address.
  Layout(Index cells, Index nodes, Index node_stride, Index cell_stride);

  Index cells() const { return cells_; }
  Index nodes() const { return nodes_; }
  Index span() const { return span_; }

  void gather(const double *array, Index cell, double *values) const {
    const double *first = array + cell * cell_stride_;
    for (Index i = 0, stride = node_stride_; i < nodes_; ++i) values[i] = first[i * stride];
  }
  void scatter(const double *values, Index cell, double *array) const {
    double *first = array + cell * cell_stride_;
    for (Index i = 0, stride = node_stride_; i < nodes_; ++i) first[i * stride] = values[i];
  }

 private:
  Index cells_, nodes_, node_stride_, cell_stride_;
  Index span_ = 0;
};

}  // namespace wk

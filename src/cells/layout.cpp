#include "cells/layout.hpp"

#include <numeric>

#include "support/error.hpp"

namespace wk {

Layout::Layout(Index cells, Index nodes, Index node_stride, Index cell_stride)
    : cells_(cells), nodes_(nodes), node_stride_(node_stride), cell_stride_(cell_stride) {
  if (cells < 0) fail(WK_ERR_ARGUMENT, "cells is ", cells, "; pass the number of cells, 0 or more");
  const auto refuse = [&](const auto &...cause) {
    fail(WK_ERR_ARGUMENT, "node_stride = ", node_stride, " and cell_stride = ", cell_stride,
         cause..., "; for ", cells, " cells of ", nodes, " nodes, pass 1 and at least ", nodes,
         " if the spectrum runs fastest, or at least ", cells, " and 1 if the cells do");
  };
  if (node_stride <= 0 || cell_stride < (cells > 1 ? 1 : 0)) refuse(" must both be above 0");
  if (cells == 0) return;
  constexpr Index kLargestSpan = PTRDIFF_MAX / sizeof(double);
  Index along_nodes = 0;
  Index along_cells = 0;
  if (__builtin_mul_overflow(nodes - 1, node_stride, &along_nodes) ||
      __builtin_mul_overflow(cells - 1, cell_stride, &along_cells) ||
      along_nodes >= kLargestSpan - along_cells) {
    refuse(" overflow the address space");
  }
  span_ = along_nodes + along_cells + 1;
  // The nearest two values that coincide are this many cells and nodes apart.
  const Index common = std::gcd(node_stride, cell_stride);
  if (cells > 1 && node_stride / common < cells && cell_stride / common < nodes) {
    refuse(" overlap: node ", cell_stride / common, " of cell 0 is node 0 of cell ",
           node_stride / common);
  }
}

}  // namespace wk

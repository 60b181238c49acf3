// Dense linear algebra from Eigen, compiled once per instruction set. It starts no threads.
#pragma once

#include <cstddef>

namespace wk {

// A matrix by columns.
struct Block {
  double *data;
  std::ptrdiff_t rows, columns, pitch;
};

struct DenseKernels {
  // LU with partial pivoting, of a block that may be tall. Row i is swapped with row pivots[i].
  void (*factor)(Block a, int *pivots);
  // b = L⁻¹ b and b = U⁻¹ b, for the triangles of a factored square.
  void (*solve_lower)(Block lu, Block b);
  void (*solve_upper)(Block lu, Block b);
  // c -= a b.
  void (*subtract_product)(Block a, Block b, Block c);
  // y = aᵀ x.
  void (*project)(Block a, const double *x, double *y);
};

extern const DenseKernels kBaselineDenseKernels, kAvx2DenseKernels, kAvx512DenseKernels;

}  // namespace wk

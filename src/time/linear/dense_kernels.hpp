// Dense linear algebra, compiled once per instruction set. It starts no threads, and its bits
// depend on nothing but that set and the operands.
#pragma once

#include <cstddef>

namespace wk {

// A matrix by columns.
struct Block {
  double *data;
  std::ptrdiff_t rows, columns, pitch;
};

// These two are static, so that no caller gets a copy made for a wider instruction set.
static inline Block part(Block a, std::ptrdiff_t row, std::ptrdiff_t column, std::ptrdiff_t rows,
                         std::ptrdiff_t columns) {
  return {a.data + column * a.pitch + row, rows, columns, a.pitch};
}

// Swaps each row i from `first` to `end` with row pivots[i].
static inline void swap_rows(Block b, const int *pivots, std::ptrdiff_t first, std::ptrdiff_t end) {
  constexpr std::ptrdiff_t kTogether = 8;  // columns, which stay in the cache whatever their pitch
  while (first < end && pivots[first] == first) ++first;
  for (std::ptrdiff_t j = 0; j < b.columns && first < end; j += kTogether) {
    const std::ptrdiff_t count = b.columns - j < kTogether ? b.columns - j : kTogether;
    for (std::ptrdiff_t i = first; i < end; ++i) {
      const std::ptrdiff_t other = pivots[i];
      if (other == i) continue;
      for (std::ptrdiff_t k = j; k < j + count; ++k) {
        double *column = b.data + k * b.pitch;
        const double kept = column[i];
        column[i] = column[other];
        column[other] = kept;
      }
    }
  }
}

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

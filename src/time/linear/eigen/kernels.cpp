// One instruction set's dense kernels. The build defines WK_DENSE_KERNELS, and gives Eigen's
// namespace a name of its own, so that the linker mixes it with no other copy, the host's included.
#define EIGEN_DONT_PARALLELIZE
#define EIGEN_MPL2_ONLY
#define EIGEN_NO_DEBUG
#define EIGEN_NO_IO
#define EIGEN_STACK_ALLOCATION_LIMIT 16384  // a host's tasks may have small stacks

// Eigen cuts its sums to fit the caches. With the processor's own sizes, the bits would follow
// them.
#define EIGEN_NO_CPUID
#define EIGEN_DEFAULT_L1_CACHE_SIZE (32 * 1024)
#define EIGEN_DEFAULT_L2_CACHE_SIZE (1024 * 1024)
#define EIGEN_DEFAULT_L3_CACHE_SIZE (8 * 1024 * 1024)

// GCC sees uninitialised values in its own AVX-512 intrinsics, as Eigen uses them.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif

#include <Eigen/Core>

#include "time/linear/eigen/tiles.hpp"

namespace wk {
namespace {

using Matrix = Eigen::Map<Eigen::MatrixXd, Eigen::Unaligned, Eigen::OuterStride<>>;
using Column = Eigen::Map<Eigen::VectorXd>;

Matrix matrix(Block a) { return {a.data, a.rows, a.columns, Eigen::OuterStride<>(a.pitch)}; }
Column column(Block a) { return {a.data, a.rows}; }

// Up to this many entries of a, or this few columns, packing a does not pay.
constexpr Count kMostUnpacked = 128 * 128, kFewColumns = 24;

void subtract_product(Block a, Block b, Block c) {
  if (c.columns == 1) {
    column(c).noalias() -= matrix(a) * column(b);
  } else if (a.rows * a.columns <= kMostUnpacked || a.columns <= kFewColumns) {
    subtract_small_product(a, b, c);
  } else {
    matrix(c).noalias() -= matrix(a) * matrix(b);
  }
}

// About half, in whole vectors.
Count half_of(Count n) { return (n / kLanes + 1) / 2 * kLanes; }

// Halving puts nearly all the work into products.
template <bool kUpper>
void solve(Block lu, Block b) {
  const Count n = lu.rows;
  if (b.columns == 1) return solve_column<kUpper>(lu, b.data);
  if (n <= kLanes) return solve_small_triangle<kUpper>(lu, b);
  const Count half = half_of(n);
  const Count first = kUpper ? half : 0, size = kUpper ? n - half : half;
  const Count second = kUpper ? 0 : half, rest = n - size;
  const Block known = part(b, first, 0, size, b.columns);
  const Block unknown = part(b, second, 0, rest, b.columns);
  solve<kUpper>(part(lu, first, first, size, size), known);
  subtract_product(part(lu, second, first, rest, size), known, unknown);
  solve<kUpper>(part(lu, second, second, rest, rest), unknown);
}

void factor(Block a, int *pivots) {
  if (a.columns <= kLanes) return factor_strip(a, pivots);
  const Count half = half_of(a.columns), rest = a.columns - half;
  const Block left = part(a, 0, 0, a.rows, half);
  const Block top = part(a, 0, half, half, rest);
  const Block corner = part(a, half, half, a.rows - half, rest);
  factor(left, pivots);
  swap_rows(part(a, 0, half, a.rows, rest), pivots, 0, half);
  solve<false>(part(a, 0, 0, half, half), top);
  subtract_product(part(a, half, 0, corner.rows, half), top, corner);
  factor(corner, pivots + half);
  for (Count i = half; i < a.columns; ++i) pivots[i] += static_cast<int>(half);
  swap_rows(left, pivots, half, a.columns);
}

void project(Block a, const double *x, double *y) {
  Column(y, a.columns).noalias() =
      matrix(a).transpose() * Eigen::Map<const Eigen::VectorXd>(x, a.rows);
}

}  // namespace

const DenseKernels WK_DENSE_KERNELS{factor, solve<false>, solve<true>, subtract_product, project};

}  // namespace wk

// One instruction set's dense kernels. The build defines WK_DENSE_KERNELS, and gives Eigen's
// namespace a name of its own, so that the linker mixes it with no other copy, the host's included.
#define EIGEN_DONT_PARALLELIZE
#define EIGEN_NO_DEBUG
#define EIGEN_NO_IO
#define EIGEN_STACK_ALLOCATION_LIMIT 16384  // a host's tasks may have small stacks

// GCC sees uninitialised values in its own AVX-512 intrinsics, as Eigen uses them.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif

#include <Eigen/LU>

#include "time/linear/dense_kernels.hpp"

namespace wk {
namespace {

using Matrix = Eigen::Map<Eigen::MatrixXd, Eigen::Unaligned, Eigen::OuterStride<>>;
using Column = Eigen::Map<Eigen::VectorXd>;

Matrix matrix(Block a) { return {a.data, a.rows, a.columns, Eigen::OuterStride<>(a.pitch)}; }
Column column(Block a) { return {a.data, a.rows}; }

// PartialPivLU takes square matrices only. This is the routine behind it.
void factor(Block a, int *pivots) {
  int swaps = 0;
  Eigen::internal::partial_lu_impl<double, Eigen::ColMajor, int>::blocked_lu(
      a.rows, a.columns, a.data, a.pitch, pivots, swaps, 16);
}

template <int kTriangle>
void solve(Block lu, Block b) {
  if (b.columns == 1) {
    matrix(lu).triangularView<kTriangle>().solveInPlace(column(b));
  } else {
    matrix(lu).triangularView<kTriangle>().solveInPlace(matrix(b));
  }
}

void subtract_product(Block a, Block b, Block c) {
  if (c.columns == 1) {
    column(c).noalias() -= matrix(a) * column(b);
  } else {
    matrix(c).noalias() -= matrix(a) * matrix(b);
  }
}

void project(Block a, const double *x, double *y) {
  Column(y, a.columns).noalias() =
      matrix(a).transpose() * Eigen::Map<const Eigen::VectorXd>(x, a.rows);
}

}  // namespace

const DenseKernels WK_DENSE_KERNELS{factor, solve<Eigen::UnitLower>, solve<Eigen::Upper>,
                                    subtract_product, project};

}  // namespace wk

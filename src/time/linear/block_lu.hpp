// LU of a block-tridiagonal matrix, with pivoting inside each block. With one block it is the dense
// LU. The results do not depend on the number of threads.
#pragma once

#include "model/linearisation.hpp"
#include "support/team.hpp"
#include "time/linear/dense_kernels.hpp"

namespace wk {

class BlockLu {
 public:
  BlockLu(Index size, Index block, const DenseKernels &kernels, const Team &team);

  // Fill it, and then factor it in place.
  const BandView &matrix() const { return matrix_; }
  void factor();
  void solve(double *x) const;

  Index bytes() const { return bytes_of(entries_, pivots_); }

 private:
  Index blocks() const { return (matrix_.size + matrix_.block - 1) / matrix_.block; }
  Index side(Index i) const { return std::min(matrix_.block, matrix_.size - i * matrix_.block); }
  Block block(Index row, Index column) const;
  void factor_square(Block a, int *pivots) const;
  void solve_square(Index i, Block b) const;

  const DenseKernels &kernels_;
  Team team_;
  BandView matrix_;
  Field entries_;
  std::vector<int> pivots_;
};

}  // namespace wk

// Solves (shift + damping - dQ/df) x = b for the stages of an implicit step.
//
// A small problem gets a dense LU. A large one gets GMRES on the exact products, preconditioned by
// the LU of the entries that couple nearby rows of nodes. Rows and columns are scaled by each
// node's tolerance.
#pragma once

#include <optional>

#include "support/simd.hpp"
#include "time/linear/block_lu.hpp"
#include "time/linear/krylov.hpp"
#include "time/system.hpp"

namespace wk {

class StageSolver {
 public:
  // `row` is the number of nodes along the first axis.
  StageSolver(Index size, Index row, Simd simd, const Team &team);
  static double estimate_bytes(double size, Index row);

  // Fill the matrix with dQ/df, and then factor it. `scale` must outlive the solves.
  const BandView &matrix() const { return lu_.matrix(); }
  void factor(const double *damping, double shift, const double *scale);
  const double *damping() const { return damping_.data(); }  // as it was then

  // Replaces b by x. Returns whether that worked. An iterative solve reduces its residual by
  // `accuracy`.
  bool solve(System &system, double *b, double accuracy);

  Index bytes() const {
    return lu_.bytes() + (krylov_ ? krylov_->bytes() : 0) + bytes_of(damping_, work_);
  }

 private:
  Index size_;
  Team team_;
  BlockLu lu_;
  std::optional<Krylov> krylov_;
  const double *scale_ = nullptr;
  double shift_ = 0;
  Field damping_, work_;
};

}  // namespace wk

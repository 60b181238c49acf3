// GMRES that keeps its search space from one right-hand side to the next, since the stages of a
// step share their matrix.
//
// It holds directions U with A U = C R, where C is orthonormal and R triangular. The least residual
// is then b - C Cᵀ b, at x = U R⁻¹ Cᵀ b.
#pragma once

#include <functional>

#include "support/team.hpp"
#include "time/linear/dense_kernels.hpp"

namespace wk {

class Krylov {
 public:
  struct Operator {
    // The result is A u. It may change u by round-off.
    std::function<void(double *u, double *result)> multiply;
    std::function<double(double)> agree;  // makes a number the same on all ranks
  };

  Krylov(Index size, Index capacity, const DenseKernels &kernels, const Team &team);

  // Call this when the matrix changes.
  void forget() { count_ = 0; }

  // Replaces b by x. Returns whether the residual fell to `share` of b.
  bool solve(const Operator &a, double *b, double share);

  Index bytes() const { return bytes_of(directions_, images_, triangle_, residual_, solution_); }

 private:
  double norm(const double *x) const;
  void take_out(Index first, Index count, double *x, double *amounts) const;
  void add_solution(std::vector<double> &amounts);
  bool extend(const Operator &a, const double *direction);

  Index size_, capacity_;
  const DenseKernels &kernels_;
  Team team_;
  Index count_ = 0;
  Field directions_, images_, triangle_, residual_, solution_;
};

}  // namespace wk

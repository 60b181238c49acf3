#include "time/linear/stage_solver.hpp"

#include "support/fp_env.hpp"

namespace wk {
namespace {

constexpr Index kLargestDense = 1024;
constexpr Index kBlock = 256;
constexpr Index kDirections = 400;

// Blocks hold whole rows of nodes, so that the band holds each node's neighbours.
Index block_for(Index size, Index row) {
  if (size <= kLargestDense) return size;
  return row == size ? kBlock : row * std::max<Index>(1, kBlock / row);
}

}  // namespace

StageSolver::StageSolver(Index size, Index row, Simd simd, const Team &team)
    : size_(size),
      team_(team),
      lu_(size, block_for(size, row), WK_PICK_KERNELS(simd, DenseKernels), team),
      damping_(size),
      work_(size) {
  if (lu_.matrix().block < size)
    krylov_.emplace(size, kDirections, WK_PICK_KERNELS(simd, DenseKernels), team);
}

double StageSolver::estimate_bytes(double size, Index row) {
  const BandView matrix{nullptr, static_cast<Index>(size),
                        block_for(static_cast<Index>(size), row)};
  const Index krylov = matrix.block < matrix.size ? 3 * kDirections : 0;
  return 8 * size * static_cast<double>(matrix.pitch() + krylov + 5);
}

void StageSolver::factor(const double *damping, double shift, const double *scale) {
  scale_ = scale;
  shift_ = shift;
  for (Index i = 0; i < size_; ++i) {
    damping_[i] = damping != nullptr ? damping[i] : 0;
    work_[i] = -1 / scale[i];
  }
  const BandView &matrix = lu_.matrix();
  team_.split(size_, Team::kElementGrain / matrix.pitch(), [&](Index j, int) {
    double *column = matrix.column(j);
    const double own = scale[j];
    for (Index i = matrix.first_row(j), end = matrix.end_row(j); i < end; ++i)
      column[i] *= own * work_[i];
    column[j] += shift + damping_[j];
  });
  const FlushScope flush;
  lu_.factor();
  if (krylov_) krylov_->forget();
}

bool StageSolver::solve(System &system, double *b, double accuracy) {
  for (Index i = 0; i < size_; ++i) b[i] /= scale_[i];
  lu_.solve(b);
  const auto multiply = [&](double *u, double *result) {
    system.unify(u);
    for (Index i = 0; i < size_; ++i) work_[i] = u[i] * scale_[i];
    system.multiply(work_.data(), result);
    for (Index i = 0; i < size_; ++i)
      result[i] = (shift_ + damping_[i]) * u[i] - result[i] / scale_[i];
    lu_.solve(result);
  };
  const auto agree = [&](double value) {
    return system.agree(std::isnan(value) ? HUGE_VAL : value);
  };
  const bool solved = !krylov_ || krylov_->solve({multiply, agree}, b, accuracy);
  for (Index i = 0; i < size_; ++i) b[i] *= scale_[i];
  return solved;
}

}  // namespace wk

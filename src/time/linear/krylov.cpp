#include "time/linear/krylov.hpp"

#include <cmath>

namespace wk {
namespace {

constexpr Index kSlab = 1024;  // rows that are taken together
constexpr int kMostRestarts = 2;

}  // namespace

Krylov::Krylov(Index size, Index capacity, const DenseKernels &kernels, const Team &team)
    : size_(size),
      capacity_(capacity),
      kernels_(kernels),
      team_(team),
      directions_(size * capacity),
      images_(size * capacity),
      triangle_(capacity * capacity),
      residual_(size),
      solution_(size) {}

double Krylov::norm(const double *x) const {
  double square = 0;
  kernels_.project({const_cast<double *>(x), size_, 1, size_}, x, &square);
  return std::sqrt(square);
}

// Takes x's parts along these images out of it, and adds them to `amounts`.
void Krylov::take_out(Index first, Index count, double *x, double *amounts) const {
  if (count == 0) return;
  const Index slabs = (size_ + kSlab - 1) / kSlab;
  const Index grain = 1 + 8 * Team::kElementGrain / (kSlab * count);
  const auto rows = [&](Index slab) {
    return Block{const_cast<double *>(&images_[first * size_ + slab * kSlab]),
                 std::min(kSlab, size_ - slab * kSlab), count, size_};
  };
  std::vector<double> parts(slabs * count);
  team_.split(slabs, grain, [&](Index slab, int) {
    kernels_.project(rows(slab), x + slab * kSlab, &parts[slab * count]);
  });
  for (Index i = count; i < slabs * count; ++i) parts[i % count] += parts[i];
  team_.split(slabs, grain, [&](Index slab, int) {
    kernels_.subtract_product(rows(slab), {parts.data(), count, 1, count},
                              {x + slab * kSlab, rows(slab).rows, 1, size_});
  });
  for (Index i = 0; i < count; ++i) amounts[first + i] += parts[i];
}

// Returns false if the direction adds nothing.
bool Krylov::extend(const Operator &a, const double *direction) {
  double *u = &directions_[count_ * size_];
  double *image = &images_[count_ * size_];
  double *column = &triangle_[count_ * capacity_];
  const double length = norm(direction);
  for (Index i = 0; i < size_; ++i) u[i] = direction[i] / length;
  a.multiply(u, image);
  std::fill_n(column, count_, 0.0);
  const double whole = norm(image);
  take_out(0, count_, image, column);
  // What is left of a near miss is mostly round-off along the others.
  if (norm(image) < 0.01 * whole) take_out(0, count_, image, column);
  const double rest = column[count_] = norm(image);
  if (a.agree(rest > 1e-13 * whole && std::isfinite(whole) ? 0 : 1) > 0) return false;
  for (Index i = 0; i < size_; ++i) image[i] /= rest;
  ++count_;
  return true;
}

void Krylov::add_solution(std::vector<double> &amounts) {
  if (count_ == 0) return;
  const Block y{amounts.data(), count_, 1, count_};
  kernels_.solve_upper({triangle_.data(), count_, count_, capacity_}, y);
  for (double &amount : amounts) amount = -amount;
  kernels_.subtract_product({directions_.data(), size_, count_, size_}, y,
                            {solution_.data(), size_, 1, size_});
  std::fill(amounts.begin(), amounts.end(), 0.0);
}

bool Krylov::solve(const Operator &a, double *b, double share) {
  std::copy_n(b, size_, residual_.begin());
  std::fill(solution_.begin(), solution_.end(), 0.0);
  const double goal = share * a.agree(norm(b));
  std::vector<double> amounts(capacity_, 0.0);
  take_out(0, count_, residual_.data(), amounts.data());
  double before = HUGE_VAL;
  for (int restarts = 0;;) {
    const double left = a.agree(norm(residual_.data()));
    if (!std::isfinite(left) || !std::isfinite(goal)) return false;
    if (left <= goal) break;
    if (count_ == capacity_) {
      if (++restarts > kMostRestarts) return false;
      add_solution(amounts);
      forget();
    }
    // A residual that has hardly moved would give the same direction again.
    const bool stalled = count_ > 0 && left > 0.9 * before;
    if (!extend(a, stalled ? &images_[(count_ - 1) * size_] : residual_.data())) return false;
    take_out(count_ - 1, 1, residual_.data(), amounts.data());
    before = left;
  }
  add_solution(amounts);
  std::copy(solution_.begin(), solution_.end(), b);
  return true;
}

}  // namespace wk

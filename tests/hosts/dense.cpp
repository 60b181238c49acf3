// The dense kernels of each instruction set, which no function of the interface isolates.
#include <cstdio>

#include "common/suite.hpp"
#include "time/linear/dense_kernels.hpp"

namespace {

std::vector<const wk::DenseKernels *> usable_kernels() {
  std::vector<const wk::DenseKernels *> all{&wk::kBaselineDenseKernels};
#if defined(__x86_64__)
  if (try_create("points=8 simd=avx2") == WK_OK) all.push_back(&wk::kAvx2DenseKernels);
  if (try_create("points=8 simd=avx512") == WK_OK) all.push_back(&wk::kAvx512DenseKernels);
#endif
  return all;
}

// Each column is followed by a NaN, which nothing may use or change.
struct Matrix {
  Matrix(long rows, long columns, unsigned seed)
      : values(random_values((rows + 1) * columns, seed, -1, 1)),
        shape{nullptr, rows, columns, rows + 1} {
    for (long j = 0; j < columns; ++j) at(rows, j) = NAN;
  }
  double &at(long i, long j) { return values[j * shape.pitch + i]; }
  wk::Block block() { return {values.data(), shape.rows, shape.columns, shape.pitch}; }

  // The largest entry of this - a b, by plain sums.
  double misfit(Matrix &a, Matrix &b) {
    double most = 0;
    for (long j = 0; j < shape.columns; ++j) {
      CHECK(std::isnan(b.at(b.shape.rows, j)));
      for (long i = 0; i < shape.rows; ++i) {
        double rest = at(i, j);
        for (long k = 0; k < a.shape.columns; ++k) rest -= a.at(i, k) * b.at(k, j);
        CHECK(std::isfinite(rest));
        most = std::max(most, std::abs(rest));
      }
    }
    return most;
  }

  Values values;
  wk::Block shape;
};

}  // namespace

TEST(systems_of_any_size_are_solved) {
  std::vector<long> sizes{64, 97, 128, 301};
  for (long n = 1; n < 42; ++n) sizes.push_back(n);
  for (const wk::DenseKernels *kernels : usable_kernels()) {
    for (const long n : sizes) {
      set_case(std::to_string(n) + " unknowns");
      Matrix a(n, n, n);
      if (n > 1) a.at(0, 0) = 0;
      Matrix lu = a;
      std::vector<int> pivots(n);
      kernels->factor(lu.block(), pivots.data());
      for (long j = 0; j < n; ++j) {
        CHECK(std::isnan(lu.at(n, j)));
        for (long i = j + 1; i < n; ++i) CHECK_BELOW(std::abs(lu.at(i, j)), 1);
      }
      for (const long sides : {1, 7}) {
        Matrix b(n, sides, 1000 + n);
        Matrix x = b;
        wk::swap_rows(x.block(), pivots.data(), 0, n);
        kernels->solve_lower(lu.block(), x.block());
        kernels->solve_upper(lu.block(), x.block());
        CHECK_BELOW(b.misfit(a, x), 1e-10);
      }
    }
  }
}

// Emulated processors with unlike caches must print the same.
TEST(a_deep_product_prints_its_bits) {
  Matrix a(24, 1500, 1);
  Matrix b(1500, 24, 2);
  Matrix c(24, 24, 3);
  Matrix rest = c;
  wk::kBaselineDenseKernels.subtract_product(a.block(), b.block(), rest.block());
  for (long j = 0; j < 24; ++j) {
    std::printf("%a\n", rest.at(j, j));
    for (long i = 0; i < 24; ++i) c.at(i, j) -= rest.at(i, j);
  }
  CHECK_BELOW(c.misfit(a, b), 1e-11);
}

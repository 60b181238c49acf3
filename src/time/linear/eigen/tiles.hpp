// Products and triangles that fit in registers. Eigen packs its operands first, which costs more
// than the arithmetic on small blocks, and it has no public LU of a tall one.
//
// As in simd_vector.hpp, everything has internal linkage and uses nothing of the standard library.
#pragma once

#include "support/simd_vector.hpp"
#include "time/linear/dense_kernels.hpp"

namespace wk {
namespace {

using Count = std::ptrdiff_t;

// The first `count` lanes. The others read as 0, and their memory is not touched.
WK_INLINE Vec load_first(const double *values, Count count) {
  if (count >= kLanes) return load(values);
#if defined(__AVX512F__) && WK_LANES == 8
  return _mm512_maskz_loadu_pd((1U << count) - 1, values);
#elif defined(__FMA__) && WK_LANES == 4
  return _mm256_maskload_pd(values, __m256i(lane_numbers() < static_cast<double>(count)));
#else
  Vec lanes{};
  for (int i = 0; i < kLanes - 1; ++i) lanes[i] = i < count ? values[i] : 0;
  return lanes;
#endif
}

WK_INLINE void store_first(double *values, Count count, Vec lanes) {
  if (count >= kLanes) return store(values, lanes);
#if defined(__AVX512F__) && WK_LANES == 8
  _mm512_mask_storeu_pd(values, (1U << count) - 1, lanes);
#else
  for (int i = 0; i < kLanes - 1; ++i) {
    if (i < count) values[i] = lanes[i];
  }
#endif
}

WK_INLINE Vec after(Count lane, Vec lanes) {
  return lane_numbers() > static_cast<double>(lane) ? lanes : Vec{};
}
WK_INLINE Vec before(Count lane, Vec lanes) {
  return lane_numbers() < static_cast<double>(lane) ? lanes : Vec{};
}
WK_INLINE Vec magnitude(Vec lanes) { return larger(lanes, -lanes); }

// c -= a b for kTall vectors from `row` on, each of `count` lanes, and kWide columns from `column`.
template <int kTall, int kWide>
WK_INLINE void subtract_tile(const Block &a, const Block &b, const Block &c, Count row,
                             Count column, Count count) {
  Vec sums[kWide][kTall] = {};
  const double *left = a.data + row;
  const double *right = b.data + column * b.pitch;
  for (Count k = 0; k < a.columns; ++k, left += a.pitch) {
    Vec factors[kTall];
#pragma GCC unroll 4
    for (Count i = 0; i < kTall; ++i) factors[i] = load_first(left + i * kLanes, count);
#pragma GCC unroll 4
    for (int j = 0; j < kWide; ++j) {
      const Vec entry = load_splat(right[j * b.pitch + k]);
#pragma GCC unroll 4
      for (int i = 0; i < kTall; ++i) sums[j][i] = mul_add(factors[i], entry, sums[j][i]);
    }
  }
  double *corner = c.data + column * c.pitch + row;
  const Count pitch = c.pitch;
#pragma GCC unroll 4
  for (int j = 0; j < kWide; ++j) {
#pragma GCC unroll 4
    for (Count i = 0; i < kTall; ++i) {
      double *at = corner + j * pitch + i * kLanes;
      store_first(at, count, load_first(at, count) - sums[j][i]);
    }
  }
}

template <int kTall>
WK_INLINE void subtract_rows(const Block &a, const Block &b, const Block &c, Count row,
                             Count count) {
  constexpr int kWide = 4;
  Count j = 0;
  for (; j + kWide <= c.columns; j += kWide) subtract_tile<kTall, kWide>(a, b, c, row, j, count);
  for (; j < c.columns; ++j) subtract_tile<kTall, 1>(a, b, c, row, j, count);
}

inline void subtract_small_product(const Block &a, const Block &b, const Block &c) {
  constexpr Count kTall = kLanes == 8 ? 4 : 3;  // the sums take 16 of 32 registers, or 12 of 16
  constexpr Count kStep = kLanes;
  Count i = 0;
  for (; i + kTall * kStep <= c.rows; i += kTall * kStep) subtract_rows<kTall>(a, b, c, i, kStep);
  for (; i + 2 * kStep <= c.rows; i += 2 * kStep) subtract_rows<2>(a, b, c, i, kStep);
  for (; i + kStep <= c.rows; i += kStep) subtract_rows<1>(a, b, c, i, kStep);
  if (i < c.rows) subtract_rows<1>(a, b, c, i, c.rows - i);
}

// b = L⁻¹ b or U⁻¹ b, for a triangle of at most kLanes rows. U is taken as a unit triangle times
// its diagonal, so that no step waits for a division.
template <bool kUpper>
void solve_small_triangle(const Block &lu, const Block &b) {
  const Count n = lu.rows;
  Vec columns[kLanes] = {};
  Vec diagonal = splat(1);
#pragma GCC unroll 8
  for (int k = 0; k < kLanes; ++k) {
    if (k >= n) break;
    const double *column = lu.data + k * lu.pitch;
    const Vec entries = load_first(column, n);
    columns[k] = kUpper ? before(k, entries * (-1 / column[k])) : after(k, -entries);
    if (kUpper) diagonal = lane_numbers() == k ? entries : diagonal;
  }
  for (Count j = 0; j < b.columns; ++j) {
    Vec x = load_first(b.data + j * b.pitch, n);
#pragma GCC unroll 8
    for (int step = 0; step < kLanes - 1; ++step) {
      const int k = kUpper ? kLanes - 1 - step : step;
      x = mul_add(columns[k], splat(x[k]), x);
    }
    store_first(b.data + j * b.pitch, n, kUpper ? x / diagonal : x);
  }
}

// For one right-hand side: finds kWide unknowns from `first` on, and takes them out of the others.
// Each waits for the last, and scalars pass it on sooner than lanes do.
template <bool kUpper, int kWide>
WK_INLINE void substitute(const Block &lu, Count first, double *x) {
  const Count pitch = lu.pitch;
  const double *columns = lu.data + first * pitch;
  double own[kWide];
  Vec negated[kWide];
#pragma GCC unroll 8
  for (int k = 0; k < kWide; ++k) own[k] = x[first + k];
#pragma GCC unroll 8
  for (int step = 0; step < kWide; ++step) {
    const int k = kUpper ? kWide - 1 - step : step;
    const double *column = columns + k * pitch + first;
    if (kUpper) own[k] *= 1 / column[k];
#pragma GCC unroll 8
    for (int i = 0; i < kWide; ++i) {
      if (kUpper ? i < k : i > k) own[i] -= column[i] * own[k];
    }
    x[first + k] = own[k];
    negated[k] = splat(-own[k]);
  }
  const auto update = [&](Count i, Count count) WK_INLINE_LAMBDA {
    Vec sum = load_first(x + i, count);
#pragma GCC unroll 8
    for (int step = 0; step < kWide; ++step) {
      const int k = kUpper ? kWide - 1 - step : step;
      sum = mul_add(load_first(columns + k * pitch + i, count), negated[k], sum);
    }
    store_first(x + i, count, sum);
  };
  const Count end = kUpper ? first : lu.rows;
  Count i = kUpper ? 0 : first + kWide;
  for (; i + kLanes <= end; i += kLanes) update(i, kLanes);
  if (i < end) update(i, end - i);
}

template <bool kUpper>
void solve_column(const Block &lu, double *x) {
  constexpr int kWide = 8;
  const Count whole = lu.rows / kWide * kWide;
  if (kUpper) {
    for (Count i = lu.rows - 1; i >= whole; --i) substitute<true, 1>(lu, i, x);
    for (Count i = whole - kWide; i >= 0; i -= kWide) substitute<true, kWide>(lu, i, x);
  } else {
    for (Count i = 0; i < whole; i += kWide) substitute<false, kWide>(lu, i, x);
    for (Count i = whole; i < lu.rows; ++i) substitute<false, 1>(lu, i, x);
  }
}

// The first row from j on whose entry is largest, for j < kLanes.
WK_INLINE Count pivot_row(const double *column, Count j, Count rows) {
  Vec sizes = after(j, magnitude(load_first(column, rows)));
  for (Count i = kLanes; i < rows; i += kLanes)
    sizes = larger(magnitude(load_first(column + i, rows - i)), sizes);
  double most = 0;
  for (int i = 0; i < kLanes; ++i) most = sizes[i] > most ? sizes[i] : most;
  while (j + 1 < rows && __builtin_fabs(column[j]) < most) ++j;
  return j;
}

// LU of at most kLanes columns. A column of zeros stays, and makes the solution infinite.
inline void factor_strip(Block a, int *pivots) {
  for (Count j = 0; j < a.columns; ++j) {
    double *column = a.data + j * a.pitch;
    pivots[j] = static_cast<int>(pivot_row(column, j, a.rows));
    swap_rows(a, pivots, j, j + 1);
    if (column[j] == 0) continue;
    const double inverse = 1 / column[j];
    const auto eliminate = [&](Count i, Count count, Vec multipliers) WK_INLINE_LAMBDA {
      for (Count k = j + 1; k < a.columns; ++k) {
        double *other = a.data + k * a.pitch;
        store_first(other + i, count,
                    mul_add(-multipliers, splat(other[j]), load_first(other + i, count)));
      }
    };
    for (Count i = kLanes; i < a.rows; i += kLanes) {
      const Vec multipliers = load_first(column + i, a.rows - i) * inverse;
      store_first(column + i, a.rows - i, multipliers);
      eliminate(i, a.rows - i, multipliers);
    }
    const Vec top = load_first(column, a.rows);
    const Vec multipliers = after(j, top * inverse);
    store_first(column, a.rows, before(j + 1, top) + multipliers);
    eliminate(0, a.rows, multipliers);
  }
}

}  // namespace
}  // namespace wk

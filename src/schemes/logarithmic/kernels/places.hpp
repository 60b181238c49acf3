// Where a vector of legs lies on the canvas. A place reads a field there, and deposits into sums.
#pragma once

#include "schemes/logarithmic/kernels/stencil.hpp"
#include "schemes/logarithmic/kernels/triad_math.hpp"

namespace wk {
namespace {

// A stencil's weights along one axis, in registers.
template <int kWidth>
struct Hats {
  Hats() = default;
  WK_INLINE explicit Hats(Vec fraction) { Stencil<kWidth>::weights(fraction, weights); }
  WK_INLINE Vec operator[](int i) const { return weights[i]; }

  Vec weights[kWidth];
};

// Those of one triad, from a column of an array that has a row of kPack for each weight.
struct PackedHats {
  WK_INLINE Vec operator[](int i) const { return load_splat(weights[i * kPack]); }

  const double *weights;
};

// The sum of hats[i] * read(i).
template <int kWidth, class Weights, class Read>
WK_INLINE Vec weigh(const Weights &hats, const Read &read) {
  if constexpr (kWidth == 1) return read(0);
  if constexpr (kWidth == 2) return between(read(0), read(1), hats[1]);
  Vec sum = hats[0] * read(0);
#pragma GCC unroll 6
  for (int i = 1; i < kWidth; ++i) sum = mul_add(hats[i], read(i), sum);
  return sum;
}

// The lanes lie side by side in memory: they are cells, or legs in consecutive cells along x.
template <class P, class Weights = Hats<P::kWidth>>
struct Window {
  WK_INLINE std::ptrdiff_t first(int lane) const { return at + lane; }
  // The point (i, j) of the stencil. Hiding a row's address keeps GCC from finding each anew.
  template <class Number>
  WK_INLINE Number *point(Number *field, int i, int j) const {
    std::ptrdiff_t row = (at + j * pitch) * P::kStep;
    if constexpr (P::kCells && P::kAxes == 2) asm("" : "+r"(row));
    return field + row + i * P::kStep;
  }
  WK_INLINE Vec cell(const double *field) const { return load(point(field, 0, 0)); }
  WK_INLINE Vec value(const double *field) const {
    return weigh<P::kHeight>(y, [&](int j) WK_INLINE_LAMBDA {
      return weigh<P::kWidth>(x, [&](int i) WK_INLINE_LAMBDA { return load(point(field, i, j)); });
    });
  }
  WK_INLINE void deposit(const SweepView &view, int leg, Vec amount) const {
    const std::ptrdiff_t step = P::kCells ? kLanes : pitch + 1;
#pragma GCC unroll 6
    for (int j = 0; j < P::kHeight; ++j) {
      const Vec row = P::kAxes == 2 ? amount * y[j] : amount;
      double *sums = point(view.sums[leg], 0, j);
#pragma GCC unroll 6
      for (int i = 0; i < P::kWidth; ++i) add_product(sums + i * step, x[i], row);
    }
  }

  std::ptrdiff_t at, pitch;
  Weights x, y;
};

// A single f on two axes, where each lane has a cell of its own.
template <int kWidth>
struct Scattered;

template <>
struct Scattered<2> {
  WK_INLINE Scattered(const std::int32_t *cells, std::ptrdiff_t row, Vec along_x, Vec along_y)
      : at(cells), pitch(row), x(along_x), y(along_y) {}

  WK_INLINE std::ptrdiff_t first(int lane) const { return at[lane]; }
  WK_INLINE Vec cell(const double *field) const {
    Vec values{};
#pragma GCC unroll 8
    for (int i = 0; i < kLanes; ++i) values[i] = field[at[i]];
    return values;
  }
  WK_INLINE Vec value(const double *field) const {
    return between(along_x(field), along_x(field + pitch), y[1]);
  }
  WK_INLINE void deposit(const SweepView &view, int leg, Vec amount) const {
    const Vec upper = amount * y[1];
    deposit_along_x(view.sums[leg], amount - upper);
    deposit_along_x(view.sums[leg] + pitch, upper);
  }

  const std::int32_t *at;
  std::ptrdiff_t pitch;
  Hats<2> x, y;

 private:
  WK_INLINE Vec along_x(const double *field) const {
    return between(cell(field), cell(field + 1), x[1]);
  }
  WK_INLINE void deposit_along_x(double *sums, Vec amount) const {
    const Vec right = amount * x[1];
    const Vec left = amount - right;
#pragma GCC unroll 8
    for (int i = 0; i < kLanes; ++i) {
      sums[at[i]] += left[i];
      sums[at[i] + 1] += right[i];
    }
  }
};

// The sums of neighbouring lanes: those of a, and then those of b.
WK_INLINE Vec add_pairs(Vec a, Vec b) {
  Vec even{};
  Vec odd{};
#pragma GCC unroll 8
  for (int i = 0; i < kLanes; ++i) {
    const int from = 2 * i % kLanes;
    even[i] = 2 * i < kLanes ? a[from] : b[from];
    odd[i] = 2 * i < kLanes ? a[from + 1] : b[from + 1];
  }
  return even + odd;
}

// One leg at a time, with a row of its stencil in the lanes. Rows that overlap would make loads
// wait for stores, so the sums are spread out: each cell has kPack numbers for such a row.
template <>
struct Scattered<6> {
  static constexpr int kVectors = (6 + kLanes - 1) / kLanes;

  WK_INLINE Scattered(const std::int32_t *cells, std::ptrdiff_t row, Vec along_x, Vec along_y)
      : at(cells), pitch(row), x(along_x), y(along_y) {
    static constexpr auto kHats = Stencil<6>::polynomials<kPack>();
    for (int lane = 0; lane < kLanes; ++lane) {
#pragma GCC unroll 3
      for (int v = 0; v < kVectors; ++v) {
        Vec hats = load(kHats.powers[5] + v * kLanes);
#pragma GCC unroll 5
        for (int p = 4; p >= 0; --p)
          hats = mul_add(hats, splat(along_x[lane]), load(kHats.powers[p] + v * kLanes));
        rows_[lane][v] = hats;
      }
    }
  }

  WK_INLINE std::ptrdiff_t first(int lane) const { return at[lane]; }
  WK_INLINE Vec cell(const double * /*field*/) const { return Vec{}; }  // only the blend needs it
  WK_INLINE Vec value(const double *field) const {
    Vec sums[kLanes] = {};
    for (int lane = 0; lane < kLanes; ++lane) {
#pragma GCC unroll 3
      for (int v = 0; v < kVectors; ++v) {
        const double *corner = field + at[lane] + v * kLanes;
        const Vec row = weigh<6>(OfLane{y, lane},
                                 [&](int j) WK_INLINE_LAMBDA { return load(corner + j * pitch); });
        sums[lane] = v == 0 ? rows_[lane][v] * row : mul_add(rows_[lane][v], row, sums[lane]);
      }
    }
#pragma GCC unroll 3
    for (int count = kLanes / 2; count > 0; count /= 2) {
#pragma GCC unroll 4
      for (int i = 0; i < count; ++i) sums[i] = add_pairs(sums[2 * i], sums[2 * i + 1]);
    }
    return sums[0];
  }
  WK_INLINE void deposit(const SweepView &view, int /*leg*/, Vec amount) const {
    for (int lane = 0; lane < kLanes; ++lane) {
#pragma GCC unroll 3
      for (int v = 0; v < kVectors; ++v) {
        const Vec row = rows_[lane][v] * amount[lane];
        double *sums = view.spread + std::ptrdiff_t{at[lane]} * kPack + v * kLanes;
#pragma GCC unroll 6
        for (int j = 0; j < 6; ++j) add_product(sums + j * pitch * kPack, row, OfLane{y, lane}[j]);
      }
    }
  }

  const std::int32_t *at;
  std::ptrdiff_t pitch;
  Hats<6> x, y;

 private:
  struct OfLane {
    WK_INLINE Vec operator[](int j) const { return splat(hats.weights[j][lane]); }

    const Hats<6> &hats;
    int lane;
  };

  Vec rows_[kLanes][kVectors];
};

// A vector of triads.
template <class Place>
struct Group {
  WK_INLINE Vec omega_of(int leg) const {
    return omega * Bracket<Vec>{1 - r3, r3, Vec{}, {}}.ratio(leg);
  }

  Place legs[3];
  Vec r3, weight, omega;
};

// A patch's triads, from any vector of anchors.
template <class P>
struct Shifted {
  using Place = Window<P, const Hats<P::kWidth> &>;

  WK_INLINE Shifted(const RowShape &of, const RowView &in, std::ptrdiff_t row)
      : shape(of), rows(in), pitch(row), r3(splat(of.r3)) {
#pragma GCC unroll 3
    for (int l = 0; l < 3; ++l) {
      x[l] = Hats<P::kWidth>(splat(shape.hat_x[l]));
      y[l] = Hats<P::kWidth>(splat(shape.hat_y[l]));
    }
  }

  // `across` is the anchors' factor on the weight along x.
  WK_INLINE Group<Place> at(int column, int row, Vec across) const {
    const auto leg = [&](int l) WK_INLINE_LAMBDA {
      return Place{row * pitch + column + shape.offset[l], pitch, x[l], y[l]};
    };
    return {{leg(0), leg(1), leg(2)},
            r3,
            shape.weight * rows.weight_y[row] * across,
            shape.omega * rows.omega_y[row] * P::anchors(rows.omega_x + column)};
  }

  const RowShape &shape;
  const RowView &rows;
  const std::ptrdiff_t pitch;
  const Vec r3;
  Hats<P::kWidth> x[3], y[3];
};

}  // namespace
}  // namespace wk

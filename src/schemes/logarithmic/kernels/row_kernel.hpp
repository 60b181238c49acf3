// Shapes as shifted rows on two axes: contiguous loads, no table and no gather.
//
// A vector walks up a column of anchors. It interpolates each row of nodes along x once, and the
// rows of a stencil stay in registers for the interpolation along y. Deposits do the reverse.
#pragma once

#include "schemes/logarithmic/kernels/places.hpp"

namespace wk {
namespace {

// One direction of a patch.
struct Side {
  int count;
  std::ptrdiff_t step;  // numbers from point to point
  const double *hats, *weight, *omega;
};

// At width 2 all three legs fit in the registers, and go in one pass. For a single f a vector's
// last lane holds no triad, which leaves room for the shares of the nodes on the right.
template <class P>
WK_INLINE void sum_columns(const RowShape &shape, std::ptrdiff_t corner, const Side &across,
                           const Side &along, const SweepView &view) {
  using Amounts = typename P::Amounts;
  constexpr int kAnchors = P::kCells ? 1 : kLanes - 1;
  const Vec r3 = splat(shape.r3);
  const Bracket<Vec> shares{1 - r3, r3, Vec{}, {}};
  Vec hat_x[3];
  Vec hat_y[3];
  Vec left[3];
  Vec right[3];
#pragma GCC unroll 3
  for (int l = 0; l < 3; ++l) {
    hat_x[l] = splat(across.hats[l]);
    hat_y[l] = splat(along.hats[l]);
    right[l] = shares.share(l) * hat_x[l];
    left[l] = shares.share(l) - right[l];
  }
  const auto along_x = [&](int l, std::ptrdiff_t at) WK_INLINE_LAMBDA {
    return P::sample(view, [&](const double *field) WK_INLINE_LAMBDA {
      return between(load(field + at), load(field + at + across.step), hat_x[l]);
    });
  };
  const auto deposit = [&](int l, std::ptrdiff_t at, Vec amount) WK_INLINE_LAMBDA {
    double *sums = view.sums[l] + at;
    if constexpr (P::kCells) {
      add_product(sums, left[l], amount);
      add_product(sums + across.step, right[l], amount);
    } else {
      store(sums, mul_add(right[l], rotate_up(amount), mul_add(left[l], amount, load(sums))));
    }
  };
  for (int x = 0; x < across.count; x += kAnchors) {
    const int count = across.count - x < kAnchors ? across.count - x : kAnchors;
    const Vec weight = shape.weight * P::anchors(across.weight + x, count);
    const Vec omega_x = shape.omega * P::anchors(across.omega + x);
    std::ptrdiff_t at[3];
    Sample below[3];
#pragma GCC unroll 3
    for (int l = 0; l < 3; ++l) {
      at[l] = (corner + shape.offset[l]) * P::kStep + x * across.step;
      below[l] = along_x(l, at[l]);
    }
    const auto moved_in = [&](int row) WK_INLINE_LAMBDA {
      const Vec omega = omega_x * along.omega[row];
      LegValue legs[3];
#pragma GCC unroll 3
      for (int l = 0; l < 3; ++l) {
        const std::ptrdiff_t cell = at[l] + row * along.step;
        const Sample above = along_x(l, cell + along.step);
        legs[l] = P::leg(P::mix(below[l], above, hat_y[l]), omega * shares.ratio(l), view,
                         [&](const double *field) WK_INLINE_LAMBDA { return load(field + cell); });
        below[l] = above;
      }
      return P::amounts(legs, r3, weight * along.weight[row], omega, view);
    };
    // A row of nodes gets the lower share of its own triads and the upper share of those below.
    const auto deposit_row = [&](int row, const Amounts &own,
                                 const Amounts &lower) WK_INLINE_LAMBDA {
#pragma GCC unroll 3
      for (int l = 0; l < 3; ++l)
        deposit(l, at[l] + row * along.step, between(own[l], lower[l], hat_y[l]));
    };
    // The deposits run one row behind, which cuts the chain of dependent operations in two.
    Amounts lower{};
    Amounts own = moved_in(0);
    for (int row = 1; row < along.count; ++row) {
      const Amounts upper = moved_in(row);
      deposit_row(row - 1, own, lower);
      lower = own;
      own = upper;
    }
    deposit_row(along.count - 1, own, lower);
    deposit_row(along.count, Amounts{}, own);
  }
}

// Feeds on rows h, and gives the sum of hats[j] * h(row - j).
struct Filter {
  WK_INLINE Vec operator()(const Hats<6> &hats, Vec row) {
    const Vec result = mul_add(hats[0], row, waiting[0]);
#pragma GCC unroll 4
    for (int j = 0; j < 4; ++j) waiting[j] = mul_add(hats[j + 1], row, waiting[j + 1]);
    waiting[4] = hats[5] * row;
    return result;
  }

  Vec waiting[5] = {};
};

// Calls take(row, value) for a column of legs at width 6. The stencil is symmetric, so the weights
// of 1 - t are those of t backwards.
template <class P, class Take>
WK_INLINE void read_column(const double *field, std::ptrdiff_t pitch, int rows, const Hats<6> &x,
                           const Hats<6> &y_backwards, const Take &take) {
  Filter filter;
  const auto next = [&]() WK_INLINE_LAMBDA {
    const Vec row = weigh<6>(x, [&](int i) WK_INLINE_LAMBDA { return load(field + i * P::kStep); });
    field += pitch * P::kStep;
    return filter(y_backwards, row);
  };
#pragma GCC unroll 5
  for (int row = 0; row < 5; ++row) next();
  for (int row = 0; row < rows; ++row) take(row, next());
}

// At width 6 one leg's weights fill the registers. So each leg is read in a pass of its own into
// the scratch, where the amounts then replace them, with zeros around each row.
template <class P>
WK_INLINE void sum_tile(const RowShape &shape, const Patch &tile, const RowView &rows,
                        const SweepView &view) {
  constexpr int kAdvance = P::kAnchors * P::kStep;
  const int vectors = (tile.width + P::kAnchors - 1) / P::kAnchors;
  const int reached = (tile.width + 5 + P::kAnchors - 1) / P::kAnchors;
  const std::ptrdiff_t pitch = (reached | 1) * kLanes;
  const auto buffer = [&](int number) WK_INLINE_LAMBDA {
    return view.scratch + kPack * kLanes + number * (tile.rows * pitch + kPack * kLanes);
  };
  const auto corner = [&](int l) WK_INLINE_LAMBDA {
    return (tile.y * view.pitch + tile.x + shape.offset[l]) * P::kStep;
  };

  for (int number = 0; number < (P::kTangent ? 6 : 3); ++number) {
    const int l = number % 3;
    const Hats<6> x(splat(shape.hat_x[l]));
    const Hats<6> y(splat(1 - shape.hat_y[l]));
    const double *field = (number < 3 ? view.value.e : view.change.e) + corner(l);
    for (int v = 0; v < vectors; ++v) {
      double *values = buffer(number) + v * kLanes;
      read_column<P>(field + v * kAdvance, view.pitch, tile.rows, x, y,
                     [&](int row, Vec value)
                         WK_INLINE_LAMBDA { store(values + row * pitch, value); });
    }
  }

  const Vec r3 = splat(shape.r3);
  for (int v = 0; v < vectors; ++v) {
    const int x = v * P::kAnchors;
    const Vec weight = shape.weight * P::anchors(rows.weight_x + tile.x + x, tile.width - x);
    const Vec omega = shape.omega * P::anchors(rows.omega_x + tile.x + x);
    for (int row = 0; row < tile.rows; ++row) {
      const std::ptrdiff_t at = row * pitch + v * kLanes;
      LegValue legs[3] = {};
#pragma GCC unroll 3
      for (int l = 0; l < 3; ++l) {
        legs[l].e = load(buffer(l) + at);
        if (P::kTangent) legs[l].de = load(buffer(3 + l) + at);
      }
      const auto amounts = P::amounts(legs, r3, weight * rows.weight_y[tile.y + row],
                                      omega * rows.omega_y[tile.y + row], view);
#pragma GCC unroll 3
      for (int l = 0; l < P::kAmounts; ++l) store(buffer(l) + at, amounts[l]);
    }
  }
  for (int l = 0; l < P::kAmounts; ++l) {
    for (int v = -(5 + P::kAnchors - 1) / P::kAnchors; v < 0; ++v)
      store(buffer(l) + v * kLanes, Vec{});
    for (int v = vectors; v < (reached | 1); ++v) {
      for (int row = 0; row < tile.rows; ++row) store(buffer(l) + row * pitch + v * kLanes, Vec{});
    }
  }

  for (int l = 0; l < 3; ++l) {
    const Hats<6> x(splat(1 - shape.hat_x[l]));
    Hats<6> y(splat(shape.hat_y[l]));
    for (Vec &hat : y.weights) hat *= Bracket<Vec>{1 - r3, r3, Vec{}, {}}.share(l);
    for (int v = 0; v < reached; ++v) {
      const double *amounts = buffer(l % P::kAmounts) + v * kLanes - 5 * P::kStep;
      double *sums = view.sums[l] + corner(l) + v * kAdvance;
      const auto add = [&](Vec amount) WK_INLINE_LAMBDA {
        store(sums, load(sums) + amount);
        sums += view.pitch * P::kStep;
      };
      Filter filter;
      for (int row = 0; row < tile.rows; ++row, amounts += pitch) {
        add(filter(
            y, weigh<6>(x, [&](int i) WK_INLINE_LAMBDA { return load(amounts + i * P::kStep); })));
      }
#pragma GCC unroll 5
      for (const Vec amount : filter.waiting) add(amount);
    }
  }
}

template <class P>
void sum_rows(const Patch *first, const Patch *last, const RowView &factors,
              const SweepView &sweep) {
  const SweepView view = sweep;  // stores cannot alias a copy
  const RowView rows = factors;
  for (; first != last; ++first) {
    const Patch patch = *first;
    const RowShape &shape = rows.shapes[patch.shape];
    if constexpr (P::kWidth == 2) {
      const Side x{patch.width, P::kStep, shape.hat_x, rows.weight_x + patch.x,
                   rows.omega_x + patch.x};
      const Side y{patch.rows, view.pitch * P::kStep, shape.hat_y, rows.weight_y + patch.y,
                   rows.omega_y + patch.y};
      // Cells can walk either way, so they take the longer.
      const bool turned = P::kCells && patch.width > patch.rows;
      sum_columns<P>(shape, patch.y * view.pitch + patch.x, Side(turned ? y : x),
                     Side(turned ? x : y), view);
    } else {
      constexpr int kWidest = wide_tile_width(P::kCells);
      const int across = (patch.width + kWidest - 1) / kWidest;
      const int up = (patch.rows + kWideTileRows - 1) / kWideTileRows;
      for (int j = 0; j < up; ++j) {
        for (int i = 0; i < across; ++i) {
          const int x = patch.width * i / across;
          const int y = patch.rows * j / up;
          sum_tile<P>(shape,
                      {patch.shape, patch.x + x, patch.y + y, patch.width * (i + 1) / across - x,
                       patch.rows * (j + 1) / up - y},
                      rows, view);
        }
      }
    }
  }
}

}  // namespace
}  // namespace wk

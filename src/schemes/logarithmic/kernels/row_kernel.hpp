// Shapes as shifted rows: contiguous loads, no table and no gather.
//
// A vector walks up a column of anchors. Each row of nodes is read once and written once for a leg,
// since the upper row of one cell is the lower row of the next. Its last lane holds no triad, which
// leaves room for the shares of the nodes on the right.
#pragma once

#include "schemes/logarithmic/kernels/triad_math.hpp"

namespace wk {
namespace {

template <bool kQuantum, bool kTangent>
void sum_rows(const Patch *patch, const Patch *last, const RowView &rows, const SweepView &sweep) {
  using Triads = Physics<kQuantum, kTangent>;
  const SweepView view = sweep;  // stores cannot alias a copy
  for (; patch != last; ++patch) {
    const RowShape &shape = rows.shapes[patch->shape];
    const Vec r3 = splat(shape.r3);
    const Vec r2 = 1 - r3;
    const Vec shares[3] = {splat(1), r2, r3};
    Vec hat_x[3];
    Vec hat_y[3];
    Vec left[3];
    Vec right[3];
#pragma GCC unroll 3
    for (int l = 0; l < 3; ++l) {
      const Vec gain = l == 0 ? shares[l] : -shares[l];
      hat_x[l] = splat(shape.hat_x[l]);
      hat_y[l] = splat(shape.hat_y[l]);
      right[l] = gain * hat_x[l];
      left[l] = gain - right[l];
    }
    const auto along_x = [&](int l, std::ptrdiff_t at) WK_INLINE_LAMBDA {
      return Triads::sample(view, [&](const double *field) WK_INLINE_LAMBDA {
        return between(load(field + at), load(field + at + 1), hat_x[l]);
      });
    };
    const auto deposit = [&](int l, std::ptrdiff_t at, Vec amount) WK_INLINE_LAMBDA {
      double *sums = view.sums[l] + at;
      store(sums, mul_add(right[l], rotate_up(amount), mul_add(left[l], amount, load(sums))));
    };
    const double *weight_y = rows.weight_y + patch->y;
    const double *omega_y = rows.omega_y + patch->y;
    for (int x = patch->x, end = x + patch->width; x < end; x += kLanes - 1) {
      const double count = end - x < kLanes - 1 ? end - x : kLanes - 1;
      const Vec weight = lane_numbers() < count ? shape.weight * load(rows.weight_x + x) : Vec{};
      const Vec omega_x = shape.omega * load(rows.omega_x + x);
      std::ptrdiff_t at[3];
      Sample below[3];
#pragma GCC unroll 3
      for (int l = 0; l < 3; ++l) {
        at[l] = patch->y * view.pitch + x + shape.offset[l];
        below[l] = along_x(l, at[l]);
      }
      const auto moved_in = [&](int row) WK_INLINE_LAMBDA {
        const Vec omega = omega_x * omega_y[row];
        LegValue legs[3];
#pragma GCC unroll 3
        for (int l = 0; l < 3; ++l) {
          const std::ptrdiff_t cell = at[l] + row * view.pitch;
          const Sample above = along_x(l, cell + view.pitch);
          legs[l] =
              Triads::leg(Triads::mix(below[l], above, hat_y[l]), omega * shares[l], view,
                          [&](const double *field) WK_INLINE_LAMBDA { return load(field + cell); });
          below[l] = above;
        }
        return weight * weight_y[row] * Triads::moved(legs, r2, r3, omega);
      };
      // A row of nodes gets the lower share of its own triads and the upper share of those below.
      const auto deposit_row = [&](int row, Vec own, Vec lower) WK_INLINE_LAMBDA {
        const Vec rise = lower - own;
#pragma GCC unroll 3
        for (int l = 0; l < 3; ++l)
          deposit(l, at[l] + row * view.pitch, mul_add(hat_y[l], rise, own));
      };
      // The deposits run one row behind, which cuts the chain of dependent operations in two.
      const int height = patch->rows;
      Vec lower{};
      Vec own = moved_in(0);
      for (int row = 1; row < height; ++row) {
        const Vec upper = moved_in(row);
        deposit_row(row - 1, own, lower);
        lower = own;
        own = upper;
      }
      deposit_row(height - 1, own, lower);
      deposit_row(height, Vec{}, own);
    }
  }
}

}  // namespace
}  // namespace wk

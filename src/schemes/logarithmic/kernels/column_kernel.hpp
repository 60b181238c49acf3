// A single f's dD/de from the patches, a vector of columns at a time.
#pragma once

#include "schemes/logarithmic/kernels/jacobian_kernel.hpp"
#include "schemes/logarithmic/kernels/row_kernel.hpp"

namespace wk {
namespace {

// Columns are tangents. Each lane raises e by 1 at a point of its own. That changes G
// only at the anchors whose leg has this point in its stencil, and they lie alike in every lane.
template <class P>
class Impulse {
 public:
  WK_INLINE Impulse(const PatchLeg &source, const ColumnBlock &block, const RowView &rows,
                    const SweepView &view)
      : triads_(rows.shapes[source.patch.shape], rows, view.pitch),
        source_(source),
        x_(source.patch.x + block.x - source.x),
        y_(source.patch.y + block.y - source.y) {
    if constexpr (P::kPoints > 6) {
      find_by_rows(view);
    } else {
      find_each(view);
    }
  }

  // The shares of a leg spread over a stencil around each of those anchors.
  WK_INLINE void deposit(int l, double *canvas) const {
    const Vec share = Bracket<Vec>{1 - triads_.r3, triads_.r3, Vec{}, {}}.share(l);
    const Hats<kWidth> x = triads_.x[l];
    Hats<kWidth> y = triads_.y[l];
    for (Vec &hat : y.weights) hat = P::kAxes == 2 ? hat * share : share;
    double *sums = canvas + (y_ * triads_.pitch + x_ + triads_.shape.offset[l]) * kLanes;
#pragma GCC unroll 11
    for (int dx = 1 - kWidth; dx < kWidth; ++dx) {
      Vec rows[kHeight];
#pragma GCC unroll 6
      for (int j = 0; j < kHeight; ++j) {
        const int start = dx < 0 ? -dx : 0;
        rows[j] = x[start + dx] * moved_[j][start];
#pragma GCC unroll 6
        for (int i = 1; i < kWidth; ++i) {
          if (i > start && i + dx < kWidth) rows[j] = mul_add(x[i + dx], moved_[j][i], rows[j]);
        }
      }
#pragma GCC unroll 11
      for (int dy = 1 - kHeight; dy < kHeight; ++dy) {
        double *at = sums + (dy * triads_.pitch + dx) * kLanes;
        Vec sum = load(at);
#pragma GCC unroll 6
        for (int j = 0; j < kHeight; ++j) {
          if (j + dy >= 0 && j + dy < kHeight) sum = mul_add(y[j + dy], rows[j], sum);
        }
        store(at, sum);
      }
    }
  }

 private:
  static constexpr int kWidth = P::kWidth;
  static constexpr int kHeight = P::kHeight;

  WK_INLINE bool on_patch(int y) const {
    return y >= source_.patch.y && y < source_.patch.y + source_.patch.rows;
  }
  // Clears the lanes whose anchors lie off the patch.
  WK_INLINE Vec on_patch(int x, Vec values) const {
    const Vec place = lane_numbers() + (x - source_.patch.x);
    return place < splat(source_.patch.width) ? place >= 0 ? values : Vec{} : Vec{};
  }

  // A leg's slope needs only the other two legs, unless it is blended.
  WK_INLINE void find_each(const SweepView &view) {
    for (int j = 0; j < kHeight; ++j) {
      for (int i = 0; i < kWidth; ++i) {
        moved_[j][i] = Vec{};
        if (!on_patch(y_ - j)) continue;
        const auto group = triads_.at(x_ - i, y_ - j, load(triads_.rows.weight_x + x_ - i));
        const int leg = source_.leg;
        LegValue legs[3] = {};
#pragma GCC unroll 3
        for (int l = 0; l < 3; ++l) {
          if (P::kBlended || l != leg) legs[l] = P::leg(group.legs[l], group.omega_of(l), view);
        }
        const auto bracket = P::bracket(legs, group.r3, group.omega, view);
        const auto slope = [&](int l) WK_INLINE_LAMBDA {
          return bracket.slope(l) * P::slope(group.legs[l], legs[l], i, j, view);
        };
        moved_[j][i] = on_patch(x_ - i, group.weight * (leg == 0   ? slope(0)
                                                        : leg == 1 ? slope(1)
                                                                   : slope(2)));
      }
    }
  }

  // 36 anchors share most of their rows.
  WK_INLINE void find_by_rows(const SweepView &view) {
    constexpr int kVectors = (2 * kLanes + 4) / kLanes;
    const Patch &patch = source_.patch;
    const int leg = source_.leg;
    const int bottom = y_ - 5 > patch.y ? y_ - 5 : patch.y;
    const int rows = (y_ < patch.y + patch.rows ? y_ + 1 : patch.y + patch.rows) - bottom;
    double slopes[6][kVectors * kLanes] = {};
    for (int v = 0; v < kVectors; ++v) {
      const int x = x_ - 5 + v * kLanes;
      Vec e[3][6];
      for (int l = 0; l < 3; ++l) {
        if (l == leg) continue;
        read_column<P>(view.value.e + bottom * view.pitch + x + triads_.shape.offset[l], view.pitch,
                       rows, triads_.x[l], Hats<6>(splat(1 - triads_.shape.hat_y[l])),
                       [&](int row, Vec value) WK_INLINE_LAMBDA { e[l][row] = value; });
      }
      for (int row = 0; row < rows; ++row) {
        const auto group = triads_.at(x, bottom + row, load(triads_.rows.weight_x + x));
        LegValue legs[3] = {};
#pragma GCC unroll 3
        for (int l = 0; l < 3; ++l) legs[l].e = l == leg ? Vec{} : e[l][row];
        store(slopes[y_ - bottom - row] + v * kLanes,
              on_patch(x, group.weight * P::bracket(legs, group.r3, group.omega, view).slope(leg)));
      }
    }
    for (int j = 0; j < 6; ++j) {
#pragma GCC unroll 6
      for (int i = 0; i < 6; ++i)
        moved_[j][i] = load(slopes[j] + 5 - i) * triads_.x[leg][i] * triads_.y[leg][j];
    }
  }

  Vec moved_[kHeight][kWidth];  // the change of G at the anchor (x - i, y - j)
  const Shifted<P> triads_;
  const PatchLeg &source_;
  const int x_, y_;  // lane 0's anchor if the point is the first of the stencil
};

template <class P>
void add_columns(const PatchLeg *first, const PatchLeg *last, const ColumnBlock &block,
                 const RowView &rows, const SweepView &sweep) {
  const SweepView view = sweep;  // stores cannot alias a copy
  for (; first != last; ++first) {
    if (block.x + kLanes <= first->x || block.x >= first->x + first->patch.width + P::kWidth - 1)
      continue;
    const Impulse<P> impulse(*first, block, rows, view);
#pragma GCC unroll 1
    for (int l = 0; l < 3; ++l) {
      if ((first->targets >> l & 1U) != 0) impulse.deposit(l, block.sums);
    }
  }

  const std::ptrdiff_t point = block.y * view.pitch + block.x;
  MatrixColumn columns[kLanes];
  for (int lane = 0; lane < kLanes; ++lane)
    columns[lane] = view.columns[view.node_at[point + lane]];
  const Vec factor = load(view.factors);
  for (const std::int32_t *step = block.first_step; step != block.last_step; ++step) {
    const std::ptrdiff_t at = point + *step;
    double *sums = block.sums + at * kLanes;
    std::uint64_t bits[kLanes];
    __builtin_memcpy(bits, sums, sizeof bits);
    std::uint64_t any = 0;
    for (const std::uint64_t lane : bits) any |= lane;
    if (any == 0) continue;
    const Vec entries = factor * load(sums);
    store(sums, Vec{});
#pragma GCC unroll 8
    for (int lane = 0; lane < kLanes; ++lane) {
      const std::int32_t row = view.node_at[at + lane];
      if (holds(columns[lane], row)) columns[lane].entries[row] += entries[lane];
    }
  }
}

}  // namespace
}  // namespace wk

// Leg a within its cell: its f, and the nodes that share its gain.
//
// Both are sums of a few functions of a's place, times numbers that belong to the cell. The sweeps
// add up moments of those functions, and hand them to the nodes once for the whole cell. The first
// function is 1: it stands for f_cell - f_b, and for a move of action from b to the cell's node.
#pragma once

#include "schemes/logarithmic/quartets/kernels/kernels.hpp"
#include "support/simd_vector.hpp"

namespace wk {
namespace {

// Lagrange weights in ln k, by powers of t. The last share is the mend.
class QuinticLeg {
 public:
  static constexpr int kOrder = 6, kBelow = 2, kShares = 7, kSlopes = 6;
  // The products of the shares before this one with the slopes are powers of t again.
  static constexpr int kFirstProduct = 5;

  struct Point {
    WK_INLINE Vec slope(int j) const { return share[j]; }

    Vec rise, share[kShares];
  };

  // f(l) is at l nodes above the cell's lower one.
  template <class Values>
  WK_INLINE QuinticLeg(const Values &f, Vec f_b) : by_power_{f(0) - f_b} {
    for (int l = 0; l < kOrder; ++l) {
      if (l == kBelow) continue;
      const Vec step = f(l - kBelow) - f(0);
      for (int j = 1; j < kSlopes; ++j)
        by_power_[j] = mul_add(splat(kQuinticByPowers[j - 1][l]), step, by_power_[j]);
    }
  }

  template <class Numbers>
  WK_INLINE Point at(const Numbers &number) const {
    const Vec t = number(kQuartetPlace);
    const Vec t2 = t * t;
    const Vec t3 = t2 * t;
    Point point{Vec{}, {Vec{}, t, t2, t3, t2 * t2, t3 * t2, number(kQuartetMend)}};
    point.rise = change_at(point);
    return point;
  }

  // Of the rise, if this leg was made of a change of f.
  WK_INLINE Vec change_at(const Point &point) const {
    const auto pair = [&](int j) WK_INLINE_LAMBDA {
      return mul_add(by_power_[j + 1], point.share[1], by_power_[j]);
    };
    return mul_add(mul_add(pair(4), point.share[2], pair(2)), point.share[2], pair(0));
  }

  // For a single amount this takes fewer products than forming the shares does.
  WK_INLINE static void add_to_shares(Vec *moments, Vec amount, const Point &point) {
    const Vec first = amount * point.share[1];
    const Vec third = first * point.share[2];
    moments[0] += amount;
    moments[1] += first;
    moments[2] = mul_add(first, point.share[1], moments[2]);
    moments[3] += third;
    moments[4] = mul_add(third, point.share[1], moments[4]);
    moments[5] = mul_add(third, point.share[2], moments[5]);
    moments[6] = mul_add(amount, point.share[6], moments[6]);
  }

  // Each sets the stencil's nodes from all moments but the first.
  WK_INLINE static void from_slopes(const Vec *moments, Vec *nodes) {
    Vec others{};
    for (int l = 0; l < kOrder; ++l) {
      if (l == kBelow) continue;
      Vec sum{};
      for (int j = kSlopes - 1; j > 0; --j)
        sum = mul_add(splat(kQuinticByPowers[j - 1][l]), moments[j], sum);
      others += nodes[l] = sum;
    }
    nodes[kBelow] = -others;
  }
  WK_INLINE static void from_shares(const Vec *moments, Vec *nodes) {
    from_slopes(moments, nodes);
    nodes[kBelow] -= moments[kShares - 1];
    nodes[kBelow + 1] += moments[kShares - 1];
  }

 private:
  Vec by_power_[kSlopes];
};

// 1/f is linear in ω, so that an empty node loses nothing. A negative part of f is itself linear.
class HarmonicLeg {
 public:
  static constexpr int kOrder = 2, kBelow = 0, kShares = 2, kSlopes = 3, kFirstProduct = 1;

  struct Point {
    WK_INLINE Vec slope(int j) const { return by_node[j - 1]; }

    Vec rise, share[kShares], by_node[2];
  };

  template <class Values>
  WK_INLINE HarmonicLeg(const Values &f, Vec f_b)
      : base_(f(0) - f_b),
        f_{f(0), f(1)},
        held_{larger(f_[0], Vec{}) + kNearlyEmpty, larger(f_[1], Vec{}) + kNearlyEmpty},
        negative_step_(larger(-f_[0], Vec{}) - larger(-f_[1], Vec{})) {}

  template <class Numbers>
  WK_INLINE Point at(const Numbers &number) const {
    const Vec u = number(kQuartetPlace);
    const Vec per_sum = 1 / mul_add(u, held_[0], (1 - u) * held_[1]);
    const Vec z = u * (held_[1] - held_[0]) * per_sum;
    const Vec bend = (1 - u) * z * per_sum;
    const Vec upper = u * held_[0] * per_sum;
    return {mul_add(z, held_[0], mul_add(u, negative_step_, base_)),
            {Vec{}, u},
            {f_[0] < 0 ? -u : bend * held_[1] - upper, f_[1] < 0 ? u : upper - bend * held_[0]}};
  }

  WK_INLINE Vec change_at(const Point &point) const {
    return mul_add(point.by_node[0], f_[0], mul_add(point.by_node[1], f_[1], base_));
  }

  WK_INLINE static void add_to_shares(Vec *moments, Vec amount, const Point &point) {
    moments[0] += amount;
    moments[1] = mul_add(amount, point.share[1], moments[1]);
  }

  WK_INLINE static void from_slopes(const Vec *moments, Vec *nodes) {
    nodes[0] = moments[1];
    nodes[1] = moments[2];
  }
  WK_INLINE static void from_shares(const Vec *moments, Vec *nodes) {
    nodes[0] = -moments[1];
    nodes[1] = moments[1];
  }

 private:
  Vec base_, f_[2], held_[2], negative_step_;
};

}  // namespace
}  // namespace wk

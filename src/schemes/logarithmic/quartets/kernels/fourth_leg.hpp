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
  WK_INLINE QuinticLeg(const Values &f, Vec f_b, Vec /*floor*/, double /*c*/)
      : by_power_{f(0) - f_b} {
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

// E = (exp(x) - 1)/x and dE/dx, to round-off for |x| up to kSteepestBose.
struct Growth {
  WK_INLINE explicit Growth(Vec x) {
    constexpr int kTerms = 26;
    constexpr double kLastTerm = 1 / 403291461126605635584000000.;  // 1/26!
    const Vec square = x * x;
    Vec values[2]{};
    Vec slopes[2]{};
    double term = kLastTerm;
#pragma GCC unroll 26
    for (int n = kTerms - 1; n >= 0; term *= n-- + 1) {
      values[n % 2] = mul_add(values[n % 2], square, splat(term));
      if (n > 0) slopes[n % 2] = mul_add(slopes[n % 2], square, splat(n * term));
    }
    value = mul_add(values[1], x, values[0]);
    slope = mul_add(slopes[0], x, slopes[1]);
  }

  Vec value, slope;
};

// f is a harmonic mean, so that an empty node loses next to nothing. Below the floor it is linear.
//
// For C = 1 the mean is taken at the place u E(u y)/E(y), where y is the step in ln(1 + 1/f) across
// the cell. That makes the logarithm linear in ω.
class HarmonicLeg {
 public:
  static constexpr int kOrder = 2, kBelow = 0, kShares = 2, kSlopes = 3, kFirstProduct = 1;

  struct Point {
    WK_INLINE Vec slope(int j) const { return by_node[j - 1]; }

    Vec rise, share[kShares], by_node[2];
  };

  template <class Values>
  WK_INLINE HarmonicLeg(const Values &f, Vec f_b, Vec floor, double c)
      : quantum_(c != 0),
        base_(f(0) - f_b),
        f_{f(0), f(1)},
        held_{larger(f_[0], floor + kNearlyEmpty), larger(f_[1], floor + kNearlyEmpty)},
        linear_step_((f_[1] - held_[1]) - (f_[0] - held_[0])) {
    if (!quantum_) return;
    Vec step = (1 + 1 / held_[1]) / (1 + 1 / held_[0]);
    for (int lane = 0; lane < kLanes; ++lane) step[lane] = __builtin_log(step[lane]);
    y_ = -larger(-larger(step, splat(-kSteepestBose)), splat(-kSteepestBose));
    for (int l = 0; l < 2; ++l) y_by_log_[l] = y_ == step ? (1 - 2 * l) / (1 + held_[l]) : Vec{};
    const Growth whole(y_);
    per_whole_ = 1 / whole.value;
    whole_slope_ = whole.slope;
  }

  template <class Numbers>
  WK_INLINE Point at(const Numbers &number) const {
    const Vec u = number(kQuartetPlace);
    Vec place = u;
    Vec place_by_y{};
    if (quantum_) {
      const Growth part(u * y_);
      place = u * per_whole_ * part.value;
      place_by_y = (u * u * part.slope - place * whole_slope_) * per_whole_;
    }
    const Vec per_sum = 1 / mul_add(place, held_[0], (1 - place) * held_[1]);
    const Vec step = held_[1] - held_[0];
    const Vec z = place * step * per_sum;
    const Vec bend = (1 - place) * z * per_sum;
    const Vec by_y = place_by_y * step * per_sum * per_sum;
    const Vec upper = place * held_[0] * per_sum;
    return {mul_add(z, held_[0], mul_add(u, linear_step_, base_)),
            {Vec{}, u},
            {f_[0] < held_[0] ? -u : mul_add(by_y, y_by_log_[0], bend) * held_[1] - upper,
             f_[1] < held_[1] ? u : mul_add(by_y, y_by_log_[1], -bend) * held_[0] + upper}};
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
  bool quantum_;
  Vec base_, f_[2], held_[2], linear_step_;
  Vec y_{}, y_by_log_[2]{}, per_whole_{}, whole_slope_{};  // the second is by each node's ln f
};

}  // namespace
}  // namespace wk

// The inner loop of the conservative scheme. Only kernels.cpp includes this.
//
// It works with ν = 1/f, in which B = (ν1 - ν2 - ν3 - C ν2 ν3) / (ν1 ν2 ν3): one division.
#pragma once

#include "collision/lanes/kernels.hpp"
#include "collision/lanes/vector.hpp"

namespace wk {
namespace {

struct Fraction {
  Vec top, bottom;
};

// 2^x - 1 for 0 < x < 1000, to a relative 2e-15. With x = n + t and |t| <= 1/2, the [5/5] Padé
// approximant is 2^t = (even + odd) / (even - odd).
WK_INLINE Fraction exp2_minus_one(Vec x) {
  constexpr double kL = 0.69314718055994530942;
  constexpr double kL2 = kL * kL;
  constexpr double kRounder = 0x1.8p52 + 1023;  // leaves n + 1023 in the last bits
  const Vec rounded = x + kRounder;
  const Vec power = reinterpret_cast<Vec>(reinterpret_cast<Bits>(rounded) << 52U);
  const Vec t = x - (rounded - kRounder);
  const Vec t2 = t * t;
  const Vec even = mul_add(mul_add(splat(kL2 * kL2 / 1008), t2, splat(kL2 / 9)), t2, splat(1));
  const Vec odd =
      t * mul_add(mul_add(splat(kL2 * kL2 * kL / 30240), t2, splat(kL2 * kL / 72)), t2, splat(kL / 2));
  const Vec bottom = even - odd;
  return {mul_add(power - 1, even + odd, odd + odd), bottom};
}

// ν between two nodes. For C = 1 it is at least a quarter of the linear interpolant.
template <int kFields>
WK_INLINE Fraction interpolate(const Node<kFields> &a, const Node<kFields> &b, Vec s, Vec r) {
  const Vec linear = mul_add(r, b.field[0], s * a.field[0]);
  if constexpr (kFields == 1) {
    return {linear, splat(1)};
  } else {
    const Fraction nu = exp2_minus_one(mul_add(r, b.field[1], s * a.field[1]));
    return {larger(nu.top, 0.25 * linear * nu.bottom), nu.bottom};
  }
}

template <int kFields>
WK_INLINE Vec collision_term(Vec w, Vec nu1, Fraction two, Fraction three) {
  const Vec tops = two.top * three.top;
  if constexpr (kFields == 1) {
    return w * (nu1 - (two.top + three.top)) / (nu1 * tops);
  } else {
    const Vec excess = mul_add(nu1, two.bottom, -two.top);
    return w * mul_add(excess, three.bottom, -three.top * (two.top + two.bottom)) / (nu1 * tops);
  }
}

template <int kFields, LaneKernels::Output kOutput>
void sum_crossings(Range<EdgeRun> runs, const std::int32_t *node1, const Crossing *crossing,
                   double *data) {
  auto *nodes = reinterpret_cast<Node<kFields> *>(data);
  for (const EdgeRun *run = runs.begin; run != runs.end; ++run) {
    const Node<kFields> a = nodes[run->node_a];
    const Node<kFields> b = nodes[run->node_b];
    Node<kFields> *minus_a = nodes - run->node_a;
    Node<kFields> *minus_b = nodes - run->node_b;
    Vec sum_a{};
    Vec sum_b{};
    for (const Crossing *end = crossing + run->count; crossing != end; ++crossing, ++node1) {
      Node<kFields> &one = nodes[*node1];
      Node<kFields> &c = minus_a[*node1];
      Node<kFields> &d = minus_b[*node1];
      const Vec r = splat(crossing->r);
      const Vec s = 1 - r;
      const Vec w = splat(crossing->weight);
      const Fraction two = interpolate(a, b, s, r);
      const Fraction three = interpolate(c, d, s, r);
      if constexpr (kOutput == LaneKernels::kCollision) {
        const Vec g = collision_term<kFields>(w, one.field[0], two, three);
        const Vec far = r * g;
        const Vec near = g - far;
        one.sum += g;
        c.sum -= near;
        d.sum -= far;
        sum_a += near;
        sum_b += far;
      } else {
        const Vec f1 = 1 / one.field[0];
        const Vec f2 = two.bottom / two.top;
        const Vec f3 = three.bottom / three.top;
        one.sum += w * (f2 + f3 + (kFields - 1.0));
        c.sum += s * w * (f2 - f1);
        d.sum += r * w * (f2 - f1);
        sum_a -= s * w * (f3 - f1);
        sum_b -= r * w * (f3 - f1);
      }
    }
    nodes[run->node_a].sum -= sum_a;
    nodes[run->node_b].sum -= sum_b;
  }
}

}  // namespace
}  // namespace wk

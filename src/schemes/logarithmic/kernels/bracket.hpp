// The physics of one triad, for numbers and for vectors of them.
//
// With e = ω f at the legs, r3 = ω3/ω1, r2 = 1 - r3 and weight = w / (r2 r3 ω1), a triad moves
//
//     G = g ω1 = weight [r2 e3 (e2 - e1) + r3 e2 (e3 - e1) - C r2 r3 ω1 e1]
//
// to leg 1, and takes r2 G and r3 G from legs 2 and 3. Its nearly equal terms cancel first.
#pragma once

#if defined(WK_LANES)
#include "support/simd_vector.hpp"
#endif

namespace wk {
namespace {

[[gnu::always_inline]] inline double mul_add(double a, double b, double c) { return a * b + c; }

template <class T, bool kQuantum = true>
struct Bracket {
  // G over the weight.
  [[gnu::always_inline]] T value() const {
    const T classical = mul_add(r2 * e[2], e[1] - e[0], r3 * e[1] * (e[2] - e[0]));
    return kQuantum ? mul_add(-r2 * r3 * c_omega, e[0], classical) : classical;
  }

  // Its derivative by the e of a leg.
  [[gnu::always_inline]] T slope(int leg) const {
    if (leg == 1) return mul_add(-r3, e[0], e[2]);
    if (leg == 2) return mul_add(r2, e[1] - e[0], r3 * e[1]);
    return mul_add(-r2, e[2], -r3 * (kQuantum ? mul_add(r2, c_omega, e[1]) : e[1]));
  }

  [[gnu::always_inline]] T change(const T *de) const {
    return mul_add(slope(0), de[0], mul_add(slope(1), de[1], slope(2) * de[2]));
  }

  // A leg's ω over ω1, and what it gets of G.
  [[gnu::always_inline]] T ratio(int leg) const { return leg == 0 ? T{} + 1 : leg == 1 ? r2 : r3; }
  [[gnu::always_inline]] T share(int leg) const { return leg == 0 ? ratio(leg) : -ratio(leg); }

  // Times the share and the weight, this is ω w r for the leg's own rate of loss r.
  [[gnu::always_inline]] T loss(int leg, T omega) const { return -slope(leg) * ratio(leg) * omega; }

  T r2, r3, c_omega;  // the last is C ω1
  T e[3];
};

}  // namespace
}  // namespace wk

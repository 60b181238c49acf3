// The fields of the Bose blend, from e at the nodes. fields.hpp defines them.
#pragma once

#include "schemes/logarithmic/kernels/triad_math.hpp"

namespace wk {
namespace {

inline constexpr double kSmooth = 4;
inline constexpr double kRough = 40;
inline constexpr double kRoughInBits = 3.3219280948873623479;  // log2(kRough / kSmooth)
inline constexpr double kEmpty = 1e-150;  // dβ/df overflows not far below this f
inline constexpr double kLog2E = 1.4426950408889634074;

// log2(1 + x) for 0 <= x < 1e300. With 1 + x = 2^n (1 + d) and 1 + d within a factor √2 of 1,
// ln(1 + d) = 2 artanh(d / (2 + d)), whose series reaches round-off in 11 terms.
WK_INLINE Vec log2_one_plus(Vec x) {
  constexpr double kRoot2 = 1.4142135623730950488;
  constexpr double kShifter = 0x1p52;  // holds an integer in its last bits
  const Bits exponent = reinterpret_cast<Bits>((1 + x) * kRoot2) >> 52U;  // n + 1023
  const Vec scale = reinterpret_cast<Vec>((2046 - exponent) << 52U);      // 2^-n
  const Vec n =
      reinterpret_cast<Vec>(exponent | reinterpret_cast<Bits>(splat(kShifter))) - (kShifter + 1023);
  const Vec d = mul_add(x, scale, scale - 1);
  const Vec s = d / (2 + d);
  Vec series{};
#pragma GCC unroll 11
  for (int odd = 21; odd > 0; odd -= 2) series = mul_add(series, s * s, splat(2 * kLog2E / odd));
  return mul_add(s, series, n);
}

inline void set_beta(const CanvasRange &range, const double *omegas, const SweepView &view) {
  for (std::ptrdiff_t at = range.first; at < range.end; at += kLanes) {
    const Vec omega = load(omegas + at);
    const Vec e = load(view.value.e + at);
    const auto occupied = e > kEmpty * omega;
    store(view.value.beta + at, log2_one_plus(occupied ? omega / e : Vec{}) / omega);
    if (view.slopes.beta != nullptr)
      store(view.slopes.beta + at, occupied ? -1 / (e * (e + omega)) : Vec{});
  }
}

inline void set_blend(const CanvasRange &range, const SweepView &view) {
  const std::ptrdiff_t corners[4] = {0, range.right, range.up, range.up + range.right};
  for (std::ptrdiff_t at = range.first; at < range.end; at += kLanes) {
    Vec low = load(view.value.e + at);
    Vec high = low;
    Vec beta = load(view.value.beta + at);
    Vec lowest{};  // the numbers of those corners
    Vec highest{};
#pragma GCC unroll 3
    for (int c = 1; c < 4; ++c) {
      const Vec e = load(view.value.e + at + corners[c]);
      lowest = e < low ? splat(c) : lowest;
      highest = e > high ? splat(c) : highest;
      low = smaller(e, low);
      high = larger(e, high);
      beta = smaller(load(view.value.beta + at + corners[c]), beta);
    }
    const Vec excess = beta > 0 ? larger(kRough * low / high - 1, Vec{}) : Vec{};
    const Vec z = excess < kRough / kSmooth - 1 ? log2_one_plus(excess) / kRoughInBits : splat(1);
    store(view.value.blend + at, z * z * (3 - 2 * z));
    if (view.slopes.beta == nullptr) continue;
    const Vec rise = 6 * kLog2E / kRoughInBits * z * (1 - z);
    const Vec by_low = rise != 0 ? rise / low : Vec{};
    const Vec by_high = rise != 0 ? -rise / high : Vec{};
#pragma GCC unroll 4
    for (int c = 0; c < 4; ++c) {
      store(view.slopes.blend[c] + at, lowest == splat(c)    ? by_low
                                       : highest == splat(c) ? by_high
                                                             : Vec{});
    }
  }
}

inline void set_centres(const CanvasRange &range, const double *omega, const SweepView &view) {
  using Value = Physics<TriadForm::kBlended, TriadMode::kGain, 1, false>;
  using Change = Physics<TriadForm::kBlended, TriadMode::kTangent, 1, false>;
  for (std::ptrdiff_t at = range.first; at < range.end; at += kLanes) {
    const auto cell = [&](const double *field) WK_INLINE_LAMBDA { return load(field + at); };
    const auto middle = [&](const double *field) WK_INLINE_LAMBDA {
      return between(cell(field), cell(field + range.right), splat(0.5));
    };
    if (view.change.centre != nullptr) {
      store(view.change.centre + at,
            Change::leg(Change::sample(view, middle), cell(omega), view, cell).de);
    } else {
      store(view.value.centre + at,
            Value::leg(Value::sample(view, middle), cell(omega), view, cell).e);
    }
  }
}

}  // namespace
}  // namespace wk

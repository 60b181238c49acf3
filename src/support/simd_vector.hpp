// A vector of WK_LANES doubles. Only the files named kernels.cpp include this.
//
// Everything here has internal linkage and uses no inline code of the standard library: the linker
// could otherwise hand an AVX copy of a function to callers on a processor without AVX.
#pragma once

#include <cstddef>
#include <cstdint>

#if defined(__FMA__)
#include <immintrin.h>
#endif

#define WK_INLINE [[gnu::always_inline]] inline
#define WK_INLINE_LAMBDA __attribute__((always_inline))

namespace wk {
namespace {

inline constexpr int kLanes = WK_LANES;
using Vec [[gnu::vector_size(8 * WK_LANES)]] = double;
using Bits [[gnu::vector_size(8 * WK_LANES)]] = std::uint64_t;

WK_INLINE Vec splat(double value) { return value - Vec{}; }

// Straight from memory. The compiler would otherwise do scalar work first, and then shuffle.
WK_INLINE Vec load_splat(const double &value) {
#if defined(__AVX512F__) && WK_LANES == 8
  Vec lanes = splat(value);
  asm("" : "+v"(lanes));
  return lanes;
#elif defined(__FMA__) && WK_LANES == 4
  return _mm256_broadcast_sd(&value);
#else
  return splat(value);
#endif
}

// The compiler fuses nothing by itself, so that each kernel sets its own balance between the
// multiply and the add pipes.
WK_INLINE Vec mul_add(Vec a, Vec b, Vec c) {
#if defined(__AVX512F__) && WK_LANES == 8
  return _mm512_fmadd_pd(a, b, c);
#elif defined(__FMA__) && WK_LANES == 4
  return _mm256_fmadd_pd(a, b, c);
#else
  return a * b + c;
#endif
}

// Tables stream from memory once per pass, and the processor's own prefetching falls behind.
template <class Entry>
WK_INLINE void fetch_ahead(const Entry *entry) {
  __builtin_prefetch(entry + 256);
}

WK_INLINE Vec larger(Vec a, Vec b) { return a > b ? a : b; }

WK_INLINE Vec load(const double *values) {
  Vec lanes;
  __builtin_memcpy(&lanes, values, sizeof lanes);
  return lanes;
}

WK_INLINE void store(double *values, Vec lanes) {
  using Loose [[gnu::vector_size(8 * WK_LANES), gnu::aligned(8)]] = double;
  *reinterpret_cast<Loose *>(values) = lanes;
}

WK_INLINE Vec lane_numbers() {
  constexpr double kNumbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load(kNumbers);
}

// Moves each lane up by one, and the last to the first.
WK_INLINE Vec rotate_up(Vec lanes) {
#if WK_LANES == 8
#define WK_ROTATION 7, 0, 1, 2, 3, 4, 5, 6
#elif WK_LANES == 4
#define WK_ROTATION 3, 0, 1, 2
#else
#define WK_ROTATION 1, 0
#endif
#if defined(__clang__)
  return __builtin_shufflevector(lanes, lanes, WK_ROTATION);
#else
  return __builtin_shuffle(lanes, Bits{WK_ROTATION});
#endif
}

struct Fraction {
  Vec top, bottom;
};

// 2^x - 1 for 0 < x < 1000, to a relative 3e-15. With x = n + t and |t| <= 1/2, the [5/5] Padé
// approximant is 2^t - 1 = odd / (even - odd/2).
WK_INLINE Fraction exp2_minus_one(Vec x) {
  constexpr double kL = 0.69314718055994530942;
  constexpr double kRounder = 0x1.8p52 + 1023;  // leaves n + 1023 in the last bits
  constexpr double kConstant = 1008 / (kL * kL * kL * kL);
  const Vec rounded = x + kRounder;
  const Vec power = reinterpret_cast<Vec>(reinterpret_cast<Bits>(rounded) << 52U);
  const Vec t = x - (rounded - kRounder);
  const Vec t2 = t * t;
  const Vec even = mul_add(t2 + 112 / (kL * kL), t2, splat(kConstant));
  const Vec odd =
      t * mul_add(mul_add(splat(kL / 15), t2, splat(28 / kL)), t2, splat(kConstant * kL));
  const Vec bottom = mul_add(splat(-0.5), odd, even);
  return {mul_add(power - 1, bottom, power * odd), bottom};
}

}  // namespace
}  // namespace wk

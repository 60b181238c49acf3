// A vector of WK_LANES doubles. Only kernels.cpp includes this.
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

template <int kFields>
struct Node {
  Vec field[kFields];
  Vec sum;
};

}  // namespace
}  // namespace wk

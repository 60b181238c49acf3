// The Lagrange weights by which a leg reads the nodes around its cell, and gives to them.
//
// Like the bracket, these serve numbers and vectors alike, and have internal linkage.
#pragma once

namespace wk {
namespace {

// Node i of a stencil lies at t = i - margin, and the cell spans 0 <= t <= 1.
constexpr int margin_of(int width) { return (width - 1) / 2; }

template <int kWidth>
struct Stencil {
  // Weight i is the sum over p of powers[p][i] t^p. The rows are padded with zeros.
  template <int kRow>
  struct Polynomials {
    double powers[kWidth][kRow];
  };

  template <int kRow>
  static constexpr Polynomials<kRow> polynomials() {
    Polynomials<kRow> result{};
    for (int i = 0; i < kWidth; ++i) {
      double product[kWidth] = {1};
      for (int j = 0; j < kWidth; ++j) {
        for (int p = kWidth - 1; j != i && p >= 0; --p)
          product[p] = (p > 0 ? product[p - 1] : 0) - (j - margin_of(kWidth)) * product[p];
      }
      for (int p = 0; p < kWidth; ++p) result.powers[p][i] = product[p] / denominator(i);
    }
    return result;
  }

  template <class T>
  [[gnu::always_inline]] static void weights(T t, T *result) {
    if constexpr (kWidth == 2) {
      result[0] = 1 - t;
      result[1] = t;
      return;
    }
    T below = T{} + 1;
    T above = below;
#pragma GCC unroll 6
    for (int i = 0; i < kWidth; ++i) {
      result[i] = below * (1 / denominator(i));
      below *= t - static_cast<double>(i - margin_of(kWidth));
    }
#pragma GCC unroll 6
    for (int i = kWidth - 1; i >= 0; --i) {
      result[i] *= above;
      above *= t - static_cast<double>(i - margin_of(kWidth));
    }
  }

 private:
  // The product of i - j over the other nodes j.
  [[gnu::always_inline]] static constexpr double denominator(int i) {
    int product = 1;
#pragma GCC unroll 6
    for (int j = 0; j < kWidth; ++j) product *= j == i ? 1 : i - j;
    return product;
  }
};

}  // namespace
}  // namespace wk

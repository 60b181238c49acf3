// The inner loop of pair_sum. Only kernels.cpp includes this.
#pragma once

#include "schemes/uniform/lanes/kernels.hpp"
#include "schemes/uniform/lanes/node.hpp"

namespace wk {
namespace {

// What one triad adds to leg 1, and takes from legs 2 and 3.
struct PairTerms {
  Vec one, two, three;
};

template <LaneKernels::Output kOutput>
WK_INLINE PairTerms pair_terms(Vec w, Vec f1, Vec f2, Vec f3, Vec f3_plus_c) {
  if constexpr (kOutput == LaneKernels::kLinewidth) {
    return {w * (f2 + f3_plus_c), w * (f1 - f3), w * (f1 - f2)};
  }
  const Vec g = w * mul_add(-f1, f2 + f3_plus_c, f2 * f3);
  return {g, g, g};
}

// The kWidth values of j2 stay in registers. Their j1 form a window that slides along the row, so
// kWidth triads cost two stores.
template <int kWidth, int kFields, LaneKernels::Output kOutput>
WK_INLINE const double *pair_run(PairRun run, const double *w, Vec c, Node<kFields> *nodes) {
  Node<kFields> *two = nodes + run.node2;
  Node<kFields> *three = nodes + run.node3;
  Node<kFields> *one = three + run.node2;
  Vec f2[kWidth];
  Vec sum2[kWidth];
  Vec window[kWidth];
#pragma GCC unroll 4
  for (int u = 0; u < kWidth; ++u) {
    f2[u] = two[u].field[0];
    sum2[u] = window[u] = Vec{};
  }
  for (const Node<kFields> *end = three + run.length; three != end; ++three, ++one, w += kWidth) {
    fetch_ahead(w);
    const Vec f3 = three->field[0];
    const Vec f3_plus_c = f3 + c;
    Vec sum3 = three->sum;
    Vec finished{};
#pragma GCC unroll 4
    for (int u = 0; u < kWidth; ++u) {
      Vec weight = splat(w[u]);
      if constexpr (kFields == 2) weight *= two[u].field[1] * three->field[1];
      const PairTerms terms = pair_terms<kOutput>(weight, one[u].field[0], f2[u], f3, f3_plus_c);
      (u == 0 ? finished : window[u - 1]) = u + 1 < kWidth ? window[u] + terms.one : terms.one;
      sum2[u] += terms.two;
      sum3 -= terms.three;
    }
    three->sum = sum3;
    one->sum += finished;
  }
#pragma GCC unroll 4
  for (int u = 0; u < kWidth; ++u) {
    if (u + 1 < kWidth) one[u].sum += window[u];
    two[u].sum -= sum2[u];
  }
  return w;
}

template <int kFields, LaneKernels::Output kOutput>
void sum_pairs(Range<PairRun> runs, const double *w, double c, double *data) {
  static_assert(kWidestRun == 3);
  auto *nodes = reinterpret_cast<Node<kFields> *>(data);
  const Vec constant = splat(c);
  for (const PairRun *run = runs.begin; run != runs.end; ++run) {
    if (run->width == 3) {
      w = pair_run<3, kFields, kOutput>(*run, w, constant, nodes);
    } else if (run->width == 2) {
      w = pair_run<2, kFields, kOutput>(*run, w, constant, nodes);
    } else {
      w = pair_run<1, kFields, kOutput>(*run, w, constant, nodes);
    }
  }
}

}  // namespace
}  // namespace wk

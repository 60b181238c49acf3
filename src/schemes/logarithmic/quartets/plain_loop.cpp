// The reference for the kernels: one quartet at a time, as the method page writes it.
#include <algorithm>
#include <array>

#include "schemes/logarithmic/quartets/kernels/kernels.hpp"

namespace wk {
namespace {

// Leg a's f, and for each node of its stencil the derivative of that and the share of a's gain.
template <int kOrder>
struct Fourth {
  // `nodes` is f on the stencil.
  Fourth(const double *nodes, const double *numbers) {
    const double t = numbers[kQuartetPlace];
    if constexpr (kOrder == 2) {
      share = {1 - t, t};
      const std::array held{std::max(nodes[0], 0.0) + kNearlyEmpty,
                            std::max(nodes[1], 0.0) + kNearlyEmpty};
      const double mean = 1 / (share[0] / held[0] + share[1] / held[1]);
      f = mean - kNearlyEmpty;
      for (int l = 0; l < 2; ++l) {
        f += share[l] * std::min(nodes[l], 0.0);
        slope[l] = nodes[l] < 0 ? share[l] : share[l] * mean / held[l] * (mean / held[l]);
      }
    } else {
      for (int l = 0; l < kOrder; ++l) {
        slope[l] = 1;
        for (int m = 0; m < kOrder; ++m) slope[l] *= m == l ? 1 : (t + kBelow - m) / (l - m);
        f += slope[l] * nodes[l];
      }
      share = slope;
      share[kBelow] -= numbers[kQuartetMend];
      share[kBelow + 1] += numbers[kQuartetMend];
    }
  }

  static constexpr int kBelow = kOrder / 2 - 1;
  double f = 0;
  std::array<double, kOrder> slope{}, share{};
};

template <int kOrder, QuartetSum kSum>
void add_quartet(const QuartetView &view, int cell, int b, int c, int d, const double *numbers) {
  const int first = cell - Fourth<kOrder>::kBelow;
  const Fourth<kOrder> a(view.f + first, numbers);
  const double w = numbers[kQuartetWeight] * view.of_b[b] * view.of_d[d];
  const double f_b = view.f[b];
  const double f_c = view.f[c];
  const double f_d = view.f[d];
  const double above = a.f + f_d + view.c;
  const double between = f_b + f_c + view.c;
  const double by_a = w * (f_b * f_c - f_d * between);
  const double by_d = w * (f_b * f_c - a.f * between);
  const double by_b = w * (f_c * above - a.f * f_d);
  const double by_c = w * (f_b * above - a.f * f_d);

  const auto move = [&](double g, double *sums, std::ptrdiff_t step) {
    for (int l = 0; l < kOrder; ++l) sums[(first + l) * step] += g * a.share[l];
    sums[d * step] += g;
    sums[b * step] -= g;
    sums[c * step] -= g;
  };
  const auto for_slopes = [&](const auto &visit) {
    for (int l = 0; l < kOrder; ++l) visit(first + l, by_a * a.slope[l]);
    visit(b, by_b);
    visit(c, by_c);
    visit(d, by_d);
  };
  if (kSum == kQuartetLossRates) {
    for (int l = 0; l < kOrder; ++l) view.sums[first + l] -= by_a * a.share[l];
    view.sums[d] -= by_d;
    view.sums[b] += by_b;
    view.sums[c] += by_c;
  } else if (c == d) {
    return;  // a is b, and nothing moves
  } else if (kSum == kQuartetGain) {
    move(w * (f_b * f_c * above - a.f * f_d * between), view.sums, 1);
  } else if (kSum == kQuartetTangent) {
    double change = 0;
    for_slopes([&](int node, double slope) { change += slope * view.change[node]; });
    move(change, view.sums, 1);
  } else {
    for_slopes([&](int node, double slope) {
      move(slope, view.sums + node * view.column_step, view.row_step);
    });
  }
}

template <int kOrder, QuartetSum kSum>
void sum_jobs(const QuartetJob *first, const QuartetJob *last, const QuartetView &view) {
  for (const QuartetJob *job = first; job != last; ++job) {
    const int b = job->b;
    for (const QuartetRun *run = job->first; run != job->last; ++run) {
      for (int d = run->first; d < std::min(run->end, b + 1); ++d) {
        const std::ptrdiff_t entry = run->entry + (d - run->first);
        add_quartet<kOrder, kSum>(view, b + job->cell, b, b - run->c, b - d,
                                  job->numbers + entry * quartet_numbers(kOrder));
      }
    }
  }
}

}  // namespace

const QuartetKernels kPlainQuartetKernels{
    1,
    {{sum_jobs<2, kQuartetGain>, sum_jobs<2, kQuartetLossRates>, sum_jobs<2, kQuartetJacobian>,
      sum_jobs<2, kQuartetTangent>},
     {sum_jobs<6, kQuartetGain>, sum_jobs<6, kQuartetLossRates>, sum_jobs<6, kQuartetJacobian>,
      sum_jobs<6, kQuartetTangent>}},
    {}};

}  // namespace wk

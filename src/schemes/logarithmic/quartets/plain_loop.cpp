// The reference for the kernels: one quartet at a time, as the method page writes it.
#include <algorithm>
#include <array>
#include <cmath>

#include "schemes/logarithmic/quartets/kernels/kernels.hpp"

namespace wk {
namespace {

// The place at which a harmonic mean makes ln(1 + 1/f) linear, and its derivative by that
// logarithm's step y.
std::array<double, 2> bose_place(double u, double y) {
  constexpr double kLevel = 1e-4;  // below it the derivative cancels, and a series is better
  const double place = y == 0 ? u : std::expm1(u * y) / std::expm1(y);
  if (std::abs(y) < kLevel) return {place, u * (u - 1) * (0.5 + y * (2 * u - 1) / 6)};
  return {place, (u * std::exp(u * y) - place * std::exp(y)) / std::expm1(y)};
}

// Leg a's f, and for each node of its stencil the derivative of that and the share of a's gain.
template <int kOrder>
struct Fourth {
  // `nodes` is f on the stencil.
  Fourth(const double *nodes, const double *numbers, double floor, double c) {
    const double t = numbers[kQuartetPlace];
    if constexpr (kOrder == 2) {
      share = {1 - t, t};
      const std::array held{std::max(nodes[0], floor), std::max(nodes[1], floor)};
      const double step = std::log1p(c / held[1]) - std::log1p(c / held[0]);
      const double y = std::clamp(step, -kSteepestBose, kSteepestBose);
      const auto [place, place_by_y] = bose_place(t, y);
      const std::array weight{1 - place, place};
      const double mean = 1 / (weight[0] / held[0] + weight[1] / held[1]);
      const double by_y = y == step ? place_by_y * (mean / held[0] - mean / held[1]) : 0;
      f = mean;
      for (int l = 0; l < 2; ++l) {
        f += share[l] * (nodes[l] - held[l]);
        const double ratio = mean / held[l];
        const double own = ratio * (weight[l] * ratio + (l == 0 ? c : -c) * by_y / (c + held[l]));
        slope[l] = nodes[l] < held[l] ? share[l] : own;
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
  const Fourth<kOrder> a(view.f + first, numbers, view.floor[cell] + kNearlyEmpty, view.c);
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

#include "schemes/logarithmic/plain_loop.hpp"

#include "schemes/logarithmic/kernels/bracket.hpp"

namespace wk {
namespace {

// A leg's e, and how it depends on the e at the points of its stencil.
struct PlainLeg {
  static constexpr int kMostPoints = 36;

  PlainLeg(const TriadPlan &plan, const Triad &triad, int leg, const SweepView &view) {
    const int width = plan.canvas.stencil();
    const bool plane = plan.canvas.axes() == 2;
    const auto weights = [=](double t) {
      std::array<double, 6> result{};
      width == 2 ? Stencil<2>::weights(t, result.data()) : Stencil<6>::weights(t, result.data());
      return result;
    };
    const auto along_x = weights(triad.hat_x[leg]);
    const auto along_y = plane ? weights(triad.hat_y[leg]) : std::array<double, 6>{1};
    for (int y = 0; y < (plane ? width : 1); ++y) {
      for (int x = 0; x < width; ++x, ++count) {
        at[count] = triad.cell[leg] + y * view.pitch + x;
        hats[count] = slopes[count] = along_x[x] * along_y[y];
      }
    }
    e = weigh(hats, view.value.e);
    if (plan.blended() && view.value.blend[at[0]] > 0)
      blend(triad.omega * Bracket<double>{1 - triad.r3, triad.r3, 0, {}}.ratio(leg), view);
  }

  double weigh(const std::array<double, kMostPoints> &weights, const double *field) const {
    double sum = 0;
    for (int p = 0; p < count; ++p) sum += weights[p] * field[at[p]];
    return sum;
  }

  void blend(double omega, const SweepView &view) {
    const double bose = omega / std::expm1(omega * weigh(hats, view.value.beta) * std::log(2.0));
    const double share = view.value.blend[at[0]];
    for (int p = 0; view.slopes.beta != nullptr && p < count; ++p) {
      const double bose_slope = -bose * (bose + omega) * view.slopes.beta[at[p]];
      slopes[p] =
          hats[p] * (1 + share * (bose_slope - 1)) + view.slopes.blend[p][at[0]] * (bose - e);
    }
    e = share * bose + (1 - share) * e;
  }

  double e;
  int count = 0;
  std::array<Index, kMostPoints> at;
  std::array<double, kMostPoints> hats, slopes;
};

using PlainLegs = std::array<PlainLeg, 3>;

void add_entries(const PlainLegs &legs, const Bracket<double> &bracket, double weight,
                 const SweepView &view) {
  for (int from = 0; from < 3; ++from) {
    for (int c = 0; c < legs[from].count; ++c) {
      const MatrixColumn column = view.columns[view.node_at[legs[from].at[c]]];
      const double slope = weight * bracket.slope(from) * legs[from].slopes[c];
      for (int l = 0; l < 3; ++l) {
        for (int p = 0; p < legs[l].count; ++p) {
          const Index row = view.node_at[legs[l].at[p]];
          if (row >= column.first_row && row < column.first_row + column.rows)
            column.entries[row] += slope * bracket.share(l) * legs[l].hats[p];
        }
      }
    }
  }
}

}  // namespace

void plain_sweep(const TriadPlan &plan, TriadMode mode, Index first, Index last,
                 const SweepView &view) {
  plan.triads.for_each(first, last, [&](const Triad &triad) {
    const PlainLegs legs{PlainLeg(plan, triad, 0, view), PlainLeg(plan, triad, 1, view),
                         PlainLeg(plan, triad, 2, view)};
    const Bracket<double> bracket{
        1 - triad.r3, triad.r3, plan.c * triad.omega, {legs[0].e, legs[1].e, legs[2].e}};
    if (mode == TriadMode::kJacobian)
      return add_entries(legs, bracket, view.factors[0] * triad.weight, view);
    std::array<double, 3> changes{};
    for (int l = 0; mode == TriadMode::kTangent && l < 3; ++l)
      changes[l] = legs[l].weigh(legs[l].slopes, view.change.e);
    for (int l = 0; l < 3; ++l) {
      const double amount = triad.weight * bracket.share(l) *
                            (mode == TriadMode::kGain   ? bracket.value()
                             : mode == TriadMode::kLoss ? bracket.loss(l, triad.omega)
                                                        : bracket.change(changes.data()));
      for (int p = 0; p < legs[l].count; ++p)
        view.sums[l][legs[l].at[p]] += amount * legs[l].hats[p];
    }
  });
}

}  // namespace wk

#include "report/estimate.hpp"

#include <algorithm>

namespace {

constexpr double kLeastOrder = 0.7;
constexpr double kMostExcess = 4;  // an order this far above the scheme's is a chance cancellation
constexpr double kOrderSlack = 0.7;
constexpr double kPlainOrder = 2;   // of the sums over nodes, where f reaches an end of the grid
constexpr double kPlunge = 4;       // the order beyond which changes of either sign may be trusted
constexpr double kSafety = 1.25;    // Roache's factor, for an order that was observed
constexpr double kResolved = 0.01;  // the relative change below which a wide stencil has taken hold
constexpr double kRoundOff = 1e-9;

// The change of spacing^p from level i to the next, in units of its value on level 0.
double rise(const double *spacing, int i, double p) {
  return std::pow(spacing[i + 1] / spacing[0], p) - std::pow(spacing[i] / spacing[0], p);
}

// The p of value = limit + C spacing^p through three levels, or NaN if the differences change sign.
double observed_order(const double *spacing, const double *value) {
  const double ratio = (value[2] - value[1]) / (value[1] - value[0]);
  if (!(ratio > 0)) return NAN;
  double low = 0.01;
  double high = 20;
  for (int round = 0; round < 50; ++round) {
    const double p = (low + high) / 2;
    (rise(spacing, 1, p) / rise(spacing, 0, p) > ratio ? high : low) = p;
  }
  return low;
}

// A term of lower order may hide behind the scheme's on the coarser grids, or cancel it in the last
// change. This is the largest |A + B| of value = limit + A spacing^p + B spacing^q, for any q < p.
double mixed_remainder(const double *spacing, const double *value, double p) {
  const double first = value[1] - value[0];
  const double second = value[2] - value[1];
  const auto numerator = [&](double power) {
    return first * rise(spacing, 1, power) - second * rise(spacing, 0, power);
  };
  double largest = 0;
  for (int q = 1; q < p; ++q) {
    const double determinant =
        rise(spacing, 0, p) * rise(spacing, 1, q) - rise(spacing, 1, p) * rise(spacing, 0, q);
    largest = std::max(largest, std::abs((numerator(q) - numerator(p)) / determinant));
  }
  return largest;
}

}  // namespace

Estimate estimate_error(const Values &spacing, const Values &value, double scheme_order,
                        double noise) {
  if (value.size() < kLevels) return {};
  const double change = std::max(std::abs(value[1] - value[0]), std::abs(value[2] - value[0]));
  if (change <= std::max(noise, kRoundOff * std::abs(value[0])))
    return {NAN, value[0], change + noise};

  const double mixed = mixed_remainder(spacing.data(), value.data(), scheme_order);
  const double order = observed_order(spacing.data(), value.data());
  const double before = observed_order(spacing.data() + 1, value.data() + 1);
  const bool steady =
      std::abs(order - before) <= kOrderSlack || std::min(order, before) >= kPlainOrder;
  if (order >= kLeastOrder && before >= kLeastOrder && order <= scheme_order + kMostExcess &&
      steady) {
    const auto remainder = [&](double p) {
      return (value[0] - value[1]) / rise(spacing.data(), 0, p);
    };
    return {order, value[0] + remainder(order),
            kSafety * std::max(mixed, std::abs(remainder(std::min(order, kPlainOrder)))) + noise};
  }
  const auto step = [&](int i) { return value[i + 1] - value[i]; };
  const auto falls = [&](int i, int from, double p) {
    return std::abs(step(i)) * std::pow(spacing[i + 1] / spacing[i], p) <= std::abs(step(from));
  };
  // The error of a wide stencil changes sign as it falls, and as terms of lower order take over.
  if (scheme_order > kPlainOrder && change < kResolved * std::abs(value[0]) &&
      (falls(0, 1, kLeastOrder) || (step(0) * step(1) < 0 && falls(0, 2, kPlainOrder)))) {
    const double earlier = step(1) * std::pow(spacing[0] / spacing[1], kPlainOrder);
    return {NAN, value[0],
            kSafety * std::max({mixed, std::abs(step(0)), std::abs(earlier)}) + noise};
  }
  // Smooth data can converge faster than any order. The last two changes then bound the error.
  if (falls(0, 1, kPlunge) && falls(1, 2, kPlunge)) return {NAN, value[0], change + noise};
  return {};
}

// Wide stencils serve where the differences of the data show it to be smooth. Elsewhere a cubic is
// held within the data.
#include "fields/reading/stencil.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

namespace {

using Numbers = Stencil::Numbers;

// The sixth difference over the second is 1 or more at an edge, a kink or noise. For a wave it is
// below this from 7.3 nodes a wavelength on.
constexpr double kRoughest = 0.5;
// A sixth difference of ln f that digits lost in a file explain. A power law has no second.
constexpr double kLostDigits = 1e-3;

Numbers lagrange(const Stencil &stencil, size_t first, size_t count) {
  Numbers weight{};
  const Numbers &node = stencil.node;
  for (size_t i = first; i < first + count; ++i) {
    weight[i] = 1;
    for (size_t j = first; j < first + count; ++j) {
      if (j != i) weight[i] *= (stencil.x - node[j]) / (node[i] - node[j]);
    }
  }
  return weight;
}

size_t cubic_count(const Stencil &stencil) { return std::min<size_t>(4, stencil.count); }
size_t cubic_start(const Stencil &stencil) {
  return std::min(std::max<size_t>(stencil.below, 1) - 1, stencil.count - cubic_count(stencil));
}

double cubic(const Stencil &stencil, const Numbers &y, bool logarithmic) {
  const size_t first = cubic_start(stencil);
  const size_t count = cubic_count(stencil);
  const double *own = &y[first];
  const bool in_logs = logarithmic && *std::min_element(own, own + count) > 0;
  double sum = 0;
  for (size_t i = 0; i < count; ++i)
    sum += stencil.cubic_weight[first + i] * (in_logs ? std::log(own[i]) : own[i]);
  const auto [low, high] = std::minmax(y[stencil.below], y[stencil.below + 1]);
  // Only a smooth peak may rise between its two highest nodes.
  const bool peak = count == 4 && stencil.below == first + 1 && own[0] < own[1] && own[3] < own[2];
  return std::clamp(in_logs ? std::exp(sum) : sum, low, peak ? high + std::abs(high) / 4 : high);
}

struct Fit {
  double value, second, sixth;  // the polynomial, and the largest differences of those orders
};

// Divided differences are scaled to be the plain ones where the nodes are even.
Fit fit(const Stencil &stencil, Numbers y) {
  const size_t count = stencil.count;
  const double spacing =
      (stencil.node[count - 1] - stencil.node[0]) / static_cast<double>(count - 1);
  Fit result{0, 0, 0};
  for (size_t i = 0; i < count; ++i) result.value += stencil.weight[i] * y[i];
  for (size_t order = 1; order <= 6; ++order) {
    double most = 0;
    for (size_t i = 0; i + order < count; ++i) {
      y[i] = (y[i + 1] - y[i]) * static_cast<double>(order) * spacing /
             (stencil.node[i + order] - stencil.node[i]);
      most = std::max(most, std::abs(y[i]));
    }
    (order <= 2 ? result.second : result.sixth) = most;
  }
  return result;
}

// Through f or through ln f, whichever promises the smaller error.
std::optional<double> smooth(const Stencil &stencil, const Numbers &y) {
  const double *end = y.data() + stencil.count;
  const double least = *std::min_element(y.data(), end);
  const Fit plain = fit(stencil, y);
  std::optional<double> value;
  if (plain.sixth <= kRoughest * plain.second) value = plain.value;
  if (least > 0) {
    Numbers logarithms{};
    std::transform(y.data(), end, logarithms.begin(), [](double v) { return std::log(v); });
    const Fit logs = fit(stencil, logarithms);
    if (logs.sixth <= kRoughest * logs.second + kLostDigits &&
        (!value || logs.sixth * std::exp(logs.value) < plain.sixth)) {
      value = std::exp(logs.value);
    }
  }
  if (!value) return value;
  const auto [low, high] = std::minmax(y[stencil.below], y[stencil.below + 1]);
  // In an end cell a smooth peak may hide behind values that all fall.
  const bool inner = stencil.below > 0 && stencil.below + 2 < stencil.count;
  if (inner && (std::is_sorted(y.data(), end) || std::is_sorted(y.data(), end, std::greater<>())))
    return std::clamp(*value, low, high);
  return least >= 0 ? std::max(*value, 0.0) : *value;
}

}  // namespace

void Stencil::weigh() {
  cubic_weight = lagrange(*this, cubic_start(*this), cubic_count(*this));
  if (count >= kLeastWide) weight = lagrange(*this, 0, count);
}

double Stencil::apply(const Numbers &y, bool logarithmic) const {
  if (count == 1) return y[0];
  const std::optional<double> value = count >= kLeastWide ? smooth(*this, y) : std::nullopt;
  return value ? *value : cubic(*this, y, logarithmic);
}

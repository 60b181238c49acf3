#include "schemes/logarithmic/quartets/resolution.hpp"

#include <algorithm>
#include <cmath>

#include "schemes/logarithmic/doubts.hpp"
#include "schemes/logarithmic/quartets/condensation.hpp"
#include "support/text.hpp"

namespace wk {
namespace {

constexpr double kHeldShare = 0.01;  // of the action of the fullest node
// A leap of this many cells, and this far in ln k, leaves errors of about 1% in Q.
constexpr double kLeapCells = 2;
constexpr double kLongestLeap = 0.2;
// Bose-Einstein states lose about this many times the action that interpolation leaves in doubt.
constexpr double kActionLost = 3.5;
constexpr double kLargestDrift = 0.01;

}  // namespace

// When a lower leg moves by one node, the highest leaps by the same step in ω.
std::string slow_wave_doubts(const Nodes &nodes, const double *f) {
  const auto &k = nodes.shells[0].k;
  const auto action = [&](Index i) { return nodes.volume(i) * f[i]; };
  double peak = 0;
  for (Index i = 0; i < nodes.size(); ++i) peak = std::max(peak, action(i));
  double widest = 0;
  double leap = 0;  // in cells
  Index worst = 0;
  for (Index i = 0; i + 1 < nodes.size(); ++i) {
    const double step = nodes.omega[i + 1] - nodes.omega[i];
    widest = std::max(widest, step);
    if (action(i) > kHeldShare * peak && widest > leap * step) {
      leap = widest / step;
      worst = i;
    }
  }
  if (!(leap > kLeapCells && leap * std::log(k[1] / k[0]) > kLongestLeap)) return "";
  return concat("the group velocity is so small at k = ", rounded(k[worst]),
                " that the quartets skip ", rounded(leap),
                " cells there, and Q may be off by per cents; raise points, or narrow the range\n");
}

// A change of μ moves f by f (1 + f) dμ/T, so an error dN in the action moves the first node by
// the share (1 + f) dN / Σ volume f (1 + f). Near μ = 0 that is large.
std::string degeneracy_doubts(const Nodes &nodes, const double *f) {
  constexpr Index kWidth = kSixthDifference.size();
  if (nodes.size() < kWidth) return "";
  const double gap = gap_of(nodes);
  double error = 0;
  double response = 0;
  for (Index i = 0; i < nodes.size(); ++i) {
    const Index first = std::clamp<Index>(i - kWidth / 2, 0, nodes.size() - kWidth);
    double difference = 0;
    for (Index j = 0; j < kWidth; ++j)
      difference += kSixthDifference[j] * (nodes.omega[first + j] - gap) * f[first + j];
    error += kMidCellError * std::abs(difference) * nodes.volume(i) / (nodes.omega[i] - gap);
    response += nodes.volume(i) * std::abs(f[i] * (1 + f[i]));
  }
  const double drift = kActionLost * error * f[0] / response;
  if (!(f[0] > 1 && drift > kLargestDrift)) return "";
  return concat("the gas is so near mu = 0 that the grid's error may move f at k_min by about ",
                rounded(100 * drift), "%; raise points, or set order = 2\n");
}

}  // namespace wk

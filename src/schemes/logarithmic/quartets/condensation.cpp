#include "schemes/logarithmic/quartets/condensation.hpp"

#include <algorithm>
#include <cmath>

#include "support/text.hpp"

namespace wk {
namespace {

constexpr double kPileShare = 0.1;  // of the peak of the action per unit ln k
// ω f is level at best in an equilibrium, and falls as ω^-1/6 in the inverse cascade.
constexpr double kSteepestFall = 0.1;
// A higher spike makes the 6-point stencil ring, and f soon turns negative beside it.
constexpr double kHighestSpike = 3;
constexpr double kRinging = 1e-4;  // of the spike
constexpr Index kBeside = 6;

// Whether (ω - gap) f is largest at the first node, and above the next one's by this factor.
bool peaks_at_first(const Nodes &nodes, const double *f, double factor) {
  const double gap = gap_of(nodes);
  const double first = (nodes.omega[0] - gap) * f[0];
  if (!(first > 0 && first > factor * (nodes.omega[1] - gap) * f[1])) return false;
  for (Index i = 1; i < nodes.size(); ++i) {
    if ((nodes.omega[i] - gap) * f[i] > first) return false;
  }
  return true;
}

}  // namespace

// That of gap + c k^α through the first three nodes, whose steps in ω grow by a constant factor.
double gap_of(const Nodes &nodes) {
  if (nodes.size() < 3) return 0;
  const double step = nodes.omega[1] - nodes.omega[0];
  const double growth = (nodes.omega[2] - nodes.omega[1]) / step - 1;
  return growth > 0 ? std::max(nodes.omega[0] - step / growth, 0.0) : 0;
}

std::string condensation_doubts(const Nodes &nodes, const double *f) {
  const double gap = gap_of(nodes);
  const double fall = std::pow((nodes.omega[1] - gap) / (nodes.omega[0] - gap), kSteepestFall);
  if (peaks_at_first(nodes, f, std::min(fall, kHighestSpike))) {
    return "action piles up at k_min, where f is steeper than any equilibrium, so the gas is "
           "condensing and the result depends on the grid's end; lower k_min, or add damping "
           "there\n";
  }
  const Nodes::Shells &shells = nodes.shells[0];
  const auto density = [&](Index i) {
    return nodes.volume(i) * shells.k[i] / shells.width[i] * f[i];
  };
  double peak = 0;
  for (Index i = 0; i < nodes.size(); ++i) peak = std::max(peak, density(i));
  if (!(peak > 0 && density(0) > kPileShare * peak)) return "";
  return concat("action piles up at k_min, where there is ", rounded(100 * density(0) / peak),
                "% of its peak per unit ln k, so the result depends on the grid's end; lower ",
                "k_min, or add damping there\n");
}

std::string condensation_end(const Nodes &nodes, const double *f, bool drained) {
  if (!peaks_at_first(nodes, f, kHighestSpike)) return "";
  const std::string cause = "the gas condenses: action piles up in the node at k_min";
  if (!drained) {
    return cause +
           ", and has no steady state on the grid; add damping there, start with less "
           "action, or lower k_min to follow the onset further";
  }
  if (*std::min_element(f, f + std::min(kBeside, nodes.size())) > -kRinging * f[0]) return "";
  return cause + " faster than the triads drain it; set order = 2, or add damping there";
}

}  // namespace wk

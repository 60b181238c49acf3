#include "schemes/logarithmic/quartets/condensation.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace wk {
namespace {

constexpr double kEndShare = 0.1;  // of the peak of the action per unit ln k

}  // namespace

std::string condensation_doubts(const Nodes &nodes, const double *f) {
  const Nodes::Shells &shells = nodes.shells[0];
  const auto density = [&](Index i) {
    return nodes.volume(i) * shells.k[i] / shells.width[i] * f[i];
  };
  double peak = 0;
  for (Index i = 0; i < nodes.size(); ++i) peak = std::max(peak, density(i));
  if (!(peak > 0 && density(0) > kEndShare * peak)) return "";
  return concat(
      "action piles up at k_min, where there is ", rounded(100 * density(0) / peak),
      "% of its peak per unit ln k, so the result depends on the grid's end; lower k_min, ",
      "or add damping there\n");
}

}  // namespace wk

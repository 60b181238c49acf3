#include "schemes/logarithmic/doubts.hpp"

namespace wk {
namespace {

constexpr double kEndShare = 0.1;  // of the peak of the energy per unit ln k
constexpr double kNegativeShare = 0.01;

std::string pile_ups(const LogAxis &axis, Index family, const Nodes &nodes, const double *f) {
  std::vector<double> density(axis.size(), 0.0);
  for (Index i = 0; i < nodes.size(); ++i) {
    const Index shell = nodes.shell(family, i);
    density[shell] += nodes.volume(i) * nodes.omega[i] * f[i] / axis.width(shell);
  }
  const double peak = *std::max_element(density.begin(), density.end());
  std::string lines;
  for (const bool top : {false, true}) {
    const double own = top ? density.back() : density.front();
    if (!(peak > 0 && own > kEndShare * peak)) continue;
    const std::string name = concat(top ? "k_max" : "k_min", family == 0 ? "" : "2");
    lines += concat("energy piles up at ", name, ", where there is ", rounded(100 * own / peak),
                    "% of its peak per unit ln k, so the result depends on the grid's end; ",
                    top ? "raise " : "lower ", name, ", or add damping there\n");
  }
  return lines;
}

std::string negative_energy(const Nodes &nodes, const double *f) {
  double negative = 0;
  double total = 0;
  for (Index i = 0; i < nodes.size(); ++i) {
    const double own = nodes.volume(i) * nodes.omega[i] * f[i];
    negative -= std::min(own, 0.0);
    total += std::abs(own);
  }
  if (!(negative > kNegativeShare * total)) return "";
  return concat("f is negative at nodes that hold ", rounded(100 * negative / total),
                "% of the energy; remove any negative source or data, or lower rtol and atol\n");
}

}  // namespace

Doubts log_doubts(const LogGrid &grid, const std::string &standing) {
  return [axes = grid.axes, standing](const Nodes &nodes, const double *f) {
    std::string lines = standing;
    for (size_t i = 0; i < axes.size(); ++i)
      lines += pile_ups(axes[i], static_cast<Index>(i), nodes, f);
    return lines + negative_energy(nodes, f);
  };
}

}  // namespace wk

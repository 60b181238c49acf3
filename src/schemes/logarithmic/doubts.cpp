#include "schemes/logarithmic/doubts.hpp"

namespace wk {
namespace {

constexpr double kEndShare = 0.1;  // of the peak of the energy per unit ln k
constexpr double kNegativeShare = 0.01;
constexpr double kRoughShare = 0.02;  // a jump from the peak to 0 gives 0.05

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

// The error of interpolation, in energy, is compared with e: summed, for a grid that is coarse, and
// at its worst, for an edge.
std::string roughness(const LogGrid &grid, int axis, const Nodes &nodes, const double *f) {
  const bool angular = axis == 1 && !grid.two_log_axes();
  const Index count = axis == 0 ? grid.columns() : grid.rows();
  const Index stride = axis == 0 ? 1 : grid.columns();
  double total = 0;
  double peak = 0;
  double total_error = 0;
  double peak_error = 0;
  for (Index i = 0; i < nodes.size(); ++i) {
    const double own = std::abs(nodes.volume(i) * nodes.omega[i] * f[i]);
    total += own;
    peak = std::max(peak, own);
    const Index at = i / stride % count;
    if (!angular && (at < 3 || at + 3 >= count)) continue;
    double difference = 0;
    for (Index j = -3; j <= 3; ++j) {
      const Index other = i + ((at + j + count) % count - at) * stride;
      difference += kSixthDifference[j + 3] * nodes.omega[other] * f[other];
    }
    const double error = kMidCellError * std::abs(difference) * nodes.volume(i);
    total_error += error;
    peak_error = std::max(peak_error, error);
  }
  if (!(total > 0)) return "";
  const double share = std::max(total_error / total, peak_error / peak);
  if (!(share > kRoughShare)) return "";
  return concat("between the nodes f is uncertain by ", rounded(100 * share),
                "%, so it has peaks or edges that the grid does not resolve; raise ",
                angular     ? "angles"
                : axis == 0 ? "points"
                            : "points2",
                ", or set order = 2\n");
}

}  // namespace

Doubts log_doubts(const LogGrid &grid, const std::string &standing) {
  return [grid, standing](const Nodes &nodes, const double *f) {
    std::string lines = standing;
    for (size_t i = 0; i < grid.axes.size(); ++i)
      lines += pile_ups(grid.axes[i], static_cast<Index>(i), nodes, f);
    for (int axis = 0; grid.order == 6 && axis < (grid.rows() > 1 ? 2 : 1); ++axis)
      lines += roughness(grid, axis, nodes, f);
    return lines + negative_energy(nodes, f);
  };
}

}  // namespace wk

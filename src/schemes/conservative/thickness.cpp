#include "schemes/conservative/thickness.hpp"

#include "support/roots.hpp"

namespace wk {
namespace {

// The width of the manifold of k1 where it splits into two equal legs, or 0 if it cannot.
double thickness(const Dispersion &dispersion, double k1) {
  const double half = dispersion.omega(k1) / 2;
  const auto excess = [&](double k) { return dispersion.omega(k) - half; };
  const double collinear = excess(k1 / 2);
  if (collinear >= 0) return 0;
  const double leg = find_root(excess, k1 / 2, collinear, k1, half);
  return std::sqrt(std::max(0.0, 4 * leg * leg - k1 * k1));
}

}  // namespace

// Judged at the mean |k| of the energy, or for an empty f at a quarter of the radius.
Doubts thickness_doubts(const Problem &problem) {
  const double h = problem.grid.spacing();
  std::vector<double> cells(problem.grid.half(), 0.0);  // by shell
  for (size_t i = 1; i < cells.size(); ++i) {
    cells[i] = thickness(problem.medium.dispersion, h * static_cast<double>(i)) / h;
  }
  return [h, cells](const Nodes &nodes, const double *f) -> std::string {
    double energy = 0;
    double moment = 0;
    for (Index i = 0; i < nodes.size(); ++i) {
      const double own = nodes.idle[i] == 0 ? nodes.omega[i] * std::abs(f[i]) : 0;
      energy += own;
      moment += own * modulus(nodes.wave_vector(i));
    }
    const auto last = static_cast<double>(cells.size() - 1);
    const double mean = moment / energy / h;
    const double at = std::min(std::isfinite(mean) ? mean : last / 4, last - 1e-9);
    const auto below = static_cast<size_t>(at);
    double width = cells[below] + (at - std::floor(at)) * (cells[below + 1] - cells[below]);
    if (width == 0) width = *std::max_element(cells.begin(), cells.end());  // these only merge
    if (width >= 1) return "";
    return concat("the resonance manifold at k = ", rounded(at * h), " is thinner than a cell (",
                  rounded(width), " of one), so Q is not resolved; raise points, lower radius, or ",
                  "set grid = radial or polar\n");
  };
}

}  // namespace wk

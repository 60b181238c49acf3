#include "solver/diagnostics.hpp"

#include <numeric>

namespace wk {
namespace {

// Σ volume · term(node), compensated so that a drift of 1e-15 in an invariant is visible.
template <class Term>
double integral(const Nodes &nodes, const Term &term) {
  const double unit = nodes.volume(0);  // equal volumes then add no round-off
  double sum = 0;
  double lost = 0;
  for (Index i = 0; i < nodes.size(); ++i) {
    const double value = term(i) * (nodes.volume(i) / unit);
    const double next = sum + value;
    lost += std::abs(sum) >= std::abs(value) ? (sum - next) + value : (value - next) + sum;
    sum = next;
  }
  return unit * (std::isfinite(sum) ? sum + lost : sum);
}

template <class Term>
std::vector<double> spectrum(const Nodes &nodes, Index family, const Term &term) {
  const std::vector<double> &width = nodes.shells[family].width;
  std::vector<double> sums(width.size(), 0.0);
  for (Index i = 0; i < nodes.size(); ++i) {
    const Index shell = nodes.shell(family, i);
    sums[shell] += nodes.volume(i) / width[shell] * term(i);
  }
  return sums;
}

template <class Density>
std::vector<double> flux_of(Solver &solver, Index family, const Density &density) {
  const Nodes &nodes = solver.nodes();
  const Field &q = solver.collision(solver.state().f.data());
  std::vector<double> flux(nodes.shells[family].k.size(), 0.0);
  for (Index i = 0; i < nodes.size(); ++i) {
    flux[nodes.shell(family, i)] += -nodes.volume(i) * (density(i) * q[i]);
  }
  std::partial_sum(flux.begin(), flux.end(), flux.begin());
  return flux;
}

}  // namespace

double action(const Solver &solver) {
  return integral(solver.nodes(), [&](Index i) { return solver.state().f[i]; });
}

double energy(const Solver &solver) {
  const Nodes &nodes = solver.nodes();
  return integral(nodes, [&](Index i) { return nodes.omega[i] * solver.state().f[i]; });
}

double momentum(const Solver &solver, int axis) {
  const Nodes &nodes = solver.nodes();
  if (nodes.even) return 0;
  return integral(nodes, [&](Index i) { return nodes.wave_vector(i)[axis] * solver.state().f[i]; });
}

double entropy(const Solver &solver) {
  return integral(solver.nodes(), [&](Index i) {
    const double f = solver.state().f[i];
    if (f <= 0 || !solver.nodes().has_entropy(i)) return 0.0;
    if (!solver.model().quantum) return std::log(f);
    // (1 + f) ln(1 + f) - f ln f, whose terms cancel at large f.
    return f > 1 ? std::log1p(f) + f * std::log1p(1 / f)
                 : (1 + f) * std::log1p(f) - f * std::log(f);
  });
}

std::vector<double> action_spectrum(const Solver &solver, Index family) {
  return spectrum(solver.nodes(), family, [&](Index i) { return solver.state().f[i]; });
}

std::vector<double> energy_spectrum(const Solver &solver, Index family) {
  const Nodes &nodes = solver.nodes();
  return spectrum(nodes, family, [&](Index i) { return nodes.omega[i] * solver.state().f[i]; });
}

std::vector<double> action_flux(Solver &solver, Index family) {
  return flux_of(solver, family, [](Index) { return 1.0; });
}

std::vector<double> energy_flux(Solver &solver, Index family) {
  return flux_of(solver, family, [&](Index i) { return solver.nodes().omega[i]; });
}

}  // namespace wk

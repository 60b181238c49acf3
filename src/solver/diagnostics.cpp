#include "solver/diagnostics.hpp"

#include <numeric>

namespace wk {
namespace {

// h^d Σ term(index, j), compensated so that a drift of 1e-15 in an invariant is visible.
template <class Term>
double integral(const Grid &grid, const Term &term) {
  double sum = 0;
  double lost = 0;
  grid.for_each([&](Index i, Point j) {
    const double value = term(i, j);
    const double next = sum + value;
    lost += std::abs(sum) >= std::abs(value) ? (sum - next) + value : (value - next) + sum;
    sum = next;
  });
  return grid.cell() * (std::isfinite(sum) ? sum + lost : sum);
}

Index shell_of(Point j) { return std::lround(std::sqrt(static_cast<double>(j.norm2()))); }

template <class Term>
std::vector<double> shell_sums(const Grid &grid, double scale, const Term &term) {
  std::vector<double> sums(shell_count(grid), 0.0);
  grid.for_each([&](Index i, Point j) { sums[shell_of(j)] += scale * term(i); });
  return sums;
}

}  // namespace

double action(const Solver &solver) {
  return integral(solver.grid(), [&](Index i, Point) { return solver.state().f[i]; });
}

double energy(const Solver &solver) {
  return integral(solver.grid(),
                  [&](Index i, Point) { return solver.omega()[i] * solver.state().f[i]; });
}

double momentum(const Solver &solver, int axis) {
  const Grid &grid = solver.grid();
  if (axis >= grid.dim()) return 0;
  return grid.spacing() * integral(grid, [&](Index i, Point j) {
           const Index along = axis == 0 ? j.x : axis == grid.dim() - 1 ? j.z : j.y;
           return static_cast<double>(along) * solver.state().f[i];
         });
}

double entropy(const Solver &solver) {
  return integral(solver.grid(), [&](Index i, Point j) {
    const double f = solver.state().f[i];
    if (f <= 0 || !solver.collides(j)) return 0.0;
    if (!solver.quantum()) return std::log(f);
    // (1 + f) ln(1 + f) - f ln f, whose terms cancel at large f.
    return f > 1 ? std::log1p(f) + f * std::log1p(1 / f)
                 : (1 + f) * std::log1p(f) - f * std::log(f);
  });
}

Index shell_count(const Grid &grid) { return shell_of(grid.point(0)) + 1; }

std::vector<double> action_spectrum(const Solver &solver) {
  const Grid &grid = solver.grid();
  return shell_sums(grid, grid.cell() / grid.spacing(),
                    [&](Index i) { return solver.state().f[i]; });
}

std::vector<double> energy_spectrum(const Solver &solver) {
  const Grid &grid = solver.grid();
  return shell_sums(grid, grid.cell() / grid.spacing(),
                    [&](Index i) { return solver.omega()[i] * solver.state().f[i]; });
}

std::vector<double> energy_flux(Solver &solver) {
  const Field &q = solver.collision(solver.state().f.data());
  auto flux = shell_sums(solver.grid(), -solver.grid().cell(),
                         [&](Index i) { return solver.omega()[i] * q[i]; });
  std::partial_sum(flux.begin(), flux.end(), flux.begin());
  return flux;
}

}  // namespace wk

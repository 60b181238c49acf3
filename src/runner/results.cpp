#include "results.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace {

constexpr double kFlatFlux = 0.01;
constexpr double kLeastRange = 10;  // in k

std::optional<Fit> inertial_range(const Values &k, const Values &flux) {
  const auto peak = std::max_element(flux.begin(), flux.end(),
                                     [](double a, double b) { return std::abs(a) < std::abs(b); });
  const auto leaves = [&](double value) { return !(std::abs(value / *peak - 1) < kFlatFlux); };
  if (leaves(*peak)) return std::nullopt;
  const double high = k[std::find_if(peak, flux.end(), leaves) - flux.begin() - 1];
  const double low =
      k[flux.rend() - std::find_if(std::make_reverse_iterator(peak), flux.rend(), leaves)];
  if (high < kLeastRange * low) return std::nullopt;
  return Fit{low * std::cbrt(high / low), high / std::cbrt(high / low), NAN};
}

double mean(const Values &values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

Result averaged(const char *name, const Values &values) {
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  return {name, mean(values), *most - *least};
}

// The slope of f, averaged over directions, and the constant of f = constant √flux k^exponent.
void add_fit(Results &results, Fit fit, const Values &k, const Values &f, const Values &flux) {
  Values shells(k.size(), 0.0);
  for (size_t i = 0; i < f.size(); ++i)
    shells[i % k.size()] += f[i] * static_cast<double>(k.size()) / static_cast<double>(f.size());
  const size_t first = std::lower_bound(k.begin(), k.end(), fit.low) - k.begin();
  const size_t end = std::upper_bound(k.begin(), k.end(), fit.high) - k.begin();
  Values slopes;
  for (size_t i = first; i + 1 < end; ++i)
    slopes.push_back(std::log(shells[i + 1] / shells[i]) / std::log(k[i + 1] / k[i]));
  if (slopes.empty() || !std::isfinite(mean(slopes))) return;
  if (std::isnan(fit.exponent)) fit.exponent = std::round(100 * mean(slopes)) / 100;
  Values constants;
  for (size_t i = first; i < end; ++i)
    constants.push_back(shells[i] * std::pow(k[i], -fit.exponent) / std::sqrt(std::abs(flux[i])));
  results.fit = fit;
  results.list.push_back(averaged("slope", slopes));
  results.list.push_back(averaged("constant", constants));
}

}  // namespace

Results results_of(const Case &setup, const Solver &solver, const Mesh &mesh,
                   std::optional<Fit> fit) {
  const Values f = solver.values();
  Values weighted(f.size());
  std::transform(f.begin(), f.end(), mesh.omega.begin(), weighted.begin(), std::multiplies<>());
  const double energy = solver.number("energy");
  Results results{{{"energy", energy},
                   {"action", solver.number("action")},
                   {"mean frequency", mesh.energy(weighted) / energy}},
                  {}};
  if (mesh.dimensions.back().name != "k") return results;

  const Values &k = mesh.dimensions.back().coordinate;
  const Values flux = solver.array("energy_flux");
  if (!fit && setup.given("fit_range")) {
    const Values range = parse_numbers(setup.entry("fit_range"));
    fit = Fit{range.front(), range.back(), NAN};
  }
  if (!fit && setup.forced()) fit = inertial_range(k, flux);
  if (fit) add_fit(results, *fit, k, f, flux);
  return results;
}

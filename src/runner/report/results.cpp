#include "report/results.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace {

constexpr double kFlatFlux = 0.01;
constexpr double kLeastRange = 10;  // in k
constexpr double kNearFraction = 0.005;

// The flux goes as f² with triads, and as f³ with quartets.
constexpr Cascade kTriads{"energy_flux", std::sqrt, "sqrt(flux)"};
constexpr Cascade kDirect{"energy_flux", std::cbrt, "cbrt(energy flux)"};
constexpr Cascade kInverse{"action_flux", std::cbrt, "cbrt(action flux)"};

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

// With quartets it is the one that carries more at this node.
const Cascade *cascade_at(size_t node, const Solver &solver, const Mesh &mesh) {
  if (solver.has("triads")) return solver.has("quartets") ? nullptr : &kTriads;
  const auto size = [&](const Cascade &each) { return std::abs(solver.array(each.flux)[node]); };
  return mesh.omega[node] * size(kInverse) > size(kDirect) ? &kInverse : &kDirect;
}

// To two decimals, which do not hold the thirds of a four-wave cascade.
double exponent_near(double slope, bool thirds) {
  const double third = std::round(3 * slope) / 3;
  return thirds && std::abs(slope - third) < kNearFraction ? third : std::round(100 * slope) / 100;
}

// The slope of f, averaged over directions, and the constant of f = constant root(flux) k^exponent.
void add_fit(Results &results, Fit fit, const Solver &solver, const Mesh &mesh) {
  const Values &k = mesh.dimensions.back().coordinate;
  const Values f = solver.values();
  Values shells(k.size(), 0.0);
  for (size_t i = 0; i < f.size(); ++i)
    shells[i % k.size()] += f[i] * static_cast<double>(k.size()) / static_cast<double>(f.size());
  const size_t first = std::lower_bound(k.begin(), k.end(), fit.low) - k.begin();
  const size_t end = std::upper_bound(k.begin(), k.end(), fit.high) - k.begin();
  Values slopes;
  for (size_t i = first; i + 1 < end; ++i)
    slopes.push_back(std::log(shells[i + 1] / shells[i]) / std::log(k[i + 1] / k[i]));
  if (slopes.empty() || !std::isfinite(mean(slopes))) return;
  if (std::isnan(fit.exponent)) {
    fit.exponent = exponent_near(mean(slopes), solver.has("quartets"));
    fit.cascade = cascade_at((first + end) / 2, solver, mesh);
  }
  results.fit = fit;
  results.list.push_back(averaged("slope", slopes));
  if (fit.cascade == nullptr) return;
  const Values flux = solver.array(fit.cascade->flux);
  Values constants;
  for (size_t i = first; i < end; ++i)
    constants.push_back(shells[i] * std::pow(k[i], -fit.exponent) /
                        fit.cascade->root(std::abs(flux[i])));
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
  if (!fit && setup.given("fit_range")) {
    const Values range = parse_numbers(setup.entry("fit_range"));
    fit = Fit{range.front(), range.back(), NAN};
  }
  if (!fit && setup.forced() && !solver.has("triads"))
    fit = inertial_range(k, solver.array(kInverse.flux));
  if (!fit && setup.forced()) fit = inertial_range(k, solver.array(kDirect.flux));
  if (fit) add_fit(results, *fit, solver, mesh);
  return results;
}

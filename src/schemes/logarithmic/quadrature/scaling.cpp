#include "schemes/logarithmic/quadrature/scaling.hpp"

#include <algorithm>
#include <random>

namespace wk {
namespace {

// The trials of a host's K: every triad of a small grid, and on a large one this many for a cell.
constexpr double kLeastHostTrials = 5e5;
constexpr double kHostTrialsPerCell = 128;

// K once the resonance is scaled by these factors along the two axes.
double scaled_kernel(const LogGrid &grid, const Medium &medium, Resonance root, double first,
                     double second) {
  for (int l = 0; l < 3; ++l) {
    for (int i = 0; i < grid.dim; ++i) root.k[l][i] *= i == grid.dim - 1 ? second : first;
    if (!medium.kernel.of_vectors) root.omega[l] = medium.omega(root.k[l]);
  }
  return medium.kernel_at(root.k, root.omega);
}

// The same for shrinking by these powers of two, which rounding leaves similar.
double shrunk_kernel(const LogGrid &grid, const Medium &medium, const Resonance &root, int first,
                     int second) {
  return scaled_kernel(grid, medium, root, std::ldexp(1.0, -first), std::ldexp(1.0, -second));
}

// The shifts down an axis, in cells, that leave all three legs on it.
struct Shifts {
  Shifts(const std::array<double, 3> &moduli, const LogAxis &axis) {
    const auto [least, most] = std::minmax_element(moduli.begin(), moduli.end());
    first = static_cast<Index>(std::ceil(std::log(*most / axis.k().back()) / axis.step()));
    end = static_cast<Index>(std::floor(std::log(*least / axis.k()[0]) / axis.step())) + 1;
  }

  double count() const { return static_cast<double>(std::max<Index>(0, end - first)); }

  Index first, end;
};

// Tries each shape along each row of anchors, from a random start so that no stride aliases.
bool obeys_in_every_cell(const LogGrid &grid, const Medium &medium,
                         const std::vector<Resonance> &resonances,
                         const std::vector<double> &kernels, const Powers &powers) {
  const auto &axes = grid.axes;
  double triads = 0;
  for (const Resonance &root : resonances)
    triads += Shifts(root.first, axes[0]).count() * Shifts(root.second, axes[1]).count();
  const double trials =
      std::max(kLeastHostTrials, kHostTrialsPerCell * static_cast<double>(grid.size()));
  const auto stride = static_cast<Index>(triads / trials) + 1;
  const double largest = *std::max_element(kernels.begin(), kernels.end());
  std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): all ranks must agree
  for (size_t i = 0; i < resonances.size(); ++i) {
    const Shifts xs(resonances[i].first, axes[0]);
    const Shifts ys(resonances[i].second, axes[1]);
    for (Index y = ys.first; y < ys.end; ++y) {
      for (Index x = xs.first + static_cast<Index>(random()) % stride; x < xs.end; x += stride) {
        const double left = static_cast<double>(x) * axes[0].step();
        const double down = static_cast<double>(y) * axes[1].step();
        const auto kernel = [&](double by) {
          return scaled_kernel(grid, medium, resonances[i], by * std::exp(-left),
                               by * std::exp(-down));
        };
        const double fall = std::exp(-powers[0] * left - powers[1] * down);
        if (!obeys_power(kernel(1), kernels[i] * fall, largest * fall,
                         [&] { return kernel(0.5) * std::exp2(powers[0] + powers[1]); }))
          return false;
      }
    }
  }
  return true;
}

}  // namespace

std::optional<Powers> dispersion_powers(const LogGrid &grid, const Medium &medium) {
  const std::vector<double> &x = grid.axes[0].k();
  const std::vector<double> &y = grid.axes[1].k();
  const double corner = medium.omega(grid.vector(x[0], y[0]));
  const auto rise = [&](double a, double b) {
    return std::log(medium.omega(grid.vector(a, b)) / corner);
  };
  const Powers powers{rise(x.back(), y[0]) / std::log(x.back() / x[0]),
                      rise(x[0], y.back()) / std::log(y.back() / y[0])};
  for (const double a : x) {
    for (const double b : y) {
      const double expected = powers[0] * std::log(a / x[0]) + powers[1] * std::log(b / y[0]);
      if (!(std::abs(rise(a, b) - expected) < 1e-12)) return std::nullopt;
    }
  }
  return powers;
}

std::optional<Powers> kernel_powers(const LogGrid &grid, const Medium &medium,
                                    const std::vector<Resonance> &resonances) {
  std::vector<double> kernels;
  kernels.reserve(resonances.size());
  for (const Resonance &root : resonances) kernels.push_back(medium.kernel_at(root.k, root.omega));
  const auto largest = std::max_element(kernels.begin(), kernels.end());
  if (largest == kernels.end() || *largest == 0) return std::nullopt;
  const Resonance &sample = resonances[largest - kernels.begin()];
  const Powers powers{std::log2(*largest / shrunk_kernel(grid, medium, sample, 1, 0)),
                      std::log2(*largest / shrunk_kernel(grid, medium, sample, 0, 1))};

  constexpr size_t kLeastTrials = 8192;
  std::uint64_t bits = 1;
  const auto halvings = [&](const std::array<double, 3> &moduli, const LogAxis &axis) {
    bits = bits * 6364136223846793005U + 1442695040888963407U;
    const int room = std::ilogb(*std::min_element(moduli.begin(), moduli.end()) / axis.k()[0]);
    return static_cast<int>((bits >> 33U) % (std::max(room, 0) + 2));
  };
  for (size_t trial = 0; trial < std::max(kLeastTrials, 2 * kernels.size()); ++trial) {
    const size_t i = trial % kernels.size();
    const int first = halvings(resonances[i].first, grid.axes[0]);
    const int second = halvings(resonances[i].second, grid.axes[1]);
    const double seen = shrunk_kernel(grid, medium, resonances[i], first, second) *
                        std::exp2(powers[0] * first + powers[1] * second);
    if (!(std::abs(seen - kernels[i]) <= 1e-6 * kernels[i] + 1e-28 * *largest)) return std::nullopt;
  }
  if (medium.calls_host && !obeys_in_every_cell(grid, medium, resonances, kernels, powers))
    return std::nullopt;
  return powers;
}

Powers invariant_powers(const LogGrid &grid, const Medium &medium) {
  Powers powers{};
  for (int axis = 0; axis < 2 && grid.kind == LogGrid::kQuadrant; ++axis) {
    const std::vector<double> &along = grid.axes[axis].k();
    const std::vector<double> &across = grid.axes[1 - axis].k();
    const auto u = [&](double k, double other) {
      return axis == 0 ? k / medium.omega({k, other, 0}) : other / medium.omega({other, k, 0});
    };
    const double first = along.front();
    const double last = along.back();
    const double middle = std::sqrt(first * last);
    const double ratio =
        (u(last, across[0]) - u(middle, across[0])) / (u(middle, across[0]) - u(first, across[0]));
    const double power = std::round(2 * std::log(ratio) / std::log(last / middle)) / 2;
    bool linear = std::abs(power) <= 4 && power != 0;
    for (const double other : {across.front(), across[across.size() / 2], across.back()}) {
      const double low = u(first, other);
      const double high = u(last, other);
      linear = linear && (other != across.front() || std::abs(high - low) > 1e-9 * low);
      for (size_t i = 0; linear && i < along.size(); ++i) {
        const double hat = (std::pow(along[i], power) - std::pow(first, power)) /
                           (std::pow(last, power) - std::pow(first, power));
        linear =
            std::abs(low + hat * (high - low) - u(along[i], other)) <= 1e-12 * std::max(low, high);
      }
    }
    if (linear) powers[axis] = power;
  }
  return powers;
}

}  // namespace wk

// Power laws that a medium obeys on a grid with two log axes. They are measured, so that the host's
// media gain from them as the built-in ones do.
#pragma once

#include <optional>

#include "schemes/logarithmic/quadrature/shape_scanner.hpp"

namespace wk {

using Powers = std::array<double, 2>;  // one for each axis

// Whether K has the value that a power law gives it. Cancellation may blur K, and tiny values
// beside the `largest` at their anchor most of all. Halving the legs leaves that round-off as it
// is, so halved(), which is K there scaled back up, tells it from a feature.
template <class Halved>
bool obeys_power(double seen, double expected, double largest, const Halved &halved) {
  constexpr double kExact = 1e-6;
  constexpr double kBlurred = 1e-2;
  constexpr double kTiny = 1e-12;
  const double gap = std::abs(seen - expected);
  return gap <= kExact * expected ||
         (gap <= kBlurred * expected + kTiny * largest &&
          std::abs(halved() - seen) <= kExact * seen + kTiny * kTiny * largest);
}

// If ω is a power law along both axes.
std::optional<Powers> dispersion_powers(const LogGrid &grid, const Medium &medium);

// If K is one too, when these resonances are moved about the grid. The host's K is tried in every
// cell, since it may have a feature anywhere.
std::optional<Powers> kernel_powers(const LogGrid &grid, const Medium &medium,
                                    const std::vector<Resonance> &resonances);

// The power of k in which |kx|/ω is linear along each axis, or 0 if there is none. Hats that are
// linear in it conserve Σ |kx| f wherever the triads do.
Powers invariant_powers(const LogGrid &grid, const Medium &medium);

}  // namespace wk

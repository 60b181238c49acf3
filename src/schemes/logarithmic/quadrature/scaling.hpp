// Power laws that a medium obeys on a grid with two log axes. They are measured, so that the host's
// media gain from them as the built-in ones do.
#pragma once

#include <optional>

#include "schemes/logarithmic/quadrature/shape_scanner.hpp"

namespace wk {

using Powers = std::array<double, 2>;  // one for each axis

// If ω is a power law along both axes.
std::optional<Powers> dispersion_powers(const LogGrid &grid, const Medium &medium);

// If K is one too, when these resonances are moved about the grid.
std::optional<Powers> kernel_powers(const LogGrid &grid, const Medium &medium,
                                    const std::vector<Resonance> &resonances);

// The power of k in which |kx|/ω is linear along each axis, or 0 if there is none. Hats that are
// linear in it conserve Σ |kx| f wherever the triads do.
Powers invariant_powers(const LogGrid &grid, const Medium &medium);

}  // namespace wk

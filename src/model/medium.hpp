// The dispersion ω(|k|) and the kernel K(|k1|, |k2|, |k3|).
#pragma once

#include <functional>
#include <vector>

#include "model/grid.hpp"

namespace wk {

struct Dispersion {
  enum Kind { kPower, kBogoliubov, kCustom };

  double omega(double k) const;
  double slope(double k) const;  // ω′, for k > 0

  Kind kind;
  double c1, alpha, c2, beta;
  std::function<double(double)> custom;
};

// What a kernel needs to know of one wave.
struct Leg {
  double k, omega;
  double factor;  // ω^ρ for the power kernel, (u + v)² for Bogoliubov's
};

struct Kernel {
  enum Kind { kPower, kCapillary, kBogoliubov, kCustom };

  double operator()(const Leg &one, const Leg &two, const Leg &three) const;

  Kind kind;
  double rho, strength;
  std::function<double(double, double, double)> custom;
};

struct Medium {
  Leg leg(double k) const;

  // The legs of modulus h √n, for n = 0 ... last_norm2.
  std::vector<Leg> lattice_legs(const Grid &grid, Index last_norm2) const;

  // The host's functions may run on the calling thread only.
  bool calls_host() const {
    return dispersion.kind == Dispersion::kCustom || kernel.kind == Kernel::kCustom;
  }

  Dispersion dispersion;
  Kernel kernel;
  double c;  // C: 1 for the quantum Boltzmann equation, 0 for the 3-wave equation
};

// Returns `weight` if it is finite, and otherwise fails and names the triad.
double checked_weight(double weight, const Leg &one, const Leg &two, const Leg &three);

}  // namespace wk

// The dispersion ω and the kernel K.
#pragma once

#include <functional>

#include "model/vector.hpp"

namespace wk {

struct Dispersion {
  std::function<double(double)> omega;  // of |k|; it fails rather than give an unusable value
  std::function<double(double)> slope;  // ω′, for k > 0
};

// What a kernel needs to know of one wave.
struct Leg {
  double k, omega;
  double factor;  // the kernel's own
};

struct Kernel {
  // A separable K is the product of the legs' factors.
  bool separable() const { return !of_legs; }

  double operator()(const Leg &one, const Leg &two, const Leg &three) const {
    return separable() ? strength * one.factor * (two.factor * three.factor)
                       : strength * of_legs(one, two, three);
  }

  std::function<double(double k, double omega)> factor;  // may be empty
  std::function<double(const Leg &, const Leg &, const Leg &)> of_legs;
  double strength = 1;
};

struct Medium {
  Leg leg(double k) const { return leg(k, dispersion.omega(k)); }
  Leg leg(double k, double omega) const {
    return {k, omega, kernel.factor ? kernel.factor(k, omega) : 0};
  }

  Dispersion dispersion;
  Kernel kernel;
  double c = 0;             // C: 1 for the quantum Boltzmann equation, 0 for the 3-wave equation
  bool calls_host = false;  // the host's functions may run on the calling thread only
};

// Returns `omega` if it is finite, and otherwise fails.
double checked_omega(double omega, double k);

// Returns `weight` if it is finite, and otherwise fails and names the triad.
double checked_weight(double weight, const Leg &one, const Leg &two, const Leg &three);

}  // namespace wk

// The dispersion ω and the kernels K and K4.
#pragma once

#include <functional>
#include <string>

#include "model/vector.hpp"

namespace wk {

using Legs3 = std::array<Vector, 3>;  // k1 = k2 + k3

// What leaves a medium unchanged: any rotation, the mirrors in kx and ky, or the rotations about
// the kz axis with all mirrors. That of the host's functions of vectors is not known.
enum class Invariance { kIsotropic, kMirrors, kAxial, kUnknown };

// It has either `of_vector` or the others, which take |k|.
struct Dispersion {
  std::function<double(double)> omega;  // it fails rather than give an unusable value
  std::function<double(double)> slope;  // ω′, for k > 0
  // ω(a)/a - ω(b)/b with no cancellation, where the dispersion may be weak. May be empty.
  std::function<double(double a, double b)> speed_gain;
  std::function<double(const Vector &)> of_vector;
  std::string formula;  // `omega` as text in k, for a host's kernel that needs it. May be empty.
};

// With ω′ from differences.
Dispersion numerical_dispersion(const std::function<double(double)> &omega);

// What a kernel needs to know of one wave.
struct Leg {
  double k, omega;
  double factor;  // the kernel's own
};

struct Kernel {
  // A separable K is the product of the legs' factors.
  bool separable() const { return !of_legs && !of_vectors; }

  double operator()(const Leg &one, const Leg &two, const Leg &three) const {
    return separable() ? strength * one.factor * (two.factor * three.factor)
                       : strength * of_legs(one, two, three);
  }

  std::function<double(double k, double omega)> factor;  // may be empty
  std::function<double(const Leg &, const Leg &, const Leg &)> of_legs;
  std::function<double(const Legs3 &)> of_vectors;  // in place of the two above
  bool same_sign_x = false;  // whether K is 0 unless k2x and k3x have the same sign
  double strength = 1;
};

// K4 of the moduli, for k1 + k2 = k3 + k4.
struct QuartetKernel {
  double operator()(const std::array<double, 4> &k) const {
    return strength * (of_moduli ? of_moduli(k) : constant);
  }

  std::function<double(const std::array<double, 4> &)> of_moduli;  // may be empty
  double constant = 1;
  double strength = 1;
};

struct Medium {
  Leg leg(double k) const { return leg(k, dispersion.omega(k)); }
  Leg leg(double k, double omega) const {
    return {k, omega, kernel.factor ? kernel.factor(k, omega) : 0};
  }

  double omega(const Vector &k) const {
    return dispersion.of_vector ? dispersion.of_vector(k) : dispersion.omega(modulus(k));
  }
  double kernel_at(const Legs3 &k, const std::array<double, 3> &omega) const {
    if (kernel.of_vectors) return kernel.strength * kernel.of_vectors(k);
    return kernel(leg(modulus(k[0]), omega[0]), leg(modulus(k[1]), omega[1]),
                  leg(modulus(k[2]), omega[2]));
  }

  Dispersion dispersion;
  Kernel kernel;
  QuartetKernel quartet_kernel{};
  Invariance invariance = Invariance::kIsotropic;
  std::string_view name = "none";
  double c = 0;             // C: 1 for the quantum Boltzmann equation, 0 for the 3-wave equation
  bool calls_host = false;  // the host's functions may run on the calling thread only
};

// Returns `omega` if it is finite, and otherwise fails.
double checked_omega(double omega, double k);

// Returns `weight` if it is finite, and otherwise fails and names the triad.
double checked_weight(double weight, const Leg &one, const Leg &two, const Leg &three);

}  // namespace wk

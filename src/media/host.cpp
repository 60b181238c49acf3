// The host's own ω, K and K4.
#include <algorithm>

#include "media/media.hpp"
#include "support/error.hpp"

namespace wk {
namespace {

bool usable(double value) { return std::isfinite(value) && value >= 0; }

double checked_kernel(const HostFunctions &host, double a, double b, double c) {
  const auto ask = [&](double second, double third) {
    const double value = host.kernel(a, second, third);
    if (!usable(value)) {
      fail(WK_ERR_MODEL, "the kernel callback gave K(", a, ", ", second, ", ", third, ") = ", value,
           "; it must be finite and not negative",
           a * b * c == 0 ? ", so return 0 where a leg has length 0" : "");
    }
    return value;
  };
  const double value = ask(b, c);
  const double mirrored = ask(c, b);
  // A symmetric formula may round differently in the two orders, and near a zero of K no relative
  // tolerance covers that. There the kernel's size on a nearby triad sets the scale.
  const double gap = std::abs(value - mirrored);
  if (gap > 1e-9 * value &&
      gap > 1e-9 * host.kernel(std::max({a, b, c}), 0.6 * (b + c), 0.6 * (b + c))) {
    fail(WK_ERR_MODEL, "the kernel callback gave K(", a, ", ", b, ", ", c, ") = ", value, " but K(",
         a, ", ", c, ", ", b, ") = ", mirrored,
         "; it must be symmetric in legs 2 and 3, so return the mean of the two");
  }
  return 0.5 * value + 0.5 * mirrored;
}

}  // namespace

Dispersion host_dispersion(const HostFunctions &host, int dim) {
  constexpr const char *kRule = "; it must be finite and not negative";
  if (host.vector_dispersion) {
    Dispersion dispersion;
    dispersion.of_vector = [ask = host.vector_dispersion, dim](const Vector &k) {
      const double value = ask(Vector(k).data());  // a copy, since Fortran may write to it
      if (usable(value)) return value;
      fail(WK_ERR_MODEL, "the dispersion callback gave omega", describe(k, dim), " = ", value,
           +kRule);
    };
    return dispersion;
  }
  if (!host.dispersion) {
    fail(WK_ERR_CONFLICT, "dispersion = custom has no function; call wk_options_set_dispersion");
  }
  return numerical_dispersion([ask = host.dispersion](double k) {
    const double value = ask(k);
    if (usable(value)) return value;
    fail(WK_ERR_MODEL, "the dispersion callback gave omega(", k, ") = ", value, +kRule);
  });
}

Kernel host_kernel(const HostFunctions &host, int dim) {
  Kernel kernel;
  if (host.vector_kernel) {
    kernel.of_vectors = [ask = host.vector_kernel, dim](const Legs3 &k) {
      Legs3 copy = k;
      const double value = ask(copy[0].data(), copy[1].data(), copy[2].data());
      if (usable(value)) return value;
      fail(WK_ERR_MODEL, "the kernel callback gave K(", describe(k[0], dim), ", ",
           describe(k[1], dim), ", ", describe(k[2], dim), ") = ", value,
           "; it must be finite and not negative");
    };
    return kernel;
  }
  if (!host.kernel) {
    fail(WK_ERR_CONFLICT, "kernel = custom has no function; call wk_options_set_kernel");
  }
  kernel.of_legs = [host](const Leg &one, const Leg &two, const Leg &three) {
    return checked_kernel(host, one.k, two.k, three.k);
  };
  return kernel;
}

QuartetKernel host_quartet_kernel(const HostFunctions &host) {
  if (!host.quartet_kernel) {
    fail(WK_ERR_CONFLICT,
         "quartet_kernel = custom has no function; call wk_options_set_quartet_kernel");
  }
  return {[ask = host.quartet_kernel](const std::array<double, 4> &k) {
    const double value = ask(k);
    if (usable(value)) return value;
    fail(WK_ERR_MODEL, "the quartet kernel gave K4(", k[0], ", ", k[1], ", ", k[2], ", ", k[3],
         ") = ", value, "; it must be finite and not negative");
  }};
}

}  // namespace wk

// The host's own ω and K.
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

Dispersion host_dispersion(const HostFunctions &host) {
  if (!host.dispersion) {
    fail(WK_ERR_CONFLICT, "dispersion = custom has no function; call wk_options_set_dispersion");
  }
  Dispersion dispersion;
  dispersion.omega = [ask = host.dispersion](double k) {
    const double value = ask(k);
    if (usable(value)) return value;
    fail(WK_ERR_MODEL, "the dispersion callback gave omega(", k, ") = ", value,
         "; it must be finite and not negative");
  };
  // Fourth-order differences: truncation and round-off are both near 1e-13 at this step.
  dispersion.slope = [omega = dispersion.omega](double k) {
    const double step = k / 1024;
    return (8 * (omega(k + step) - omega(k - step)) - (omega(k + 2 * step) - omega(k - 2 * step))) /
           (12 * step);
  };
  return dispersion;
}

Kernel host_kernel(const HostFunctions &host) {
  if (!host.kernel) {
    fail(WK_ERR_CONFLICT, "kernel = custom has no function; call wk_options_set_kernel");
  }
  Kernel kernel;
  kernel.of_legs = [host](const Leg &one, const Leg &two, const Leg &three) {
    return checked_kernel(host, one.k, two.k, three.k);
  };
  return kernel;
}

}  // namespace wk

#include "media/media.hpp"

#include "support/error.hpp"

namespace wk {
namespace {

Dispersion chosen_dispersion(const Parameters &options, const HostFunctions &host) {
  const std::string_view name = options.word("dispersion");
  if (name == "custom") return host_dispersion(host);
  if (name == "bogoliubov") return bogoliubov_dispersion();
  return power_dispersion(options.real("c1"), options.real("alpha"), options.real("c2"),
                          options.real("beta"));
}

// The host answers for its own dispersion.
Kernel chosen_kernel(const Parameters &options, const HostFunctions &host) {
  const std::string_view name = options.word("kernel");
  const std::string_view dispersion = options.word("dispersion");
  if (name == "custom") return host_kernel(host);
  if (name == "capillary") {
    const bool three_halves =
        dispersion == "power" && options.real("alpha") == 1.5 && options.real("c2") == 0;
    if (options.integer("dim") == 2 && (three_halves || dispersion == "custom")) {
      return capillary_kernel();
    }
    fail(WK_ERR_CONFLICT, "kernel = capillary describes surface waves with omega = k^1.5; set ",
         "dim = 2, dispersion = power, alpha = 1.5 and c2 = 0");
  }
  if (name == "bogoliubov") {
    if (options.integer("dim") == 3 && dispersion != "power") return bogoliubov_kernel();
    fail(WK_ERR_CONFLICT, "kernel = bogoliubov describes a 3D condensate; set dim = 3 and ",
         "dispersion = bogoliubov");
  }
  return power_kernel(options.real("rho"));
}

}  // namespace

Medium make_medium(const Parameters &options, const HostFunctions &host) {
  Medium medium{chosen_dispersion(options, host), chosen_kernel(options, host)};
  medium.kernel.strength = options.real("strength");
  medium.c = options.word("equation") == "three_wave" ? 0 : 1;
  medium.calls_host = options.word("dispersion") == "custom" || options.word("kernel") == "custom";
  return medium;
}

}  // namespace wk

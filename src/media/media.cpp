#include "media/media.hpp"

#include <algorithm>

#include "model/model.hpp"
#include "support/error.hpp"

namespace wk {
namespace {

int dim_of(const Parameters &options) { return static_cast<int>(options.integer("dim")); }

Dispersion chosen_dispersion(const Parameters &options, const HostFunctions &host) {
  const std::string_view name = options.word("dispersion");
  if (name == "custom") return host_dispersion(host, dim_of(options));
  if (name == "bogoliubov") return bogoliubov_dispersion();
  return power_dispersion(options.real("c1"), options.real("alpha"), options.real("c2"),
                          options.real("beta"));
}

// The host answers for its own dispersion.
Kernel chosen_kernel(const Parameters &options, const HostFunctions &host) {
  const std::string_view name = options.word("kernel");
  const std::string_view dispersion = options.word("dispersion");
  if (name == "custom") return host_kernel(host, dim_of(options));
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

Medium from_parts(const Parameters &options, const HostFunctions &host) {
  Medium medium{chosen_dispersion(options, host), chosen_kernel(options, host)};
  medium.calls_host = options.word("dispersion") == "custom" || options.word("kernel") == "custom";
  if (medium.dispersion.of_vector || medium.kernel.of_vectors)
    medium.invariance = Invariance::kUnknown;
  return medium;
}

Medium from_row(const NamedMedium &row, const Parameters &options) {
  if (row.dim != dim_of(options)) {
    fail(WK_ERR_CONFLICT, "medium = ", row.name, " is in ", row.dim,
         "D, but dim = ", dim_of(options), " with grid = ", options.word("grid"),
         "; leave out dim, or change grid");
  }
  Medium medium = row.make(options);
  medium.name = row.name;
  return medium;
}

}  // namespace

const std::vector<NamedMedium> &named_media() {
  // Never destroyed: a host may call from its own static destructors.
  static const auto *const rows = new std::vector<NamedMedium>{
      {"capillary", 2, false, capillary_medium},
      {"bogoliubov", 3, true, bogoliubov_medium},
      {"gravity_capillary", 2, false, gravity_capillary_medium},
      {"petviashvili", 2, false, petviashvili_medium},
      {"rossby", 2, false, rossby_medium},
      {"internal_waves", 3, false, internal_waves_medium},
  };
  return *rows;
}

Medium make_medium(const Parameters &options, const HostFunctions &host) {
  const auto &rows = named_media();
  const auto row = std::find_if(rows.begin(), rows.end(), [&](const NamedMedium &r) {
    return r.name == options.word("medium");
  });
  Medium medium = row != rows.end() ? from_row(*row, options) : from_parts(options, host);
  medium.kernel.strength = Coupling::tabled_for(options.real("strength"));
  medium.c = options.word("equation") == "three_wave" ? 0 : 1;
  return medium;
}

}  // namespace wk

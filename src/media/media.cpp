#include "media/media.hpp"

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
      return three_halves ? capillary_kernel(options.real("c1")) : surface_kernel();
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
  if (options.word("quartet_kernel") == "custom") {
    medium.quartet_kernel = host_quartet_kernel(host);
    medium.calls_host = true;
  }
  if (medium.dispersion.of_vector || medium.kernel.of_vectors)
    medium.invariance = Invariance::kUnknown;
  return medium;
}

const NamedMedium *row_of(const Parameters &options) {
  for (const NamedMedium &row : named_media()) {
    if (row.name == options.word("medium")) return &row;
  }
  return nullptr;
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
      {"gross_pitaevskii", 3, false, gross_pitaevskii_medium, false},
  };
  return *rows;
}

void check_collisions(const Parameters &options) {
  const std::string_view terms = options.word("collisions");
  const NamedMedium *row = row_of(options);
  if (row != nullptr && !row->triads && terms != "quartets") {
    fail(WK_ERR_CONFLICT, "medium = ", row->name, " has no triads, but collisions = ", terms,
         "; leave out collisions, or for both terms set medium = bogoliubov");
  }
  if (terms == "triads" || (options.word("grid") == "radial" && dim_of(options) == 3)) return;
  fail(WK_ERR_CONFLICT, "collisions = ", terms,
       " needs grid = radial and dim = 3, not grid = ", options.word("grid"),
       " and dim = ", dim_of(options), "; set those two",
       row != nullptr && !row->triads ? "" : ", or set collisions = triads");
}

Medium make_medium(const Parameters &options, const HostFunctions &host) {
  const NamedMedium *row = row_of(options);
  Medium medium = row != nullptr ? from_row(*row, options) : from_parts(options, host);
  medium.kernel.strength = Coupling::tabled_for(options.real("strength"));
  medium.quartet_kernel.strength = Coupling::tabled_for(options.real("strength4"));
  medium.c = options.word("equation") == "quantum_boltzmann" ? 1 : 0;
  return medium;
}

}  // namespace wk

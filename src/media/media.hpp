// The media that options can name. Each lives in a file of its own, and has a row in the list.
#pragma once

#include <vector>

#include "model/medium.hpp"
#include "support/parameters.hpp"

namespace wk {

// What the host has given; any may be empty.
struct HostFunctions {
  std::function<double(double)> dispersion;
  std::function<double(double, double, double)> kernel;
  std::function<double(const double *)> vector_dispersion;
  std::function<double(const double *, const double *, const double *)> vector_kernel;
  std::function<double(const std::array<double, 4> &)> quartet_kernel;
};

struct NamedMedium {
  std::string_view name;
  int dim;
  bool quantum;  // whether its equation is by default the quantum Boltzmann one
  Medium (*make)(const Parameters &options);
  bool triads = true;
};

const std::vector<NamedMedium> &named_media();

Medium capillary_medium(const Parameters &options);
Medium bogoliubov_medium(const Parameters &options);
Medium gravity_capillary_medium(const Parameters &options);
Medium petviashvili_medium(const Parameters &options);
Medium rossby_medium(const Parameters &options);
Medium internal_waves_medium(const Parameters &options);
Medium gross_pitaevskii_medium(const Parameters &options);

// Fails if the grid or the medium cannot have the terms that `collisions` names.
void check_collisions(const Parameters &options);

// Fails if the options describe no medium.
Medium make_medium(const Parameters &options, const HostFunctions &host);

// ω = c1 k^alpha + c2 k^beta, and K = (ω1 ω2 ω3)^rho.
Dispersion power_dispersion(double c1, double alpha, double c2, double beta);
Kernel power_kernel(double rho);

// That of waves on deep water with any ω, and its shorter form for ω = c1 k^1.5.
Kernel surface_kernel();
Kernel capillary_kernel(double c1);
Dispersion bogoliubov_dispersion();
Kernel bogoliubov_kernel();

// These check each value that the host returns.
Dispersion host_dispersion(const HostFunctions &host, int dim);
Kernel host_kernel(const HostFunctions &host, int dim);
QuartetKernel host_quartet_kernel(const HostFunctions &host);

}  // namespace wk

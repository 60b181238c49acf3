// The dispersions and kernels that options can name. Each lives in a file of its own.
#pragma once

#include "model/medium.hpp"
#include "support/parameters.hpp"

namespace wk {

// What the host has given; any may be empty.
struct HostFunctions {
  std::function<double(double)> dispersion;
  std::function<double(double, double, double)> kernel;
};

// Fails if the options describe no medium.
Medium make_medium(const Parameters &options, const HostFunctions &host);

// ω = c1 k^alpha + c2 k^beta, and K = (ω1 ω2 ω3)^rho.
Dispersion power_dispersion(double c1, double alpha, double c2, double beta);
Kernel power_kernel(double rho);

Kernel capillary_kernel();
Dispersion bogoliubov_dispersion();
Kernel bogoliubov_kernel();

// These check each value that the host returns.
Dispersion host_dispersion(const HostFunctions &host);
Kernel host_kernel(const HostFunctions &host);

}  // namespace wk

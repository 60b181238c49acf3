// Moments, entropy and shell spectra of a solver's state.
#pragma once

#include <vector>

#include "solver/solver.hpp"

namespace wk {

double action(const Solver &solver);
double energy(const Solver &solver);
double momentum(const Solver &solver, int axis);  // 0 beyond the last axis
double entropy(const Solver &solver);

// For one of the nodes' families of shells.
std::vector<double> action_spectrum(const Solver &solver, Index family);
std::vector<double> energy_spectrum(const Solver &solver, Index family);
// What collisions take from the nodes inside each shell's outer edge.
std::vector<double> action_flux(Solver &solver, Index family);
std::vector<double> energy_flux(Solver &solver, Index family);

}  // namespace wk

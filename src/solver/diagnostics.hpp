// Moments, entropy and shell spectra of a solver's state.
#pragma once

#include <vector>

#include "solver/solver.hpp"

namespace wk {

double action(const Solver &solver);
double energy(const Solver &solver);
double momentum(const Solver &solver, int axis);  // of the user's axes; 0 beyond the last
double entropy(const Solver &solver);

// A shell holds the nodes whose ‖j‖ rounds to the same integer.
Index shell_count(const Grid &grid);
std::vector<double> action_spectrum(const Solver &solver);
std::vector<double> energy_spectrum(const Solver &solver);
std::vector<double> energy_flux(Solver &solver);  // through each shell's outer edge

}  // namespace wk

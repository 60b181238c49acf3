// What a grid may fail to resolve of the quartets, however smooth f looks on it.
#pragma once

#include <string>

#include "model/nodes.hpp"

namespace wk {

// A line with its cure, if waves are held where ω is too flat for the grid.
std::string slow_wave_doubts(const Nodes &nodes, const double *f);

// The same if the sixth order's error moves the chemical potential of a Bose gas too far.
std::string degeneracy_doubts(const Nodes &nodes, const double *f);

}  // namespace wk

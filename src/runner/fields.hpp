// A case's arrays on a solver's grid.
#pragma once

#include "case.hpp"

Values initial_values(const Case &setup, const Solver &solver);
Values source_values(const Case &setup, const Solver &solver);
Values damping_values(const Case &setup, const Solver &solver);

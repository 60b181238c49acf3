// A case's arrays on a mesh. What is read from files is reported on the standard output.
#pragma once

#include "base/mesh.hpp"
#include "case/case.hpp"

Values initial_values(const Case &setup, const Mesh &mesh, bool quantum);

// Without their formulas, and unscaled.
Values source_values(const Case &setup, const Mesh &mesh);
Values damping_values(const Case &setup, const Mesh &mesh);

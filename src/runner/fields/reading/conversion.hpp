// From a file's own coordinates and values to wave numbers, ω, radians and f.
#pragma once

#include "fields/reading/raw_field.hpp"

// One for each dimension, which is renamed to its axis if it has one.
std::vector<Label> take_labels(RawField &field, const Reading &reading);

// Once each dimension has our name. A density becomes one per unit of k or ω, and per radian.
void convert_units(RawField &field, std::vector<Label> labels, const Reading &reading);

// What a unit of f at a node adds to the "action", "energy" or "variance", per unit volume.
double weight_of(const std::string &quantity, const Mesh &mesh, size_t node);

// At each node of the mesh, the f that stands for a unit of such a density.
Values f_per_density(const Dimensions &dimensions, const Reading &reading);

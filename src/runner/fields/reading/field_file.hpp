// The one reader of fields from files: HDF5, NetCDF-4, NumPy's .npy, and text tables.
#pragma once

#include <optional>

#include "base/mesh.hpp"

using Notes = std::vector<std::string>;  // the readings taken, for the user to check

struct FieldRequest {
  enum Role { kInitial, kSource, kDamping };

  bool density() const { return !holds.empty() && holds != "f"; }

  std::string path;
  std::string dataset;  // an array of an HDF5 file, or a column of a table
  bool dataset_given;   // if not, a file's only array serves whatever its name
  Role role;
  std::optional<double> time;  // of a snapshot; otherwise the last
  std::optional<double> fill;  // stands in for missing values, which are refused otherwise
  std::string axes;   // if given, labels between commas that replace those of its coordinates
  std::string holds;  // if given: f, or a density of action, energy or variance
  int order;          // of the run, which the interpolation must not lower
};

// The field on the mesh. A file that cannot be read for sure is a Failure with status 2.
Values read_field(const FieldRequest &request, const Mesh &mesh, Notes &notes);

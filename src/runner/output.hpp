// The layout of the output file.
#pragma once

#include <map>

#include "case.hpp"
#include "hdf5_file.hpp"

// One entry along the first axis of every growing array, by the array's path.
using Snapshot = std::map<std::string, Values>;

// Work done by earlier runs on the same file.
struct Effort {
  double steps = 0, evaluations = 0;
};

// Evaluates Q, so all ranks call it.
Snapshot take_snapshot(const Solver &solver, Effort earlier);

void write_header(Hdf5File &file, const Case &setup, const Solver &solver);
void append_snapshot(Hdf5File &file, const Shape &grid, const Snapshot &snapshot);

// Refuses a file of another kind or with other physics. Returns a warning if the run can go on,
// but not with the same round-off.
std::string check_resumable(const Hdf5File &file, const std::string &path, const Case &setup,
                            const Solver &solver);

// What a run needs from the file that it resumes.
#pragma once

#include "output/output.hpp"

struct Stored {
  int version;
  Checkpoint last, later;  // the last snapshot, and where the run was stopped after it, or nothing
  Arrays history;          // the whole of each scalar series, and the last item of the others
  std::string note;        // if the run can go on, but not with the same round-off
};

// Refuses a file of another kind, with other physics, or with damage, and changes nothing.
Stored read_stored(const std::string &path, const Case &setup, const Solver &solver,
                   const Forcing &forcing, const Output &output);

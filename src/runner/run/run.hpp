// Runs a case into a file.
#pragma once

#include "base/processes.hpp"
#include "case/case.hpp"
#include "report/results.hpp"

struct Destination {
  enum IfExists { kRefuse, kResume, kOverwrite };

  std::string path;  // with none, nothing is saved
  IfExists if_exists = kRefuse;
};

// The end of a run, as a study of its errors needs it.
struct Outcome {
  Results results;
  Mesh mesh;
  Values f;
  double order;  // of the scheme
  bool quantum;
};

// Throws a Failure unless the run reaches its end.
Outcome run_case(const Case &setup, const Destination &destination, const Processes &processes);

// The same with no file and no report, for a comparison.
Results run_quietly(const Case &setup, const Processes &processes, std::optional<Fit> fit);

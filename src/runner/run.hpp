// Runs a case into a file.
#pragma once

#include "case.hpp"
#include "processes.hpp"

struct Destination {
  enum IfExists { kRefuse, kResume, kOverwrite };

  std::string path;
  IfExists if_exists = kRefuse;
};

// Throws a Failure unless the run reaches its end time.
void run_case(const Case &setup, const Destination &destination, const Processes &processes);

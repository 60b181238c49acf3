// What a run prints: progress, and a closing summary.
#pragma once

#include <chrono>

#include "output.hpp"

// On a terminal, one line that is redrawn. In a log, a plain line now and then.
class Progress {
 public:
  Progress(double start, double end);

  void update(double time);
  void saved(const Snapshot &snapshot);
  void clear();

 private:
  double elapsed() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
  }

  double start_, end_;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  double last_shown_ = 0;
  bool terminal_, drawn_ = false;
};

// Judges the whole run from its file, so that resumed parts count too.
void print_summary(const Hdf5File &file, const Case &setup, const Solver &solver);

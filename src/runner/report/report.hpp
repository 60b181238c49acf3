// What a run prints: progress, and a closing summary.
#pragma once

#include <chrono>
#include <set>

#include "output/output.hpp"
#include "report/results.hpp"

// On a terminal, one line that is redrawn. In a log, a plain line now and then.
class Progress {
 public:
  Progress(double start, double end);

  void update(double time);
  void settling(double time, double residual);
  void saved(const Arrays &snapshot, bool in_file);
  // Prints each line that has not been printed in much the same words before.
  void warn(const std::string &warnings);
  void clear();

 private:
  double elapsed() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
  }

  bool due() const;
  void show(const std::string &line);

  double start_, end_;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  double last_shown_ = 0;
  double last_residual_ = HUGE_VAL;  // that was shown
  bool terminal_, drawn_ = false;
  std::set<std::string> warned_;
};

// Judges the whole run, resumed parts included, from a history like that of a Stored.
void print_summary(const Arrays &history, const Case &setup, const Solver &solver,
                   const Mesh &mesh);
void print_fit(const Results &results);

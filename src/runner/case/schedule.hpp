// When a run takes its snapshots, and when it ends.
#pragma once

#include <cmath>

#include "case/entries.hpp"

// Whether two times differ by round-off only.
bool same_time(double a, double b);

// Rising times from 0 to below `end`, so uneven that no period falls in step with them.
Values spread_times(double end, size_t count);

class Schedule {
 public:
  Schedule() = default;
  explicit Schedule(const Entries &setup);

  bool steady() const { return end_ == HUGE_VAL; }
  double end() const { return end_; }  // infinite if the run goes on to a steady state

  // The time of the first snapshot after this one, or infinity.
  double after(double time) const;

 private:
  void space_evenly(const Entry &snapshots, double count);
  void space_in_log_time(const Entries &setup);

  double end_ = 0;
  Values times_;  // of the snapshots after time 0
};

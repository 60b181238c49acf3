// Samples forcing that changes in time over the whole run, to see what the run itself cannot.
#pragma once

#include "fields/forcing.hpp"

class ForcingWatch {
 public:
  ForcingWatch(const Case &setup, const Mesh &mesh, const Forcing &forcing);

  // Refuses to scale a source by default at t = 0, if it has hardly begun then.
  void check_scale() const;

  // A warning if a step between these times has jumped over a pulse, or else nothing.
  std::string judge_step(double start, double end) const;

 private:
  struct Course {
    const Term *term;
    Values first;        // at t = 0
    Values totals = {};  // of the change since then, at each time
    double reach = 0;    // the largest total of its size
  };

  static Values change_at(const Course &course, double time);

  const Case &setup_;
  const Mesh &mesh_;
  const Forcing &forcing_;
  Values times_;
  std::vector<Course> courses_;
};

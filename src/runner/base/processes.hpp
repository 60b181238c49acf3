// One process, or several under mpirun. The first does all input and output.
#pragma once

#include <functional>

#include "base/library.hpp"

class Processes {
 public:
  // Starts MPI only under a launcher, so that a plain run does not depend on it.
  Processes();
  ~Processes();
  Processes(const Processes &) = delete;
  Processes &operator=(const Processes &) = delete;

  bool first() const { return rank_ == 0; }

  // All processes call these. A failure on the first is thrown on all.
  void on_first(const std::function<void()> &work) const;
  Solver create_solver(const wk_options *options) const;

  // Copies the first process's string or vector to the others.
  template <class Array>
  void share(Array &array) const {
    size_t size = array.size();
    share_bytes(&size, sizeof size);
    array.resize(size);
    share_bytes(array.data(), size * sizeof array[0]);
  }

  // For a failure that the others know nothing of.
  void abort_others() const;

 private:
  void share_bytes(void *data, size_t size) const;

  bool launched_ = false;
  int rank_ = 0;
};

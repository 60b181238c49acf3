// Hands jobs from the first thread of an open parallel region to the others.
//
// A step is about eight short jobs. Opening a region for each costs a system call and several more
// trips between cores than this does.
#pragma once

#include <atomic>
#include <exception>
#include <utility>

namespace wk {

// Seconds from an arbitrary start.
double now();

// call(data, part) for each of the parts.
struct Job {
  int parts;
  void (*call)(const void *, int);
  const void *data;

  // Does the parts that fall to one of `threads` threads.
  void work(int thread, int threads) const;

  // Does those of the first thread, and returns the seconds that they took.
  double lead(int threads) const;
};

// Carries the first exception of several threads to one of them.
class FirstFailure {
 public:
  template <class Body>
  void guard(const Body &body) {
    try {
      body();
    } catch (...) {
      if (!failed_.exchange(true)) failure_ = std::current_exception();
    }
  }

  // Call it once every guard has returned. It leaves this ready for more.
  void rethrow() {
    if (!failed_) return;
    failed_ = false;
    std::rethrow_exception(std::exchange(failure_, nullptr));
  }

 private:
  std::atomic<bool> failed_{false};
  std::exception_ptr failure_;
};

class Crew {
 public:
  // For the first thread. It does its own parts, waits for the rest, and rethrows any exception.
  // Returns the seconds that its own parts took.
  double run(Job job, int threads);
  void dismiss();

  // For each other thread. Returns when dismissed.
  void serve(int thread, int threads);

 private:
  // Each side writes its own cache lines.
  alignas(128) std::atomic<unsigned> posted_{0};
  Job job_{};
  unsigned expected_ = 0;
  alignas(128) std::atomic<unsigned> finished_{0};
  FirstFailure failure_;
};

}  // namespace wk

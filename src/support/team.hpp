// The library's only use of OpenMP.
//
// Work is cut into a number of parts that is fixed when the solver is made, and whatever team
// arrives shares them out. Results therefore do not depend on how many threads really ran.
#pragma once

#include <algorithm>
#include <atomic>
#include <cfenv>
#include <functional>
#include <memory>

#include "support/crew.hpp"
#include "support/memory.hpp"

namespace wk {

class Team {
 public:
  // 0 follows the host's OpenMP setting. 1 never enters a parallel region. Copies belong to the
  // same solver, and so to one thread at a time.
  Team(int threads, bool may_hold);

  // A pool thread keeps the environment that it was born under, and later serves the host too.
  void set_host_environment(const std::fenv_t &host) const;

  int size() const { return size_; }

  // How many parts `work` is worth, if a part should have at least `grain` of it.
  int parts_for(double work, double grain) const {
    return static_cast<int>(std::clamp(work / grain, 1.0, static_cast<double>(size_)));
  }

  // Calls body(part) for each part, and rethrows the first exception.
  template <class Body>
  void run(int parts, const Body &body) const {
    launch({parts, [](const void *data, int part) { (*static_cast<const Body *>(data))(part); },
            &body});
  }

  // Calls body() on this thread. If arrays of this many elements are worth splitting, all the jobs
  // that it runs share one parallel region.
  void hold(Index elements, const std::function<void()> &body) const;

  // Calls body(first, last, part) for consecutive ranges of at least `grain` items.
  template <class Body>
  void ranges(Index items, Index grain, const Body &body) const {
    const int parts =
        parts_for(static_cast<double>(items), static_cast<double>(std::max<Index>(1, grain)));
    run(parts, [&](int part) { body(items * part / parts, items * (part + 1) / parts, part); });
  }

  // Calls body(item, part) for each item of those ranges.
  template <class Body>
  void split(Index items, Index grain, const Body &body) const {
    ranges(items, grain, [&](Index first, Index last, int part) {
      for (Index item = first; item < last; ++item) body(item, part);
    });
  }

  // Calls body(i) for each element of a grid-sized array.
  template <class Body>
  void elementwise(Index count, const Body &body) const {
    ranges(count, kElementGrain, [&](Index first, Index last, int /*part*/) {
      const Body local = body;  // stores cannot alias a copy's captures, so the loop vectorises
      for (Index i = first; i < last; ++i) local(i);
    });
  }

  // Calls body(item) for items of uneven cost, first come first served.
  template <class Body>
  void share(Index items, const Body &body) const {
    std::atomic<Index> next{0};
    run(size_, [&](int /*part*/) {
      for (Index item = next++; item < items; item = next++) body(item);
    });
  }

  // Below this many array elements a thread costs more than it saves.
  static constexpr Index kElementGrain = 8192;

  // Leave this between the work arrays of two threads. A core's prefetcher runs past the end of
  // one, and would keep taking the start of the next from its owner.
  static constexpr Index kGapBytes = 65536;

 private:
  struct Shared;

  int threads() const;
  template <class Body>
  void in_region(int threads, const Body &body) const;
  void launch(Job job) const;

  int size_;
  bool follows_host_, may_hold_;
  std::shared_ptr<Shared> shared_;
};

}  // namespace wk

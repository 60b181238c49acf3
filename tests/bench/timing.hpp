// Timing on a machine that may be noisy: rivals take turns, and each keeps its best turn.
#pragma once

#include <chrono>
#include <functional>

#include "common/handle.hpp"

using Job = std::function<void()>;

inline double seconds(const Job &job) {
  const auto start = std::chrono::steady_clock::now();
  job();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// Seconds per call of each job. A turn lasts 10 ms or one call, and the race about `budget`.
inline Values race(const std::vector<Job> &jobs, double budget = 1) {
  std::vector<int> calls;
  double round = 0;
  for (const Job &job : jobs) {
    const double first = seconds(job);
    const double once = first > 1 ? first : seconds(job);
    calls.push_back(1 + static_cast<int>(0.01 / once));
    round += calls.back() * once;
  }
  Values best(jobs.size(), INFINITY);
  for (int turn = 0; turn < std::max(3.0, budget / round); ++turn) {
    for (size_t i = 0; i < jobs.size(); ++i) {
      if (calls[i] > 1) jobs[i]();  // wakes the threads and refills the caches after a rival
      const double time = seconds([&] {
        for (int call = 0; call < calls[i]; ++call) jobs[i]();
      });
      best[i] = std::min(best[i], time / calls[i]);
    }
  }
  return best;
}

// One whole step. The default step is unstable in 3D, and its length does not change the work.
inline Job stepping(const Solver &solver) {
  solver.set(solver.sample(lopsided));
  ok(wk_set_real(solver.get(), "dt", 1e-15));
  return [solver] { solver.step(1); };
}

inline Job evaluating(const Solver &solver, const Values &f) {
  return [solver, f, q = Values(f.size())]() mutable {
    ok(wk_collision(solver.get(), f.data(), q.data(), static_cast<int64_t>(f.size())));
  };
}

inline Job evaluating(const Solver &solver) { return evaluating(solver, solver.sample(lopsided)); }

struct Size {
  int dim, points;

  std::string options() const {
    return "dim=" + std::to_string(dim) + " points=" + std::to_string(points) + " ";
  }
  std::string name() const { return std::to_string(points) + "^" + std::to_string(dim); }
};

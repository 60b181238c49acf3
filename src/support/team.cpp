#include "support/team.hpp"

#include <omp.h>

#include <utility>

#include "support/fp_env.hpp"

namespace wk {
namespace {

int host_threads() {
  if (omp_get_active_level() >= omp_get_max_active_levels()) return 1;
  return std::min(omp_get_max_threads(), omp_get_thread_limit());
}

// Calls body(thread, threads) on whatever team arrives, and rethrows the first exception.
// Always ask for the whole team: libgomp ends the pool threads that a smaller region leaves out.
template <class Body>
void in_region(int threads, const Body &body) {
  FirstFailure failure;
  {
    // A pool thread keeps the environment it was born under, and later serves the host too.
    const FpScope hosts(HostCall::host_environment());
#pragma omp parallel num_threads(threads)
    failure.guard([&] {
      const FpScope ours;
      body(omp_get_thread_num(), omp_get_num_threads());
    });
  }
  failure.rethrow();
}

// The crew that waits for this thread's jobs, if any.
struct Hold {
  Crew *crew = nullptr;
  int threads = 0;
};
thread_local Hold held;

class HoldScope {
 public:
  explicit HoldScope(Hold hold) : outer_(std::exchange(held, hold)) {}
  ~HoldScope() { held = outer_; }
  HoldScope(const HoldScope &) = delete;
  HoldScope &operator=(const HoldScope &) = delete;

 private:
  Hold outer_;
};

}  // namespace

Team::Team(int threads)
    : size_(threads > 0 ? threads : host_threads()), follows_host_(threads == 0) {}

int Team::threads() const { return follows_host_ ? std::min(size_, host_threads()) : size_; }

void Team::launch(Job job) const {
  if (job.parts > 1 && held.crew != nullptr) {
    const Hold crew = held;
    const HoldScope busy({});
    crew.crew->run(job, crew.threads);
  } else if (job.parts > 1 && threads() > 1) {
    in_region(threads(), [&](int thread, int count) { job.work(thread, count); });
  } else {
    job.work(0, 1);
  }
}

void Team::hold(Index elements, const std::function<void()> &body) const {
  if (elements < 2 * kElementGrain || threads() == 1) {
    body();
    return;
  }
  Crew crew;
  in_region(threads(), [&](int thread, int count) {
    if (thread != 0) return crew.serve(thread, count);
    const HoldScope scope({&crew, count});
    FirstFailure failure;
    failure.guard(body);
    crew.dismiss();
    failure.rethrow();
  });
}

}  // namespace wk

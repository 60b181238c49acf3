#include "support/team.hpp"

#include <omp.h>

#include <utility>

#include "support/fp_env.hpp"
#include "support/thread_supply.hpp"

namespace wk {
namespace {

bool may_nest() { return omp_get_active_level() < omp_get_max_active_levels(); }

int host_threads() {
  return may_nest() ? std::min(omp_get_max_threads(), omp_get_thread_limit()) : 1;
}

// ThreadSanitizer cannot see libgomp's barriers, so the counter repeats the order that they give.
template <class Body>
struct Region {
  void operator()() {
    static_cast<void>(edges.load(std::memory_order_acquire));
    body();
    edges.fetch_add(1, std::memory_order_release);
  }

  std::atomic<int> edges;
  const Body &body;
};

// Always ask for the whole team: libgomp ends the pool threads that a smaller region leaves out.
template <class Body>
__attribute__((no_sanitize("thread"))) void open_region(int threads, Body &body) {
  if (!forked()) {
#pragma omp parallel num_threads(threads)
    body();
    return;
  }
  // libgomp would wait for the parent's pool for ever. For a nested region it starts fresh threads.
#pragma omp parallel num_threads(1)
#pragma omp parallel num_threads(threads)
  body();
}

// What a job would have taken alone, from the time of the first thread's parts.
double alone(Job job, int threads, double own) {
  const int own_parts = (job.parts + threads - 1) / threads;
  return own * job.parts / own_parts;
}

}  // namespace

struct Team::Shared {
  std::fenv_t host{};
  ThreadSupply supply;
  Crew *crew = nullptr;  // the one that waits for jobs, if any
  int crew_size = 0;
  double crew_gain = 0;
};

Team::Team(int threads, bool may_hold)
    : size_(threads > 0 ? threads : host_threads()),
      follows_host_(threads == 0),
      may_hold_(may_hold),
      shared_(std::make_shared<Shared>()) {
  std::fegetenv(&shared_->host);
}

void Team::set_host_environment(const std::fenv_t &host) const { shared_->host = host; }

int Team::threads() const {
  // A child of fork is mostly one worker of many, and its parent's setting is for the whole
  // machine.
  if (size_ == 1 || !may_nest() || (follows_host_ && forked())) return 1;
  const int wanted = follows_host_ ? std::min(size_, host_threads()) : size_;
  return wanted > 1 ? shared_->supply.grant(wanted) : 1;
}

// Calls body(thread, threads) on whatever team arrives, and rethrows the first exception.
template <class Body>
void Team::in_region(int threads, const Body &body) const {
  FirstFailure failure;
  {
    const FpScope hosts(&shared_->host);
    const auto guarded = [&] {
      failure.guard([&] {
        const FpScope ours;
        body(omp_get_thread_num(), omp_get_num_threads());
      });
    };
    Region<decltype(guarded)> region{{}, guarded};
    region.edges.store(0, std::memory_order_release);
    open_region(threads, region);
    static_cast<void>(region.edges.load(std::memory_order_acquire));
  }
  failure.rethrow();
}

void Team::launch(Job job) const {
  Shared &shared = *shared_;
  const int count = job.parts <= 1 ? 1 : shared.crew != nullptr ? shared.crew_size : threads();
  if (count == 1) return job.work(0, 1);
  const double start = now();
  if (shared.crew != nullptr) {
    const double own = shared.crew->run(job, count);
    shared.crew_gain += alone(job, count, own) - (now() - start);
    return;
  }
  double serial = 0;
  in_region(count, [&](int thread, int arrived) {
    if (thread != 0) return job.work(thread, arrived);
    serial = alone(job, arrived, job.lead(arrived));
  });
  shared.supply.record(serial - (now() - start));
}

void Team::hold(Index elements, const std::function<void()> &body) const {
  const int count = may_hold_ && elements >= 2 * kElementGrain ? threads() : 1;
  if (count == 1) return body();
  Shared &shared = *shared_;
  Crew crew;
  const double start = now();
  double inside = 0;
  shared.crew_gain = 0;
  in_region(count, [&](int thread, int arrived) {
    if (thread != 0) return crew.serve(thread, arrived);
    shared.crew = &crew;
    shared.crew_size = arrived;
    FirstFailure failure;
    inside = -now();
    failure.guard(body);
    inside += now();
    shared.crew = nullptr;
    crew.dismiss();
    failure.rethrow();
  });
  shared.supply.record(shared.crew_gain - (now() - start - inside));
}

}  // namespace wk

#include "support/crew.hpp"

#include <chrono>
#include <thread>

#include "support/fp_env.hpp"

namespace wk {
namespace {

// Spins briefly, then gives the core to whoever needs it, and sleeps through a long wait.
void await(const std::atomic<unsigned> &counter, unsigned value) {
  constexpr int kSpins = 500;
  constexpr int kYields = 2000;
  for (int tries = 0; counter.load(std::memory_order_acquire) != value;) {
    if (tries == kSpins + kYields) {
      std::this_thread::sleep_for(std::chrono::microseconds(50));
    } else if (++tries > kSpins) {
      std::this_thread::yield();
    } else {
#if defined(__x86_64__)
      _mm_pause();
#endif
    }
  }
}

}  // namespace

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void Job::work(int thread, int threads) const {
  const FlushScope flush;
  for (int part = thread; part < parts; part += threads) call(data, part);
}

double Job::lead(int threads) const {
  const double start = now();
  work(0, threads);
  return now() - start;
}

double Crew::run(Job job, int threads) {
  job_ = job;
  const unsigned expected = expected_ += threads - 1;
  posted_.fetch_add(1, std::memory_order_release);
  double own = 0;
  failure_.guard([&] { own = job.lead(threads); });
  await(finished_, expected);
  failure_.rethrow();
  return own;
}

void Crew::dismiss() {
  job_ = {};
  posted_.fetch_add(1, std::memory_order_release);
}

void Crew::serve(int thread, int threads) {
  for (unsigned next = 1;; ++next) {
    await(posted_, next);
    if (job_.call == nullptr) return;
    failure_.guard([&] { job_.work(thread, threads); });
    finished_.fetch_add(1, std::memory_order_release);
  }
}

}  // namespace wk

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

void Job::work(int thread, int threads) const {
  const FlushScope flush;
  for (int part = thread; part < parts; part += threads) call(data, part);
}

void Crew::run(Job job, int threads) {
  job_ = job;
  const unsigned expected = expected_ += threads - 1;
  posted_.fetch_add(1, std::memory_order_release);
  failure_.guard([&] { job.work(0, threads); });
  await(finished_, expected);
  failure_.rethrow();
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

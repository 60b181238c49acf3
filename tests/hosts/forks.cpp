// Children of fork, whose parent has used OpenMP and FFTW.
#include <omp.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <mutex>
#include <thread>

#include "common/suite.hpp"

namespace {

// Whether `holds` is true in a child, which a hang ends by its alarm.
template <class Check>
bool in_child(const Check &holds) {
  constexpr unsigned kPatience = 60;  // seconds
  const pid_t child = fork();
  if (child == 0) {
    alarm(kPatience);
    try {
      _exit(holds() ? 0 : 1);
    } catch (...) {
      _exit(2);
    }
  }
  int status = -1;
  return waitpid(child, &status, 0) == child && status == 0;
}

Solver started(const std::string &options) {
  Solver solver(options);
  solver.set(random_values(solver.size(), 1, 0, 1e-3));
  solver.step(1);
  return solver;
}

Values stepped(const Solver &solver) {
  solver.step(2);
  return solver.values();
}

std::mutex host_lock;

}  // namespace

// First, while the library has opened no parallel region.
TEST(the_hosts_own_regions_do_no_harm) {
  std::atomic<int> arrived{0};
#pragma omp parallel num_threads(2)
  ++arrived;
  CHECK(arrived == 2);
  const Values alone = stepped(started("points=32 threads=1"));
  CHECK(
      in_child([&] { return difference(stepped(started("points=32 threads=2")), alone) < 1e-12; }));
}

TEST(children_and_grandchildren_get_the_parents_bits) {
  omp_set_num_threads(2);
  for (const std::string &options :
       combinations({{"threads=0", "threads=3"},
                     {"points=128", "points=16 scheme=conservative alpha=2",
                      "grid=radial medium=capillary points=64"}})) {
    set_case(options);
    const Values expected = stepped(started(options));
    const Solver inherited = started(options);
    const auto both = [&] {
      return stepped(inherited) == expected && stepped(started(options)) == expected;
    };
    CHECK(in_child([&] { return stepped(started(options)) == expected && in_child(both); }));
    CHECK(both());
  }
}

// The sanitizers' allocator is not safe in such a fork.
LONG_TEST(a_fork_may_come_while_another_thread_plans) {
  constexpr int kForks = 20;
  const std::string options = "points=16 threads=1 method=pair_fft";
  for (const bool hosts_lock : {false, true}) {
    if (hosts_lock) {
      const auto release = [] { host_lock.unlock(); };
      pthread_atfork([] { host_lock.lock(); }, release, release);
      ok(wk_set_fftw_lock([](void *) { host_lock.lock(); }, [](void *) { host_lock.unlock(); },
                          nullptr));
    }
    const Values expected = stepped(started(options));
    std::atomic<bool> done{false};
    std::thread planner([&] {
      while (!done) try_create(options);
    });
    int good = 0;
    const auto same = [&] { return stepped(started(options)) == expected; };
    while (good < kForks && in_child(same)) ++good;
    done = true;
    planner.join();
    CHECK(good == kForks);
  }
  ok(wk_set_fftw_lock(nullptr, nullptr, nullptr));
}

// A machine that is short of threads or memory, and tasks that share one thread.
#include <dlfcn.h>
#include <omp.h>
#include <pthread.h>
#include <sys/mman.h>
#include <ucontext.h>

#include <atomic>
#include <cerrno>
#include <cfenv>
#include <cstdio>
#include <map>

#include "common/suite.hpp"

namespace {

std::atomic<bool> out_of_threads{false};

std::map<std::string, std::string> &fake_files() {
  static std::map<std::string, std::string> files;
  return files;
}

template <class Function>
Function next(Function /*own*/, const char *name) {
  return reinterpret_cast<Function>(dlsym(RTLD_NEXT, name));
}

Values short_run(const std::string &options, wk_progress_fn progress = nullptr,
                 void *context = nullptr) {
  const Solver solver("points=128 " + options);
  solver.set(random_values(solver.size(), 1, 0, 1e-3));
  ok(wk_set_progress(solver.get(), progress, context));
  solver.step(3);
  solver.step(2);
  return solver.values();
}

struct Task {
  ucontext_t own, *scheduler;
  Values result;
  bool rounds_up;
};
Task *starting = nullptr;

}  // namespace

extern "C" int pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                              void *(*start)(void *), void *argument) noexcept {
  return out_of_threads
             ? EAGAIN
             : next(pthread_create, "pthread_create")(thread, attributes, start, argument);
}

extern "C" FILE *fopen(const char *path, const char *mode) {
  const auto found = fake_files().find(path);
  if (found == fake_files().end()) return next(fopen, "fopen")(path, mode);
  return fmemopen(found->second.data(), found->second.size(), "r");
}

// First, while OpenMP has started no thread.
TEST(threads_that_cannot_start_change_nothing) {
  out_of_threads = true;
  const Values starved = short_run("threads=4");
  out_of_threads = false;
  CHECK(starved == short_run("threads=4"));
}

TEST(a_cgroups_page_cache_counts_as_available) {
  fake_files() = {{"/proc/self/cgroup", "0::/job\n"},
                  {"/sys/fs/cgroup/job/memory.max", "1000000000\n"},
                  {"/sys/fs/cgroup/job/memory.current", "999999000\n"},
                  {"/sys/fs/cgroup/job/memory.stat", "inactive_file 0\nactive_file 0\n"}};
  CHECK_FAILS(try_create(""), WK_ERR_MEMORY, "only 1000 bytes");
  fake_files()["/sys/fs/cgroup/job/memory.stat"] = "inactive_file 0\nactive_file 900000000\n";
  ok(try_create(""));
  fake_files().clear();
}

TEST(ranks_on_one_machine_split_its_memory) {
  fake_files() = {{"/proc/meminfo", "MemAvailable: 8 kB\n"}};
  // Stands for three more ranks that give what this one does.
  const auto twins = [](double *values, int64_t count, int32_t, void *) {
    if (count == 4) std::fill_n(values, count, values[0]);
    return 0;
  };
  wk_solver *solver = nullptr;
  CHECK_FAILS(wk_create_distributed(nullptr, 0, 4, twins, nullptr, nullptr, &solver), WK_ERR_MEMORY,
              "only 2048 bytes");
  fake_files().clear();
}

TEST(tasks_that_yield_in_a_callback_keep_apart) {
  constexpr size_t kStack = 1U << 22U;
  const Values expected = short_run("threads=2");
  ucontext_t scheduler;
  std::array<Task, 2> tasks{};
  const auto work = [] {
    Task &task = *starting;
    const auto yield = [](double, void *self) {
      return swapcontext(&static_cast<Task *>(self)->own, static_cast<Task *>(self)->scheduler);
    };
    const Values result = short_run("threads=2", yield, &task);
    task.rounds_up = std::fegetround() == FE_UPWARD;
    task.result = result;
  };
  std::fesetround(FE_UPWARD);
  const Values upward = short_run("threads=2");
  for (Task &task : tasks) {
    getcontext(&task.own);
    task.own.uc_link = task.scheduler = &scheduler;
    task.own.uc_stack.ss_size = kStack;
    task.own.uc_stack.ss_sp =
        mmap(nullptr, kStack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    makecontext(&task.own, work, 0);
  }
  while (tasks[1].result.empty()) {
    for (Task &task : tasks) {
      starting = &task;
      if (task.result.empty()) swapcontext(&scheduler, &task.own);
      if (!task.result.empty()) mprotect(task.own.uc_stack.ss_sp, kStack, PROT_NONE);
    }
  }
  std::fesetround(FE_TONEAREST);
  for (const Task &task : tasks) CHECK(task.rounds_up && task.result == upward);
  CHECK(short_run("threads=2") == expected);
}

// Threads wait on each other only inside a region, so a solver that keeps losing must leave them.
TEST(threads_that_share_one_core_are_given_up) {
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  clockid_t worker{};
#pragma omp parallel num_threads(2)
  {
    sched_setaffinity(0, sizeof one, &one);
    if (omp_get_thread_num() == 1) pthread_getcpuclockid(pthread_self(), &worker);
  }
  const auto spent = [&] {
    timespec time{};
    clock_gettime(worker, &time);
    return time.tv_sec * 1000000000 + time.tv_nsec;
  };
  const Solver solver("threads=2");
  int idle_steps = 0;
  for (int step = 0; step < 1000; ++step) {
    const auto before = spent();
    solver.step(1);
    idle_steps += spent() == before ? 1 : 0;
  }
  CHECK(idle_steps > 0);
}

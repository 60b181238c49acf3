// The library inside a host that has its own FFTW plans, OpenMP regions, floating-point
// environment and locale.
#include <fftw3.h>
#include <omp.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <cfenv>
#include <cfloat>
#include <clocale>
#include <filesystem>
#include <mutex>
#include <thread>

#include "common/suite.hpp"

namespace {

// Both use every thread. The first opens a region per job, and the second holds one for a step.
constexpr const char *kGrids[] = {"points=64 ", "points=128 "};

// The results of a run on each grid, on data that raises no exception here.
Values short_run(const std::string &options) {
  static const Values start = random_values(16384, 1, 0, 1e-3);
  Values results;
  for (const char *grid : kGrids) {
    const Solver solver(grid + options);
    solver.set(Values(start.begin(), start.begin() + solver.integer("size")));
    solver.step(3);
    const Values f = solver.values();
    results.insert(results.end(), f.begin(), f.end());
  }
  return results;
}

// The exit status of `body` in a forked process, or -1 if a signal ends it.
template <class Body>
int in_child(const Body &body) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    try {
      _exit(body() ? 0 : 1);
    } catch (const std::exception &) {
      _exit(2);
    }
  }
  int status = 0;
  waitpid(child, &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

auto count_threads() {
  return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
}

struct HostPlan {
  explicit HostPlan(int size)
      : data(2 * static_cast<size_t>(size)),
        plan(fftw_plan_dft_1d(size, reinterpret_cast<fftw_complex *>(data.data()),
                              reinterpret_cast<fftw_complex *>(data.data()), FFTW_FORWARD,
                              FFTW_ESTIMATE)) {}
  ~HostPlan() { fftw_destroy_plan(plan); }
  HostPlan(const HostPlan &) = delete;
  HostPlan &operator=(const HostPlan &) = delete;

  // A shifted impulse has a transform of modulus 1.
  bool works() {
    std::fill(data.begin(), data.end(), 0);
    data[2] = 1;
    fftw_execute(plan);
    return std::abs(std::hypot(data[6], data[7]) - 1) < 1e-12 && data[6] < 1;
  }

  Values data;
  fftw_plan plan;
};

}  // namespace

// The first tests need a process in which OpenMP has started no thread.
TEST(one_thread_starts_none) {
  short_run("threads=1");
  short_run("threads=1 scheme=conservative alpha=1.5");
  const Solver implicit("threads=1 grid=radial medium=bogoliubov points=300");
  implicit.set(implicit.sample(gaussian));
  implicit.advance(1e-3);
  CHECK(count_threads() == 1);
}

TEST(pool_threads_that_we_start_have_the_hosts_environment) {
  const int status = in_child([] {
    std::fesetround(FE_UPWARD);
    short_run("threads=2");
    std::atomic<int> upward{0};
#pragma omp parallel num_threads(2)
    upward += std::fegetround() == FE_UPWARD ? 1 : 0;
    return upward == 2;
  });
  CHECK(status == 0);
}

TEST(an_address_space_limit_is_an_error_and_no_abort) {
#if !defined(__SANITIZE_ADDRESS__)  // which reserves terabytes of address space
  CHECK(in_child([] {
          const rlimit limit{400U << 20U, 400U << 20U};
          setrlimit(RLIMIT_AS, &limit);
          return try_create("points=400 threads=1") == WK_ERR_MEMORY &&
                 try_create("points=400 threads=1 memory_limit=1e12") == WK_ERR_MEMORY &&
                 try_create("threads=1") == WK_OK;
        }) == 0);
#endif
}

TEST(a_forked_child_runs_with_one_thread) {
  short_run("threads=2");
  const Values expected = short_run("threads=1");
  CHECK(in_child([&] { return short_run("threads=1") == expected; }) == 0);
}

TEST(the_hosts_thread_count_is_followed_and_kept) {
  omp_set_num_threads(3);
  CHECK(Solver("").integer("thread_count") == 3);
  CHECK(short_run("") == short_run("threads=3"));
  short_run("threads=2");
  CHECK(omp_get_max_threads() == 3 && omp_get_dynamic() == 0);
}

TEST(one_solver_per_thread_inside_the_hosts_region) {
  for (const std::string options : {"threads=0", "threads=1", "threads=3"}) {
    set_case(options);
    const Values expected = short_run(options == "threads=0" ? "threads=1" : options);
    std::atomic<int> right{0};
#pragma omp parallel num_threads(4)
    for (int i = 0; i < 5; ++i) right += short_run(options) == expected ? 1 : 0;
    CHECK(right == 20);
  }
}

TEST(the_floating_point_environment_comes_back_on_every_thread) {
  const Values expected = short_run("threads=2");
  std::vector<Solver> diverging;
  for (const std::string grid : kGrids) {
    const Solver &solver = diverging.emplace_back(grid + "threads=2 dt=100");
    solver.set(solver.sample(gaussian));
  }
  constexpr int kTraps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
  std::fenv_t original;
  std::fegetenv(&original);
#pragma omp parallel num_threads(2)
  {
    std::feclearexcept(FE_ALL_EXCEPT);
    std::fesetround(FE_DOWNWARD);
    feenableexcept(kTraps);
  }
  const int traps = fegetexcept();  // 0 on processors that cannot trap
  const Values result = short_run("threads=2");
  const bool diverged = std::all_of(diverging.begin(), diverging.end(), [](const Solver &solver) {
    return wk_step(solver.get(), 1000) == WK_ERR_DIVERGED;
  });
  std::atomic<int> intact{0};
#pragma omp parallel num_threads(2)
  {
    const bool same = std::fetestexcept(kTraps | FE_UNDERFLOW) == 0 && fegetexcept() == traps &&
                      std::fegetround() == FE_DOWNWARD;
    const volatile double smallest = DBL_MIN;
    intact += same && smallest / 4 > 0 ? 1 : 0;
    std::fesetenv(&original);
  }
  CHECK(intact == 2 && result == expected && diverged);
}

TEST(the_hosts_plans_and_wisdom_survive) {
  HostPlan plan(1000);
  const auto measured = [&](unsigned flags) {
    auto *data = reinterpret_cast<fftw_complex *>(plan.data.data());
    return std::shared_ptr<fftw_plan_s>(
        fftw_plan_dft_1d(60, data, data, FFTW_FORWARD, FFTW_MEASURE | flags), fftw_destroy_plan);
  };
  measured(0);
  short_run("threads=2");
  CHECK(plan.works() && measured(FFTW_WISDOM_ONLY) != nullptr);
}

TEST(a_host_plans_on_another_thread_under_the_shared_lock) {
  struct Lock {
    std::mutex mutex;
    int taken = 0;
  } lock;
  const auto take = [](void *context) {
    static_cast<Lock *>(context)->mutex.lock();
    ++static_cast<Lock *>(context)->taken;
  };
  ok(wk_set_fftw_lock(
      take, [](void *context) { static_cast<Lock *>(context)->mutex.unlock(); }, &lock));
  std::atomic<bool> done{false};
  std::atomic<bool> sound{true};
  std::thread host([&] {
    for (int size = 8; !done; size = 8 + (size + 1) % 500) {
      std::this_thread::sleep_for(std::chrono::microseconds(20));
      const std::lock_guard<std::mutex> guard(lock.mutex);
      if (!HostPlan(size).works()) sound = false;
    }
  });
  for (int i = 0; i < 200; ++i) {
    if (try_create("threads=1 points=" + std::to_string(4 + 2 * (i % 20))) != WK_OK) sound = false;
  }
  done = true;
  host.join();

  const Solver solver("");
  const int taken = lock.taken;
  solver.step(2);
  solver.coeffs();
  ok(wk_set_fftw_lock(nullptr, nullptr, nullptr));
  CHECK(sound && taken >= 400 && lock.taken == taken);
}

TEST(a_decimal_comma_locale_changes_nothing) {
  CHECK(std::setlocale(LC_ALL, "de_DE.UTF-8") != nullptr && std::to_string(0.5) == "0,500000");
  const Solver solver("points=4 radius=3.142");
  CHECK(solver.real("radius") == 3.142 &&
        solver.text("options").find("radius = 3.142\n") != std::string::npos);
  CHECK_FAILS(wk_set_real(solver.get(), "dt", -0.25), WK_ERR_VALUE, "-0.25");
  CHECK(std::setlocale(LC_ALL, "C") != nullptr);
}

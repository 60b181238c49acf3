#include "support/fft.hpp"

#include <fftw3.h>
#include <pthread.h>

#include <array>
#include <mutex>

#include "support/error.hpp"

namespace wk {
namespace {

struct LockHooks {
  std::function<void()> lock, unlock;
};

// Never destroyed: a host may free its solvers from its own static destructors.
struct Planner {
  std::mutex own_lock;
  std::shared_ptr<const LockHooks> hooks;
};
Planner &planner() {
  static auto *const instance = new Planner;
  return *instance;
}

// A fork waits for the plan in the making, so that the child gets a whole planner and a free lock.
[[gnu::constructor]] void guard_forks() {
  planner();
  const auto release = [] { planner().own_lock.unlock(); };
  pthread_atfork([] { planner().own_lock.lock(); }, release, release);
}

// The host's lock, if any, and ours inside it. Ours is never held while the host's code runs.
class PlannerLock {
 public:
  PlannerLock() {
    {
      const std::lock_guard<std::mutex> guard(planner().own_lock);
      hooks_ = planner().hooks;
    }
    if (hooks_) hooks_->lock();
    planner().own_lock.lock();
  }
  ~PlannerLock() {
    planner().own_lock.unlock();
    if (hooks_) hooks_->unlock();
  }
  PlannerLock(const PlannerLock &) = delete;
  PlannerLock &operator=(const PlannerLock &) = delete;

 private:
  std::shared_ptr<const LockHooks> hooks_;
};

std::vector<fftw_iodim64> to_fftw(const std::vector<FftPlan::Axis> &axes) {
  std::vector<fftw_iodim64> dims;
  dims.reserve(axes.size());
  for (const auto &axis : axes)
    dims.push_back({axis.length, axis.input_stride, axis.output_stride});
  return dims;
}

fftw_complex *to_fftw(const Complex *data) {
  return reinterpret_cast<fftw_complex *>(const_cast<Complex *>(data));
}

}  // namespace

void set_planner_lock(std::function<void()> lock, std::function<void()> unlock) {
  std::shared_ptr<const LockHooks> hooks;
  if (lock) hooks = std::make_shared<LockHooks>(LockHooks{std::move(lock), std::move(unlock)});
  const std::lock_guard<std::mutex> guard(planner().own_lock);
  planner().hooks = hooks;
}

Index fast_fft_length(Index length) {
  for (Index candidate = (length + 3) / 4 * 4;; candidate += 4) {
    for (const Index odd_part : {1, 3, 5}) {
      const Index rest = candidate / odd_part;
      if (candidate % odd_part == 0 && (rest & (rest - 1)) == 0) return candidate;
    }
  }
}

FftPlan::FftPlan(Kind kind, const std::vector<Axis> &axes, const std::vector<Axis> &batch,
                 Placement placement) {
  // FFTW_ESTIMATE times nothing, so every run gets the same plan and the same bits. It looks only
  // at the arrays' alignment and identity, so two stand-ins serve.
  alignas(64) std::array<Complex, 8> stand_in{};
  fftw_complex *input = to_fftw(stand_in.data());
  fftw_complex *output = placement == kInPlace ? input : input + 4;
  const auto dims = to_fftw(axes);
  const auto loops = to_fftw(batch);
  const auto rank = static_cast<int>(dims.size());
  const auto depth = static_cast<int>(loops.size());

  std::unique_ptr<fftw_plan_s, Destroy> made;
  {
    const PlannerLock lock;
    made.reset(fftw_plan_guru64_dft(rank, dims.data(), depth, loops.data(), input, output,
                                    kind == kForward ? FFTW_FORWARD : FFTW_BACKWARD,
                                    FFTW_ESTIMATE));
  }
  plan_ = std::move(made);
  if (!plan_) {
    fail(WK_ERR_FFTW, "FFTW returned no plan for a transform of length ", axes[0].length,
         "; if another library such as MKL supplies the fftw_* symbols, link FFTW3 ahead of it");
  }
}

void FftPlan::Destroy::operator()(fftw_plan_s *plan) const {
  try {
    const PlannerLock lock;
    fftw_destroy_plan(plan);
  } catch (...) {
    // The host's lock failed. A leaked plan harms it less than a race in the planner.
  }
}

void FftPlan::operator()(const Complex *input, Complex *output) const {
  fftw_execute_dft(plan_.get(), to_fftw(input), to_fftw(output));
}

}  // namespace wk

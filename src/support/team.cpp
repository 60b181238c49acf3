#include "support/team.hpp"

#include <omp.h>

#include <exception>

#include "support/fp_env.hpp"

namespace wk {
namespace {

int host_threads() {
  if (omp_get_active_level() >= omp_get_max_active_levels()) return 1;
  return std::min(omp_get_max_threads(), omp_get_thread_limit());
}

}  // namespace

Team::Team(int threads)
    : size_(threads > 0 ? threads : host_threads()), follows_host_(threads == 0) {}

void Team::launch(int parts, void (*call)(const void *, int), const void *data) const {
  const auto work = [&](int first, int step) {
    const FlushScope flush;
    for (int part = first; part < parts; part += step) call(data, part);
  };
  const int threads = follows_host_ ? std::min(parts, host_threads()) : parts;
  if (threads <= 1) {
    work(0, 1);
    return;
  }

  std::exception_ptr failure;
  std::atomic<bool> failed{false};
  {
    // A pool thread keeps the environment it was born under, and later serves the host too.
    const FpScope hosts(HostCall::host_environment());
    // Always the whole team: libgomp ends the pool threads that a smaller region leaves out.
#pragma omp parallel num_threads(follows_host_ ? std::min(size_, host_threads()) : size_)
    try {
      const FpScope ours;
      work(omp_get_thread_num(), omp_get_num_threads());
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace wk

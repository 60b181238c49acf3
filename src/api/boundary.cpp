#include "api/boundary.hpp"

#include <unwind.h>

#include <array>
#include <cstring>

namespace wk {
namespace {

// Plain bytes: reporting a failure allocates nothing, and a thread's exit runs none of our code.
thread_local std::array<char, 1024> last_error{};

// GCC's unwinder fills a table on its first use. Our private copy would abort if that use were to
// catch an exception that the host's copy threw from a callback.
[[maybe_unused]] const auto unwinder_ready =
    _Unwind_Backtrace([](_Unwind_Context *, void *) { return _URC_END_OF_STACK; }, nullptr);

}  // namespace

wk_status record_failure() noexcept {
  const Failure failure = current_failure();
  std::strncpy(last_error.data(), failure.message, last_error.size() - 1);
  return failure.status;
}

void check_count(Index count, Index expected, std::string_view what) {
  if (count == expected) return;
  fail(WK_ERR_ARGUMENT, "count is ", count, ", but ", what, " has ", expected,
       " elements; pass an array of that length");
}

void check_grid_array(const Solver &solver, const double *values, Index count, const char *name,
                      Index per_node) {
  required(values, name);
  check_count(count, solver.nodes().size(), "the grid");
  solver.check_finite(values, name, per_node);
}

void check_settling_tolerance(double tolerance) {
  if (tolerance > 0 && std::isfinite(tolerance)) return;
  fail(WK_ERR_VALUE, "the tolerance is ", tolerance,
       "; it must be finite and above 0, such as 1e-8");
}

std::function<bool(double)> progress_of(wk_progress_fn progress, void *context) {
  if (progress == nullptr) return nullptr;
  return [=](double value) { return progress(value, context) != 0; };
}

void copy_text(const std::string &result, const char *name, char *text, Index capacity) {
  if (capacity <= static_cast<Index>(result.size())) {
    fail(WK_ERR_ARGUMENT, quote(name), " has ", result.size(),
         " characters, which do not fit in the text given; pass a longer one");
  }
  std::memcpy(&required(text, "text"), result.c_str(), result.size() + 1);
}

void check_idle(const wk_solver &handle) {
  if (!handle.advancing) return;
  fail(WK_ERR_ARGUMENT, "the solver cannot be changed while it advances; return nonzero from the ",
       "progress callback, and change it afterwards");
}

}  // namespace wk

const char *wk_last_error(void) { return wk::last_error.data(); }

const char *wk_version(void) { return WK_VERSION; }

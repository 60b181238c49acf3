#include "api/boundary.hpp"

#include <unwind.h>

#include <array>
#include <cstring>

#include "support/finite.hpp"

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
  if (all_finite(values, count * per_node, solver.team())) return;
  Index i = 0;
  while (std::isfinite(values[i])) ++i;
  fail(WK_ERR_VALUE, name, " is ", values[i], " at index ", i / per_node, " (from 0), the node ",
       solver.nodes().describe(i / per_node), "; every value must be finite");
}

void check_idle(const wk_solver &handle) {
  if (!handle.advancing) return;
  fail(WK_ERR_ARGUMENT, "the solver cannot be changed while it advances; return nonzero from the ",
       "progress callback, and change it afterwards");
}

}  // namespace wk

const char *wk_last_error(void) { return wk::last_error.data(); }

const char *wk_version(void) { return WK_VERSION; }

// The handles, and what every entry point does on the way in and out.
#pragma once

#include "api/options.hpp"
#include "solver/solver.hpp"
#include "support/error.hpp"
#include "support/fp_env.hpp"
#include "wavekin.h"

struct wk_options {
  wk::Options options;
};

struct wk_solver {
  wk::Options options;
  std::unique_ptr<wk::Solver> solver;
  bool advancing = false;
  wk_hook_fn release = nullptr;
  void *release_context = nullptr;
};

namespace wk {

// Keeps the message of the exception being handled for wk_last_error, and returns its status.
wk_status record_failure() noexcept;

// Runs `body` in our floating-point environment, with no traps and rounding to nearest, and turns
// exceptions into a status. `body` may take the host's environment as an argument.
template <class Body>
wk_status guarded(const Body &body) noexcept {
  const FpScope scope;
  try {
    if constexpr (std::is_invocable_v<Body>) {
      body();
    } else {
      body(*scope.saved());
    }
    return WK_OK;
  } catch (...) {
    return record_failure();
  }
}

template <class T>
T &required(T *pointer, const char *name) {
  if (pointer == nullptr)
    fail(WK_ERR_ARGUMENT, "the argument '", name, "' is NULL; pass a valid one");
  return *pointer;
}

// Guards body(handle), which may start threads.
template <class Body>
wk_status with_solver(wk_solver *solver, const Body &body) noexcept {
  return guarded([&](const std::fenv_t &host) {
    wk_solver &handle = required(solver, "solver");
    if (!handle.advancing) handle.solver->team().set_host_environment(host);
    body(handle);
  });
}

// A name argument in lower case, without surrounding blanks.
inline std::string key_of(const char *name) { return lowercase(trim(&required(name, "name"))); }

void check_count(Index count, Index expected, std::string_view what);

// Checks pointer, count and finiteness of an array with `per_node` doubles for each grid point.
void check_grid_array(const Solver &solver, const double *values, Index count, const char *name,
                      Index per_node = 1);

// Refuses a change from inside the progress callback.
void check_idle(const wk_solver &handle);

// Sets a flag for as long as it lives.
class Busy {
 public:
  explicit Busy(bool &flag) : flag_(flag) { flag = true; }
  ~Busy() { flag_ = false; }
  Busy(const Busy &) = delete;
  Busy &operator=(const Busy &) = delete;

 private:
  bool &flag_;
};

void check_settling_tolerance(double tolerance);

// Empty for NULL.
std::function<bool(double)> progress_of(wk_progress_fn progress, void *context);

// Fails unless the text fits.
void copy_text(const std::string &result, const char *name, char *text, Index capacity);

// wk_create_distributed for any calling convention. `ranks` is called under the guard.
wk_status create_distributed(const wk_options *options, const std::function<Ranks()> &ranks,
                             wk_hook_fn release, void *context, wk_solver **solver);

// wk_set_forcing and wk_cells_set_progress likewise. They throw; an empty function removes.
void set_forcing(wk_solver *solver, Solver::Modulation forcing);
void set_progress(wk_cells *block, std::function<bool(double)> progress);

}  // namespace wk

// Time stepping, which sees Q only as a function and a Jacobian.
#pragma once

#include <memory>
#include <string_view>

#include "time/system.hpp"
#include "time/tolerance.hpp"

namespace wk {

// From the state's time to `end`, which is infinite while settling. Fixed steps take `steps` of dt
// from `start` and then `remainder`, less those that the state has behind it.
struct Interval {
  bool settling() const { return std::isinf(end); }

  double start, end, dt;
  Index steps;
  double remainder;
  double longest = HUGE_VAL;       // of the adaptive steps; it may change after each
  const double *memory = nullptr;  // that of a stopped call, to go on exactly as it would have
};

// On failure the state is the last good step.
class Integrator {
 public:
  virtual ~Integrator() = default;

  // Each returns true once the call has ended, and false if it waits for a request to the system.
  // The arguments must last until then.
  virtual bool advance(System &system, State &state, const Interval &interval) = 0;
  virtual bool resume() { return true; }

  virtual bool adaptive() const = 0;
  virtual bool implicit() const { return false; }  // whether it needs the stage solver
  virtual Index bytes() const = 0;

  // What a call carries from step to step, besides the State.
  virtual Index memory_size() const { return 0; }
  virtual void save_memory(double * /*memory*/) const {}
};

// The one that the options name, and a bound on its memory for nodes in rows of this length. It
// refers to the model for as long as it lives.
std::unique_ptr<Integrator> make_integrator(const Parameters &options, const Model &model,
                                            const Team &team);
double integrator_bytes(const Parameters &options, double nodes, Index row);

// "euler", "heun", "ssprk3" or "rk4".
std::unique_ptr<Integrator> make_runge_kutta(std::string_view name, Index size, const Team &team);
std::unique_ptr<Integrator> make_rkc(Tolerance tolerance, const Team &team);
std::unique_ptr<Integrator> make_rosenbrock(Tolerance tolerance, const Model &model,
                                            const Team &team);

}  // namespace wk

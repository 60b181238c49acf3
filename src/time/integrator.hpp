// Time stepping, which sees the physics only as a right-hand side.
#pragma once

#include <memory>
#include <string_view>

#include "model/nodes.hpp"
#include "support/parameters.hpp"
#include "support/team.hpp"

namespace wk {

// Everything that evolves between calls.
struct State {
  Field f;
  double time = 0;
  double next_step = 0;  // what an adaptive integrator tries next; 0 lets it pick
};

class System {
 public:
  virtual void derivative(const double *f, double *rate) = 0;

  // Filters the result of a step of this length. Returns whether it changed anything.
  virtual bool finish_step(double *f, double step) = 0;

  // The largest value over all ranks. Each decision goes through it, so all take the same steps.
  virtual double agree(double value) const = 0;

  // Called once the state holds a new step. It throws to stop.
  virtual void accepted() = 0;
  virtual void rejected() = 0;

 protected:
  ~System() = default;
};

// From the state's time to `end`. For fixed steps that is `steps` of dt, then `remainder`.
struct Interval {
  double end, dt;
  Index steps;
  double remainder;
};

// On failure the state is the last good step.
class Integrator {
 public:
  virtual ~Integrator() = default;
  virtual void advance(System &system, State &state, const Interval &interval) = 0;
  virtual bool adaptive() const = 0;
  virtual Index bytes() const = 0;
};

struct Tolerance {
  double rtol, atol;  // atol is a fraction of max |f|
  bool keep_positive;
};

// No integrator holds more arrays of the state's size than this.
constexpr int kIntegratorArrays = 6;

// The one that the options name. `positive` says that the exact flow keeps f from falling below 0.
std::unique_ptr<Integrator> make_integrator(const Parameters &options, const Nodes &nodes,
 bool positive, const Team &team);

// "euler", "heun", "ssprk3" or "rk4".
std::unique_ptr<Integrator> make_runge_kutta(std::string_view name, Index size, const Team &team);
std::unique_ptr<Integrator> make_rkc(Tolerance tolerance, Index size, const Team &team);

}  // namespace wk

// Time stepping of df/dt = Q + source - damping f, which sees Q only as a function and a Jacobian.
#pragma once

#include <memory>
#include <string_view>

#include "model/model.hpp"
#include "support/parameters.hpp"
#include "support/simd.hpp"
#include "support/team.hpp"

namespace wk {

// Everything that evolves between calls.
struct State {
  Field f;
  double time = 0;
  double next_step = 0;  // what an adaptive integrator tries next; 0 lets it pick
};

// Null stands for zero.
struct Forcing {
  const double *source, *damping;
};

class System {
 public:
  virtual void collide(const double *f, double *q) = 0;
  virtual void derivative(const double *f, double *rate) = 0;
  virtual Forcing forcing() const = 0;
  virtual Linearisation &jacobian() = 0;
  // The Jacobian's product, counted.
  virtual void multiply(const double *change, double *result) = 0;

  // Filters the result of a step of this length. Returns whether it changed anything.
  virtual bool finish_step(double *f, double step) = 0;

  // The largest value over all ranks. Each decision goes through it, so all take the same steps.
  virtual double agree(double value) const = 0;
  // Gives all ranks the first one's array, after work whose round-off may differ between them.
  virtual void unify(double *values) const = 0;

  // Called once the state holds a new step. Returns whether to go on, and throws to fail.
  virtual bool accepted() = 0;
  virtual void rejected() = 0;

 protected:
  ~System() = default;
};

// From the state's time to `end`, which is infinite while settling. Fixed steps take `steps` of dt
// from `start` and then `remainder`, less those that the state has behind it.
struct Interval {
  double start, end, dt;
  Index steps;
  double remainder;
  const double *memory = nullptr;  // that of a stopped call, to go on exactly as it would have
};

// On failure the state is the last good step.
class Integrator {
 public:
  virtual ~Integrator() = default;
  virtual void advance(System &system, State &state, const Interval &interval) = 0;
  virtual bool adaptive() const = 0;
  virtual Index bytes() const = 0;

  // What a call carries from step to step, besides the State.
  virtual Index memory_size() const { return 0; }
  virtual void save_memory(double * /*memory*/) const {}
};

struct Tolerance {
  // Each node's absolute tolerance, for a step from f to `next`.
  void absolute(const Nodes &nodes, const double *f, const double *next, double *result) const;

  double rtol, atol;
  ErrorControl control;
};

// The one that the options name, and a bound on its memory for nodes in rows of this length. It
// refers to the model for as long as it lives.
std::unique_ptr<Integrator> make_integrator(const Parameters &options, const Model &model,
                                            const Team &team);
double integrator_bytes(const Parameters &options, double nodes, Index row);

// "euler", "heun", "ssprk3" or "rk4".
std::unique_ptr<Integrator> make_runge_kutta(std::string_view name, Index size, const Team &team);
std::unique_ptr<Integrator> make_rkc(Tolerance tolerance, const Nodes &nodes, const Team &team);
std::unique_ptr<Integrator> make_rosenbrock(Tolerance tolerance, const Model &model,
                                            const Team &team);

}  // namespace wk

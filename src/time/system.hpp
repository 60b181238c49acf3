// df/dt = Q + source - damping f, as the integrators see it.
#pragma once

#include "model/model.hpp"

namespace wk {

// Everything that evolves between calls.
struct State {
  Field f;
  double time = 0;
  double next_step = 0;  // what an adaptive integrator tries next; 0 lets it pick
};

// Null stands for zero.
struct Forcing {
  double source_at(Index i) const { return source != nullptr ? source[i] : 0; }
  double damping_at(Index i) const { return damping != nullptr ? damping[i] : 0; }

  const double *source, *damping;
};

class StageSolver;

class System {
 public:
  virtual const Strengths &strengths() const = 0;
  virtual void collide(const double *f, double *q) = 0;
  virtual void derivative(double time, const double *f, double *rate) = 0;
  // Valid until another time is asked for, here or by a derivative.
  virtual Forcing forcing(double time) = 0;
  virtual bool forcing_varies() const = 0;
  // Whether the forcing changes by much between two times.
  virtual bool forcing_jumps(double from, double to) = 0;

  // The workspace for linear systems, and the Jacobian's counted product at the f last assembled.
  virtual StageSolver &stage_solver() = 0;
  virtual void multiply(const double *change, double *result) = 0;

  // Each returns whether its result is there already. If not, the integrator must return, and is
  // resumed once it is: a block gathers the requests of several cells into one sweep. `solving`
  // says that the stage solver is in use. The second fills that solver's matrix with dQ/df.
  virtual bool request_derivative(double time, const double *f, double *rate, bool solving) = 0;
  virtual bool request_jacobian(const double *f) = 0;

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

}  // namespace wk

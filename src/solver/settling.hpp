// The rules of a run to a steady state: when it has arrived, when to give up, and how long its
// steps may be.
#pragma once

#include "solver/balance.hpp"
#include "time/integrator.hpp"

namespace wk {

class Settling {
 public:
  // Fails if there can be no steady state. `scale` is that of a stopped call that this one
  // continues, or null. It refers to the equation and the state for as long as it lives.
  Settling(Equation &equation, State &state, const Integrator &integrator, double tolerance,
           const double *scale);

  bool needed() const { return needed_; }
  // Call it after each step. Returns whether the state is steady, and fails if there is no hope.
  bool arrived();

  double residual() const { return residual_; }
  double scale() const { return scale_; }
  // A longer implicit step would turn growth into decay, and find an unstable steady state.
  double longest_step();

 private:
  void check_outlet(const Balance &sums) const;
  bool can_drain();
  double energy_in(const Field &f) const;
  bool accepts(const Balance &sums);
  bool try_drained();
  void check_hope(const Balance &sums, double progress);

  Equation &equation_;
  State &state_;
  const Integrator &integrator_;
  double tolerance_, start_;
  bool needed_ = true, grows_ = false;
  double residual_ = 0;
  // With no source and no growth, all that moves tends to 0, so the start sets the scales.
  bool drains_ = false;
  double scale_ = 0, first_rate_ = 0;  // of the energy, and of its rate
  double best_ = 0, time_to_best_ = 0;
  Index steps_ = 0, steps_to_best_ = 0, polishing_ = 0, creeping_ = 0;
  // What follows a step is no rate, so with such an action the last step's change is measured.
  Field before_;
  double time_before_;
};

}  // namespace wk

// A collision term on a log grid: a workspace on immutable tables that its forks share.
//
// It sees e = ω f, and adds `factor` times its raw D, the energy that each node gains per unit time
// from this rank's share. Corrections and units are applied once, to the sum of the terms.
#pragma once

#include "model/collision.hpp"

namespace wk {

// The same for one cell in each SIMD lane, on one thread. Arrays are [node][lane] and aligned like
// a Field, and there is a factor for each lane. Spare lanes hold copies of a real cell. A lane's
// bits must not depend on the others, even if they hold NaN, nor on any earlier call.
class TermLanes {
 public:
  virtual ~TermLanes() = default;

  virtual int lanes() const = 0;
  virtual void add_gain(const double *e, const double *factors, double *gain) = 0;
  virtual void add_loss_rates(const double *e, const double *factors, double *rates) = 0;
  // Adds D as add_gain() does, and dD/de as [column][row][lane]. Only small grids call it.
  virtual void add_jacobian(const double *e, const double *factors, double *gain,
                            double *matrix) = 0;
  virtual Index bytes() const = 0;
};

class Term {
 public:
  virtual ~Term() = default;

  // These only read, so several threads may call them at once. The second is null if the term has
  // no such kernels.
  virtual std::unique_ptr<Term> fork(const Team &team) const = 0;
  virtual std::unique_ptr<TermLanes> fork_lanes() const { return nullptr; }

  virtual void add_gain(const double *e, double factor, double *gain) = 0;
  // ω · volume · linewidth.
  virtual void add_loss_rates(const double *e, double factor, double *rates) = 0;

  // The two after it refer to this e, whatever is evaluated in between.
  virtual void linearise(const double *e) = 0;
  virtual void add_tangent(const double *change, double factor, double *gain) = 0;
  virtual void add_jacobian(double factor, const BandView &matrix) = 0;  // dD/de

  virtual Collision::Usage usage() const = 0;
};

}  // namespace wk

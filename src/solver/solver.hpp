// The state and the parts that advance df/dt = Q + source - damping f.
//
// Arguments are checked before they get here. With several ranks, whatever evaluates Q is
// collective.
#pragma once

#include <functional>
#include <optional>

#include "collision/collision.hpp"
#include "model/fourier.hpp"
#include "solver/settings.hpp"
#include "time/integrator.hpp"

namespace wk {

class Solver final : private System {
 public:
  enum Forcing { kSource, kDamping };
  struct Counts {
    Index steps, rejected_steps, evaluations;
  };

  // Collective. If it fails on one rank, it fails on all.
  static std::unique_ptr<Solver> create(const Settings &settings, const Ranks &ranks);

  const Grid &grid() const { return grid_; }
  const Team &team() const { return team_; }
  const Ranks &ranks() const { return ranks_; }
  const Fourier &fourier() const { return fourier_; }
  const Field &omega() const { return omega_; }
  bool quantum() const { return quantum_; }
  bool collides(Point j) const;

  State &state() { return state_; }
  const State &state() const { return state_; }
  double dt() const { return dt_; }
  void set_dt(double dt) { dt_ = dt; }
  Field &forcing(Forcing term) { return forcing_[term]; }  // empty for zero

  // The callback returns true to stop.
  void set_progress(std::function<bool(double)> progress) { progress_ = std::move(progress); }

  Interval interval_of_steps(Index steps) const;
  Interval interval_until(double time) const;
  void advance(const Interval &interval) { integrator_->advance(*this, state_, interval); }

  // Each result is valid until the next of these calls.
  const Field &collision(const double *f);
  const Field &linewidth();

  const Counts &counts() const { return counts_; }
  const char *method() const { return method_; }
  const char *simd() const { return simd_; }
  Collision::Usage usage() const { return collision_->usage(); }
  Index memory_bytes() const;

  Solver(const Settings &settings, const Problem &problem, const Route &route);

 private:
  void derivative(const double *f, double *rate) override;
  bool finish_step(double *f, double step) override;
  double agree(double value) const override { return ranks_.max(value); }
  void accepted() override;
  void rejected() override { ++counts_.rejected_steps; }

  void evaluate(const double *f, double *q);

  Grid grid_;
  Mask mask_;
  Team team_;
  Ranks ranks_;
  bool conservative_, quantum_;
  double dt_;
  const char *method_, *simd_;
  std::unique_ptr<Collision> collision_;
  Fourier fourier_;
  std::optional<Filter> filter_;
  std::unique_ptr<Integrator> integrator_;
  State state_;
  Field omega_, result_;
  Field forcing_[2];
  std::function<bool(double)> progress_;
  Counts counts_{};
};

}  // namespace wk

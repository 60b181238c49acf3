// The state and the parts that advance df/dt = Q + source - damping f.
//
// Arguments are checked before they get here. With several ranks, whatever evaluates Q is
// collective.
#pragma once

#include <functional>
#include <optional>

#include "schemes/scheme.hpp"
#include "time/integrator.hpp"

namespace wk {

class Solver final : private System {
 public:
  enum Term { kSource, kDamping };
  struct Counts {
    Index steps, rejected_steps, evaluations, jacobian_products;
  };

  // Collective. If it fails on one rank, it fails on all.
  static std::unique_ptr<Solver> create(const Parameters &options, const Medium &medium,
                                        const Ranks &ranks, const std::fenv_t &host);

  const Nodes &nodes() const { return *model_->nodes; }
  const Model &model() const { return *model_; }
  const Team &team() const { return team_; }
  const Ranks &ranks() const { return ranks_; }
  bool quantum() const { return model_->quantum; }

  State &state() { return state_; }
  const State &state() const { return state_; }
  double dt() const { return dt_; }
  void set_dt(double dt) { dt_ = dt; }
  void set_strengths(const Strengths &strengths) { collision_->set_strengths(strengths); }
  Field &term(Term which) { return forcing_[which]; }  // empty for zero

  // The callback returns true to stop.
  void set_progress(std::function<bool(double)> progress) { progress_ = std::move(progress); }

  Interval interval_of_steps(Index steps) const;
  Interval interval_until(double time) const;
  void advance(Interval interval);

  // Advances until the residual is below the tolerance: Σ |d(energy)/dt| over the energy that
  // collisions, source and damping move per unit time. Inside settle() it is that of the last step.
  void settle(double tolerance);
  double residual();

  // dQ/df by columns. Fails if the scheme has none.
  void jacobian(const double *f, double *matrix);
  void check_jacobian() const;

  // What a stopped call needs, besides the State, to go on as if it had not stopped: whether there
  // is such a call, its start or while settling its scale, and the integrator's memory. One that is
  // put back acts once.
  Index continuation_size() const { return kMemory + integrator_->memory_size(); }
  void save_continuation(double *values) const;
  void check_continuation(const Field &values) const;
  Field &continuation() { return continuation_; }

  std::string warnings();

  // Each result is valid until the next of these calls.
  const Field &collision(const double *f);
  const Field &linewidth();

  const Counts &counts() const { return counts_; }
  const char *method() const { return model_->method; }
  const char *simd() const { return name_of(model_->simd); }
  Collision::Usage usage() const { return collision_->usage(); }
  Index memory_bytes() const;

  Solver(const Context &context, Discretisation parts);

 private:
  struct Balance {
    double rate, moved, power, dissipation;
    // Without forcing, the largest share of what a node sends out that is not made up.
    double worst;
  };
  struct Settling {
    double tolerance, least_moved, residual, best, start;
    Index first_step;
    Index steps_to_best = 0, polishing = 0;
    double time_to_best = 0;
  };

  Balance balance();
  double residual_of(const Balance &sums, double least_moved) const;
  bool at_round_off(const Balance &sums);
  bool settled(Settling &run);

  enum Slot { kStopped, kOrigin, kMemory };
  bool continues() const { return !continuation_.empty() && continuation_[kStopped] != 0; }

  void collide(const double *f, double *q) override;
  Forcing forcing() const override;
  void derivative(const double *f, double *rate) override;
  Linearisation &jacobian() override { return *collision_->linearisation(); }
  void multiply(const double *change, double *result) override;
  bool finish_step(double *f, double step) override;
  double agree(double value) const override { return ranks_.max(value); }
  void unify(double *values) const override { ranks_.broadcast(values, nodes().size()); }
  bool accepted() override;
  void rejected() override { ++counts_.rejected_steps; }

  std::shared_ptr<const Model> model_;
  std::unique_ptr<Collision> collision_;
  std::unique_ptr<StepAction> after_step_;  // may be null
  Team team_;
  Ranks ranks_;
  double dt_;
  MemoryBudget budget_;
  std::unique_ptr<Integrator> integrator_;
  State state_;
  Field result_;
  Field forcing_[2];
  std::function<bool(double)> progress_;
  Counts counts_{};
  Field continuation_;
  bool stopped_ = false;
  double origin_ = 0;
  std::optional<Settling> settling_;
  Field before_;  // f before the latest step, while settling with an action after each
  double time_before_ = 0;
};

}  // namespace wk

// One state on an equation, and the integrator that advances it.
//
// Arguments are checked before they get here. With several ranks, whatever evaluates Q is
// collective.
#pragma once

#include <optional>

#include "solver/settling.hpp"

namespace wk {

class Solver final : public Equation {
 public:
  // Collective. If it fails on one rank, it fails on all.
  static std::unique_ptr<Solver> create(const Parameters &options, const Medium &medium,
                                        const Ranks &ranks, const std::fenv_t &host);

  // With f = 0 and no forcing. It takes the stage solver of `lender`, unless that is null.
  Solver(const Parameters &options, std::shared_ptr<Workspace> workspace, MemoryBudget budget,
         const Solver *lender);

  State &state() { return state_; }
  const State &state() const { return state_; }
  void set_dt(double dt) { dt_ = dt; }
  const MemoryBudget &budget() const { return budget_; }
  bool implicit() const { return integrator_->implicit(); }

  // The callback returns true to stop.
  void set_progress(std::function<bool(double)> progress) { progress_ = std::move(progress); }

  Interval interval_of_steps(Index steps) const;
  Interval interval_until(double time) const;

  // Each returns true once the call has ended, and false while it waits for a deferred request.
  bool advance(const Interval &interval);
  bool settle(double tolerance);
  bool resume();
  void abandon() { settling_.reset(); }  // a call that waits

  // That of Balance. While settling it is that of the last step.
  double residual();

  // Fails unless the scheme has a Jacobian, and a dense one fits.
  void check_jacobian() const;

  // What a stopped call needs, besides the State, to go on as if it had not stopped: whether there
  // is such a call, its start or while settling its scale, and the integrator's memory. One that is
  // put back acts once.
  Index continuation_size() const { return kMemory + integrator_->memory_size(); }
  void save_continuation(double *values) const;
  void check_continuation(const Field &values) const;
  Field &continuation() { return continuation_; }

  Collision::Usage usage() const { return workspace().collision->usage(); }
  Index own_bytes() const;  // without the workspace, or a borrowed stage solver
  Index memory_bytes() const;

 private:
  enum Slot { kStopped, kOrigin, kMemory };
  bool continues() const { return !continuation_.empty() && continuation_[kStopped] != 0; }

  template <class Part>
  bool run(const Part &part);

  StageSolver &stage_solver() override { return *stage_solver_; }
  bool finish_step(double *f, double step) override;
  bool accepted() override;
  void check_breakdown(bool steady) const;

  double dt_, max_step_;
  MemoryBudget budget_;
  std::unique_ptr<Integrator> integrator_;
  std::shared_ptr<StageSolver> stage_solver_;
  bool borrows_;
  State state_;
  Interval interval_{};
  std::function<bool(double)> progress_;
  Field continuation_, continued_;  // for the next call, and of this one
  bool stopped_ = false;
  double origin_ = 0;
  std::optional<Settling> settling_;
};

}  // namespace wk

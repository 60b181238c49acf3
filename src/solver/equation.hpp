// df/dt for one f: Q from a workspace that others may share, with strengths and forcing of its own.
#pragma once

#include <functional>

#include "schemes/scheme.hpp"
#include "time/system.hpp"

namespace wk {

// What one thread needs to evaluate the model for any f.
struct Workspace {
  // Another on the same tables, for one thread.
  std::shared_ptr<Workspace> fork() const;
  Index bytes() const;  // without the tables

  std::shared_ptr<const Model> model;
  std::unique_ptr<Collision> collision;
  std::unique_ptr<StepAction> after_step;  // may be null
  Team team;
  Ranks ranks;
};

// With several ranks, whatever evaluates Q or the forcing is collective.
class Equation : public System {
 public:
  enum Term { kSource, kDamping };
  struct Counts {
    Index steps, rejected_steps, evaluations, jacobian_products;
  };
  // Changes source and damping for one time. Returns true to stop.
  using Modulation = std::function<bool(double time, double *source, double *damping)>;

  // What the integrator waits for.
  struct Request {
    enum Kind { kDerivative, kJacobian } kind;
    double time;
    CollisionLanes::Cell cell;
  };
  // The requests that are left to the owner. Those during a solve include the Jacobian's.
  struct Deferral {
    bool derivatives = false, during_solves = false;
  };

  const Workspace &workspace() const { return *workspace_; }
  const Model &model() const { return *workspace_->model; }
  const Nodes &nodes() const { return *model().nodes; }
  const Team &team() const { return workspace_->team; }
  const Ranks &ranks() const { return workspace_->ranks; }
  const Counts &counts() const { return counts_; }

  const Strengths &strengths() const override { return strengths_; }
  void set_strengths(const Strengths &strengths) { strengths_ = strengths; }
  // Empty for zero.
  const Field &term(Term which) const { return terms_[which]; }
  Field &change_term(Term which);
  void set_modulation(Modulation modulation);

  // Fails, and names the node, unless all of an array on the grid is finite.
  void check_finite(const double *values, const char *name, Index per_node = 1) const;

  void defer(Deferral deferral) { deferral_ = deferral; }
  const Request &request() const { return request_; }
  // Call this once the request's cell has its result.
  void deliver();

  // Each result is valid until the next of these two calls.
  const Field &collision(const double *f);
  const Field &linewidth(const double *f);
  // dQ/df, if the scheme has it.
  void jacobian(const double *f, const BandView &matrix);
  std::string warnings(const double *f);

  Forcing forcing(double time) override;
  bool forcing_varies() const override { return static_cast<bool>(modulation_); }

 protected:
  explicit Equation(std::shared_ptr<Workspace> workspace);
  ~Equation() = default;

  Index forcing_bytes() const;
  // The next call asks the host again, whose forcing may have changed in between.
  void forget_forcing() { modulated_at_ = NAN; }

  Counts counts_{};

 private:
  Collision &own_collision();
  void add_forcing(double time, const double *f, double *rate);

  void collide(const double *f, double *q) override;
  void derivative(double time, const double *f, double *rate) override;
  bool forcing_jumps(double from, double to) override;
  void multiply(const double *change, double *result) override;
  bool request_derivative(double time, const double *f, double *rate, bool solving) override;
  bool request_jacobian(const double *f) override;
  double agree(double value) const override { return ranks().max(value); }
  void unify(double *values) const override { ranks().broadcast(values, nodes().size()); }
  void rejected() override { ++counts_.rejected_steps; }

  std::shared_ptr<Workspace> workspace_;
  Strengths strengths_{1, 1};
  Field terms_[2], modulated_[2];
  Modulation modulation_;
  double modulated_at_ = NAN;
  Deferral deferral_;
  Request request_{};
  Field result_;
};

}  // namespace wk

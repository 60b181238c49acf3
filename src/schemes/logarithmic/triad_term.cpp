#include "schemes/logarithmic/triad_term.hpp"

#include <optional>

#include "schemes/logarithmic/fields.hpp"
#include "schemes/logarithmic/sweep.hpp"

namespace wk {
namespace {

using SharedPlan = std::shared_ptr<const TriadPlan>;

class TriadLanes final : public TermLanes {
 public:
  explicit TriadLanes(SharedPlan plan)
      : plan_(std::move(plan)),
        sweep_(*plan_, plan_->kernels.lanes, alone_),
        fields_(*plan_, Fields::kValues, plan_->kernels.lanes, alone_) {}

  int lanes() const override { return plan_->kernels.lanes; }

  void add_gain(const double *e, const double *factors, double *gain) override {
    fields_.set(e);
    sweep_.add(TriadMode::kGain, fields_.view(), factors, gain);
  }

  void add_loss_rates(const double *e, const double *factors, double *rates) override {
    fields_.set(e);
    sweep_.add(TriadMode::kLoss, fields_.view(), factors, rates);
  }

  void add_jacobian(const double *e, const double *factors, double *gain, double *matrix) override {
    if (!base_) base_.emplace(*plan_, Fields::kWithSlopes, lanes(), alone_);
    base_->set(e);
    const Index size = plan_->canvas.nodes();
    std::vector<MatrixColumn> columns(size);
    for (Index j = 0; j < size; ++j)
      columns[j] = {matrix + j * size * lanes(), 0, static_cast<std::int32_t>(size)};
    SweepView view = base_->view();
    view.columns = columns.data();
    sweep_.add(TriadMode::kJacobian, view, factors, gain);
  }

  Index bytes() const override {
    return sweep_.bytes() + fields_.bytes() + (base_ ? base_->bytes() : 0);
  }

 private:
  SharedPlan plan_;
  Team alone_{1, false};
  Sweep sweep_;
  Fields fields_;
  std::optional<Fields> base_;  // large grids never need it
};

class TriadTerm final : public Term {
 public:
  TriadTerm(SharedPlan plan, const Team &team)
      : plan_(std::move(plan)),
        team_(team),
        sweep_(*plan_, 1, team),
        latest_(*plan_, Fields::kValues, 1, team),
        base_(*plan_, Fields::kWithSlopes, 1, team),
        change_(latest_) {}

  std::unique_ptr<Term> fork(const Team &team) const override {
    return std::make_unique<TriadTerm>(plan_, team);
  }

  std::unique_ptr<TermLanes> fork_lanes() const override {
    return plan_->plain ? nullptr : std::make_unique<TriadLanes>(plan_);
  }

  void add_gain(const double *e, double factor, double *gain) override {
    latest_.set(e);
    sweep_.add(TriadMode::kGain, latest_.view(), &factor, gain);
  }

  void add_loss_rates(const double *e, double factor, double *rates) override {
    latest_.set(e);
    sweep_.add(TriadMode::kLoss, latest_.view(), &factor, rates);
  }

  void linearise(const double *e) override { base_.set(e); }

  void add_tangent(const double *change, double factor, double *gain) override {
    change_.set_change(base_, change);
    SweepView view = base_.view();
    view.change = change_.view().value;
    sweep_.add(TriadMode::kTangent, view, &factor, gain);
  }

  void add_jacobian(double factor, const BandView &matrix) override {
    add_triad_jacobian(*plan_, base_.view(), factor, matrix, team_, sweep_.parts());
  }

  Collision::Usage usage() const override {
    return {plan_->triads.bytes(),
            bytes_of(plan_->nodes) + sweep_.bytes() + 2 * latest_.bytes() + base_.bytes(),
            plan_->triads.count()};
  }

 private:
  SharedPlan plan_;
  Team team_;
  Sweep sweep_;
  Fields latest_, base_, change_;
};

}  // namespace

std::unique_ptr<Term> make_triad_term(const LogProblem &problem, const Nodes &nodes, Triads triads,
                                      const LogKernels *kernels) {
  return std::make_unique<TriadTerm>(
      std::make_shared<const TriadPlan>(problem.canvas, std::move(triads), nodes.omega,
                                        problem.medium.c, kernels),
      problem.team);
}

double triad_term_bytes(const LogProblem &problem) {
  const bool blended = problem.medium.c != 0 && problem.grid.order == 2;
  const int arrays =
      blended ? 2 * Fields::arrays(Fields::kValues) + Fields::arrays(Fields::kWithSlopes) : 3;
  return 8.0 * arrays * static_cast<double>(problem.canvas.size()) +
         Sweep::estimate_bytes(problem.canvas, problem.team);
}

}  // namespace wk

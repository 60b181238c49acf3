#include "schemes/logarithmic/triad_term.hpp"

#include "schemes/logarithmic/sweep.hpp"

namespace wk {
namespace {

struct TriadTables {
  Canvas canvas;
  Triads triads;
  const Field &omega;
  bool quantum;
  const LogKernels *kernels;
};

class TriadTerm final : public Term {
 public:
  TriadTerm(std::shared_ptr<const TriadTables> tables, const Team &team)
      : tables_(std::move(tables)),
        sweep_(tables_->canvas, tables_->triads, tables_->quantum, tables_->kernels, team),
        latest_(tables_->canvas, tables_->quantum, team),
        base_(latest_),
        change_(latest_) {}

  std::unique_ptr<Term> fork(const Team &team) const override {
    return std::make_unique<TriadTerm>(tables_, team);
  }

  void add_gain(const double *e, double factor, double *gain) override {
    latest_.set(e, tables_->omega);
    sweep_.add_gain(latest_, factor, gain);
  }

  void add_loss_rates(const double *e, double factor, double *rates) override {
    latest_.set(e, tables_->omega);
    sweep_.add_loss_rates(latest_, factor, rates);
  }

  void linearise(const double *e) override { base_.set(e, tables_->omega); }

  void add_tangent(const double *change, double factor, double *gain) override {
    change_.set_change(base_, change);
    sweep_.add_tangent(base_, change_, factor, gain);
  }

  void add_jacobian(double factor, const BandView &matrix) override {
    sweep_.add_jacobian(base_, factor, matrix);
  }

  Collision::Usage usage() const override {
    return {tables_->triads.bytes(), sweep_.bytes() + 3 * base_.bytes(), tables_->triads.count()};
  }

 private:
  std::shared_ptr<const TriadTables> tables_;
  Sweep sweep_;
  Fields latest_, base_, change_;
};

}  // namespace

std::unique_ptr<Term> make_triad_term(const LogProblem &problem, const Nodes &nodes, Triads triads,
                                      const LogKernels *kernels) {
  return std::make_unique<TriadTerm>(
      std::make_shared<const TriadTables>(TriadTables{problem.canvas, std::move(triads),
                                                      nodes.omega, problem.medium.c != 0,
                                                      problem.grid.order == 2 ? kernels : nullptr}),
      problem.team);
}

double triad_term_bytes(const LogProblem &problem) {
  constexpr int kCanvasArrays = 12;
  return 8.0 * kCanvasArrays * static_cast<double>(problem.canvas.size()) +
         Sweep::estimate_bytes(problem.canvas, problem.team);
}

}  // namespace wk

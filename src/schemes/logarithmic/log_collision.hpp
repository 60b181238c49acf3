// Q on a log grid: the sweep, then the sum over ranks, the limiter and on the polar grid the
// momentum's correction.
#pragma once

#include <optional>

#include "model/momentum.hpp"
#include "schemes/logarithmic/limiter.hpp"
#include "schemes/logarithmic/quadrature/quadrature.hpp"
#include "schemes/logarithmic/sweep.hpp"

namespace wk {

class LogCollision final : public Collision, private Linearisation {
 public:
  // It refers to the nodes for as long as it lives.
  LogCollision(const LogProblem &problem, const Nodes &nodes, Triads triads,
               const LogKernels *kernels);

  static double estimate_bytes(const LogProblem &problem);

  void evaluate(const double *f, double *q) override;
  void complete(double *q) override;
  void linewidth(const double *f, double *rate) override;
  Linearisation *linearisation() override { return this; }
  Usage usage() const override;

  // The share of the moving energy that the limiter moves at this f. With several ranks it cannot
  // be evaluated by one, so it is that of the latest evaluation.
  double limited_share(const double *f);

  bool keeps_momentum() const { return base_.momentum.has_value(); }

 private:
  // All that one f determines.
  struct Point {
    Field e;
    Fields fields;
    Limiter limiter;
    std::optional<MomentumFix> momentum;
    double energy = 0;
  };

  void linearise(const double *f) override;
  void multiply(const double *change, double *result) override;
  void assemble(const BandView &matrix) override;

  Point make_point(const LogProblem &problem) const;
  double to_energy(const double *f, Field &e) const;  // returns the total
  void load(Point &point, const double *f) const;
  static void correct(Point &point, double *gain);
  void to_rate(double *gain) const;

  const Nodes &nodes_;
  Team team_;
  Ranks ranks_;
  Field volume_, per_energy_;  // the second is 1 / (ω volume)
  Sweep sweep_;
  Point latest_, base_;  // of evaluations, and of the linearisation
  Fields change_;
  Field scratch_;
  double moving_ = 0;  // Σ |D| in the latest evaluation
};

}  // namespace wk

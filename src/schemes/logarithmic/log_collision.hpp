// Q on a log grid: the sum of the terms, then the sum over ranks, and then the corrections.
#pragma once

#include "schemes/logarithmic/corrections.hpp"
#include "schemes/logarithmic/term.hpp"
#include "support/ranks.hpp"

namespace wk {

class LogCollision final : public Collision, private Linearisation {
 public:
  using Terms = std::vector<std::unique_ptr<Term>>;  // in the order of Strengths

  LogCollision(std::shared_ptr<const CorrectionPlan> plan, Terms terms, const Team &team,
               Ranks ranks);

  // Without the terms.
  static double estimate_bytes(Index nodes);

  std::unique_ptr<Collision> fork(const Team &team) const override;
  std::unique_ptr<CollisionLanes> fork_lanes() const override;

  void evaluate(const double *f, double *q) override;
  void complete(double *q) override;
  void linewidth(const double *f, double *rate) override;
  Linearisation *linearisation() override { return this; }
  // With several ranks one cannot evaluate, so they are those of the latest evaluation.
  std::string doubts(const double *f) override;
  Usage usage() const override;

 private:
  void linearise(const double *f) override;
  void multiply(const double *change, double *result) override;
  void assemble(const BandView &matrix) override;

  // Clears `count` results, and calls add(term, factor, sum) for each term that acts. The sum is
  // `result`, or spared_ for a term that takes no corrections.
  template <class Add>
  void sum_terms(double *result, Index count, const Add &add);
  // Collective. Each adds that second sum, in the units of Q or of its Jacobian.
  void add_spared(double *q);
  void add_spared(const BandView &matrix);

  std::shared_ptr<const CorrectionPlan> plan_;
  Terms terms_;
  Team team_;
  Ranks ranks_;
  Index size_;
  Corrections latest_, base_;  // of evaluations, and of the linearisation
  Field scratch_, spared_;
};

}  // namespace wk

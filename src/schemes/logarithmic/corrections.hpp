// What turns the terms' raw gain D into Q at one f: the limiter, the projection and the units.
#pragma once

#include <optional>

#include "schemes/logarithmic/limiter.hpp"

namespace wk {

// Which corrections a scheme needs, and the units of its nodes.
struct CorrectionPlan {
  CorrectionPlan(const LogGrid &of, const Nodes &at);

  LogGrid grid;
  const Nodes &nodes;
  Field volume, per_energy;  // the second is 1 / (ω volume)
  bool limited = true;
  // The terms after this many are added to the corrected sum, which would spoil their invariants.
  size_t corrected_terms = std::tuple_size_v<Strengths>;
  std::vector<Invariant> projected;  // those besides the energy that the raw gain may miss
};

class Corrections {
 public:
  // It refers to the plan for as long as it lives.
  Corrections(const CorrectionPlan &plan, const Team &team);

  // Later calls refer to this f. Returns e.
  const double *load(const double *f);
  // From D to Q. The calls after it refer to this D; say if they include tangents.
  void apply(double *gain, bool for_tangents = false);
  // From ω · volume · rate to the rate.
  void to_rate(double *gain) const;

  // Sets `of_e` to the change of e.
  Change change_of(const double *of_f, Field &of_e) const;
  // From the change of D to that of Q.
  void tangent(const Change &change, double *gain) const;
  // From dD/de to dQ/df.
  void finish(const BandView &matrix) const;

  std::string doubts() const;
  Index bytes() const;

 private:
  const CorrectionPlan &plan_;
  Team team_;
  Field e_;
  double energy_ = 0;
  double moving_ = 0;  // Σ |D|
  std::optional<Limiter> limiter_;
  std::optional<Projection> projection_;
};

}  // namespace wk

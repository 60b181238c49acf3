// The two linearly implicit steps: an accurate one, and a robust one for the way to a steady state.
#pragma once

#include <array>
#include <optional>

#include "time/linear/stage_solver.hpp"

namespace wk {

class ImplicitStep {
 public:
  ImplicitStep(Tolerance tolerance, const Model &model, const Team &team);

  // Later calls refer to this state.
  void linearise(System &system, const State &state);
  // `otherwise` serves if nothing moves.
  double first_length(System &system, double otherwise);

  // Each leaves the new f in result(), and returns a figure that is at most 1 for a good step. That
  // of the first grows as h³, and that of the second about as h².
  double rodas3(System &system, double h);
  double relax(System &system, double h);

  Field &result() { return next_; }
  Index bytes() const {
    return solver_.bytes() + (4 + kStages) * bytes_of(next_) + bytes_of(defect_, response_, mend_) +
           (projection_ ? projection_->bytes() : 0);
  }

 private:
  static constexpr int kStages = 4;

  template <class Term>
  double energy_of(const Term &term) const;
  double size_of(const Field &f) const;
  void set_scale();
  void prepare(System &system, double h, double shift);
  template <class Drive>
  void fix_invariants(Forcing forcing, double shift, const double *at, const Drive &drive,
                      Field &change);
  void combine(int row);
  void hold_above_floor(Field &change) const;

  Tolerance tolerance_;
  const Nodes &nodes_;
  Team team_;
  Index size_;
  StageSolver solver_;
  const double *f_ = nullptr;
  double energy_ = 0;  // Σ volume ω |f|
  Field unit_energy_, slope_, next_, scale_;
  std::array<Field, kStages> stages_;
  std::optional<Projection> projection_;
  Field defect_, response_, mend_;  // for the other invariants
};

}  // namespace wk

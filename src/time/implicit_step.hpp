// The two linearly implicit steps: an accurate one, and a robust one for the way to a steady state.
#pragma once

#include <array>
#include <optional>

#include "time/attempt.hpp"
#include "time/phases.hpp"
#include "time/tolerance.hpp"

namespace wk {

class ImplicitStep : public Phases<ImplicitStep> {
 public:
  enum Kind { kAccurate, kRelaxing };

  // It refers to both for as long as it lives.
  ImplicitStep(const Tolerance &tolerance, const Model &model);

  // Then call resume().
  void start(const Attempt &attempt, Kind kind);

  // At most 1 for a good step. It grows as h³ for an accurate one, and about as h² for the other.
  double figure() const { return figure_; }
  Field &result() { return next_; }
  Index bytes() const {
    return (2 + kStages) * bytes_of(next_) + bytes_of(trend_, defect_, response_, mend_) +
           (projection_ ? projection_->bytes() : 0);
  }

 private:
  static constexpr int kStages = 4;

  bool begin();
  bool factor();
  bool begin_stage();
  bool solve_stage();
  bool judge();
  bool relax();
  bool check_relaxation();
  bool end(double figure);

  void measure_trend();
  void choose_projection();
  template <class Drive>
  void fix_invariants(const Drive &known, Field &change);
  void combine(int row);
  void hold_above_floor(Field &change) const;

  const Tolerance &tolerance_;
  const Model &model_;
  Index size_;
  Attempt attempt_{};
  Kind kind_ = kAccurate;
  int stage_ = 0;
  const double *f_ = nullptr;
  double shift_ = 0, figure_ = 0;
  Field next_, scale_;
  Field trend_;  // ∂(df/dt)/∂t; empty if the forcing is constant
  std::array<Field, kStages> stages_;
  size_t kept_ = 0;  // the invariants besides the energy
  std::optional<Projection> projection_;
  Field defect_, response_, mend_;  // for those
};

}  // namespace wk

// Takes a defect of momentum out of D, the energy that each node of a plane grid gains. The polar
// grid's hats leave one of second order, and an inexact linear solve leaves another.
//
// With u = k/ω, a node's momentum changes by u D. The correction is w (μ + λ·(u - ū)) with
// w = volume · max(e, 0) / |u|², which is a slight drift and leaves empty nodes alone. λ and μ make
// the energy and both components of the momentum exact.
#pragma once

#include <array>

#include "model/nodes.hpp"

namespace wk {

class MomentumFix {
 public:
  explicit MomentumFix(const Nodes &nodes);

  // Subtracts the correction that `gain` needs from `target`, which may be the same array.
  void apply(const double *e, const double *gain, double *target);

  // The tangent of the latest apply(), for a change of e.
  template <class Change>
  void tangent(const Change &change, double *gain) const {
    if (!std::isnormal(total_)) return;
    for (size_t i = 0; i < u_.size(); ++i) {
      const double weight_change =
          weight_[i] > 0 ? capacity_[i] * change[static_cast<Index>(i)] : 0;
      gain[i] -= weight_change * (lambda_[0] * offset(i)[0] + lambda_[1] * offset(i)[1]);
    }
    project(gain, gain);
  }

  Index bytes() const { return bytes_of(u_, capacity_, weight_); }

 private:
  using Pair = std::array<double, 2>;

  Pair offset(size_t node) const { return {u_[node][0] - mean_[0], u_[node][1] - mean_[1]}; }
  Pair project(const double *gain, double *target) const;  // returns λ

  std::vector<Pair> u_;
  std::vector<double> capacity_, weight_;  // w over e, and w
  double total_ = 0;                       // Σ w
  Pair mean_{}, lambda_{};
  std::array<double, 3> inverse_{};  // of the covariance of u: xx, xy, yy
};

}  // namespace wk

// On the polar grid the hats conserve momentum to second order only. This takes the defect out of
// D.
//
// With u = k/ω, a node's momentum changes by u D. The correction is w (μ + λ·(u - ū)) with
// w = volume · max(e, 0) / |u|², which is a slight drift and leaves empty nodes alone. λ and μ make
// the energy and both components of the momentum exact.
#pragma once

#include "schemes/logarithmic/limiter.hpp"

namespace wk {

class MomentumFix {
 public:
  explicit MomentumFix(const Nodes &nodes);

  void apply(const double *e, double *gain);

  // The tangent of the latest apply().
  void tangent(const Change &change, double *gain) const;

  Index bytes() const { return bytes_of(u_, capacity_, weight_); }

 private:
  using Pair = std::array<double, 2>;

  Pair offset(size_t node) const { return {u_[node][0] - mean_[0], u_[node][1] - mean_[1]}; }
  Pair project(double *gain) const;  // returns λ

  std::vector<Pair> u_;
  std::vector<double> capacity_, weight_;  // w over e, and w
  double total_ = 0;                       // Σ w
  Pair mean_{}, lambda_{};
  std::array<double, 3> inverse_{};  // of the covariance of u: xx, xy, yy
};

}  // namespace wk

#include "model/momentum.hpp"

namespace wk {

MomentumFix::MomentumFix(const Nodes &nodes) : weight_(nodes.size()) {
  for (Index i = 0; i < nodes.size(); ++i) {
    const Vector k = nodes.wave_vector(i);
    const double speed = nodes.omega[i] / modulus(k);
    u_.push_back({k[0] / nodes.omega[i], k[1] / nodes.omega[i]});
    capacity_.push_back(nodes.volume(i) * speed * speed);
  }
}

void MomentumFix::apply(const double *e, const double *gain, double *target) {
  total_ = 0;
  for (size_t i = 0; i < u_.size(); ++i) total_ += weight_[i] = capacity_[i] * std::max(e[i], 0.0);
  if (!std::isnormal(total_)) return;
  mean_ = {};
  for (size_t i = 0; i < u_.size(); ++i) {
    for (int axis = 0; axis < 2; ++axis) mean_[axis] += weight_[i] / total_ * u_[i][axis];
  }
  // The first term keeps this finite when all the energy is in one node.
  double xx = 1e-14 * (mean_[0] * mean_[0] + mean_[1] * mean_[1]);
  double yy = xx;
  double xy = 0;
  for (size_t i = 0; i < u_.size(); ++i) {
    const auto [x, y] = offset(i);
    const double share = weight_[i] / total_;
    xx += share * x * x;
    xy += share * x * y;
    yy += share * y * y;
  }
  const double determinant = xx * yy - xy * xy;
  inverse_ = {yy / determinant, -xy / determinant, xx / determinant};
  lambda_ = project(gain, target);
}

MomentumFix::Pair MomentumFix::project(const double *gain, double *target) const {
  double energy = 0;
  Pair defect{};
  for (size_t i = 0; i < u_.size(); ++i) {
    energy += gain[i];
    for (int axis = 0; axis < 2; ++axis) defect[axis] += gain[i] * offset(i)[axis];
  }
  const double mu = energy / total_;
  const Pair lambda{(inverse_[0] * defect[0] + inverse_[1] * defect[1]) / total_,
                    (inverse_[1] * defect[0] + inverse_[2] * defect[1]) / total_};
  for (size_t i = 0; i < u_.size(); ++i) {
    target[i] -= weight_[i] * (mu + lambda[0] * offset(i)[0] + lambda[1] * offset(i)[1]);
  }
  return lambda;
}

}  // namespace wk

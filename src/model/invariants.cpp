#include "model/invariants.hpp"

namespace wk {

Invariant Invariant::energy(const Nodes &nodes) {
  return {"energy", [&nodes](Index i) { return nodes.omega[i]; }};
}

Invariant Invariant::action(const Nodes & /*nodes*/) {
  return {"action", [](Index) { return 1.0; }};
}

Invariant Invariant::momentum(const Nodes &nodes, int axis) {
  const std::string letter(1, "xyz"[axis]);
  Invariant result{nodes.even ? "the sum of |k" + letter + "| f" : "momentum_" + letter,
                   [&nodes, axis](Index i) { return nodes.wave_vector(i)[axis]; }};
  if (!nodes.even) result.size = [&nodes](Index i) { return modulus(nodes.wave_vector(i)); };
  return result;
}

Projection::Projection(const Nodes &nodes, const std::vector<Invariant> &others)
    : two_(others.size() > 1), u_(nodes.size(), Pair{}), weight_(nodes.size()) {
  double largest = 0;
  for (size_t n = 0; n < others.size(); ++n) {
    for (Index i = 0; i < nodes.size(); ++i) {
      u_[i][n] = others[n].density(i) / nodes.omega[i];
      largest = std::max(largest, std::abs(u_[i][n]));
    }
  }
  // The covariance's determinant is a fourth power of u, which must not overflow in any units.
  const double unit = std::ldexp(1.0, -std::ilogb(largest));
  for (Index i = 0; i < nodes.size(); ++i) {
    auto &[x, y] = u_[i];
    x *= unit;
    y *= unit;
    capacity_.push_back(nodes.volume(i) / (nodes.even ? x + y : x * x + y * y));
  }
}

void Projection::apply(const double *e, const double *gain, double *target) {
  total_ = 0;
  Pair first{};
  for (size_t i = 0; i < u_.size(); ++i) {
    const double weight = weight_[i] = capacity_[i] * std::max(e[i], 0.0);
    total_ += weight;
    for (int n = 0; n < 2; ++n) first[n] += weight * u_[i][n];
  }
  if (!std::isnormal(total_)) return;
  mean_ = {first[0] / total_, first[1] / total_};
  double xx = 0;
  double yy = 0;
  double xy = 0;
  const double per_total = 1 / total_;
  for (size_t i = 0; i < u_.size(); ++i) {
    const auto [x, y] = offset(i);
    const double share = weight_[i] * per_total;
    xx += share * x * x;
    xy += share * x * y;
    yy += share * y * y;
  }
  // This keeps the inverse finite when all the energy is in one node, or along one direction.
  const double least = 1e-14 * (mean_[0] * mean_[0] + mean_[1] * mean_[1]);
  const double determinant = (xx + least) * (yy + least) - xy * xy;
  inverse_ = {(yy + least) / determinant, -xy / determinant, (xx + least) / determinant};
  if (!two_) inverse_ = {1 / std::max(xx, least), 0, 0};
  lambda_ = project(gain, target);
}

Projection::Pair Projection::project(const double *gain, double *target) const {
  double energy = 0;
  Pair defect{};
  for (size_t i = 0; i < u_.size(); ++i) {
    energy += gain[i];
    for (int n = 0; n < 2; ++n) defect[n] += gain[i] * offset(i)[n];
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

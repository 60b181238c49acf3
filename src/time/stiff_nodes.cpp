#include "time/stiff_nodes.hpp"

#include <cfloat>
#include <cmath>

namespace wk {

Phi phi(double z) {
  if (std::abs(z) < 1e-3) {
    const double two = 0.5 - z * (1.0 / 6 - z * (1.0 / 24 - z / 120));
    return {1 - z * two, two};
  }
  const double one = (z > 40 ? 1 : -std::expm1(-z)) / z;
  return {one, (1 - one) / z};
}

double StiffNodes::choose(Forcing forcing, Index size, double threshold, const char *idle) {
  nodes_.clear();
  double largest = 0;
  if (forcing.damping == nullptr && (forcing.source == nullptr || idle == nullptr)) return largest;
  for (Index i = 0; i < size; ++i) {
    const double damping = forcing.damping != nullptr ? forcing.damping[i] : 0;
    if (damping > threshold || (idle != nullptr && idle[i] != 0)) {
      nodes_.push_back({i, damping, 0, 0});
    } else {
      largest = std::max(largest, std::abs(damping));
    }
  }
  return largest;
}

void StiffNodes::begin(const double *f, const double *slope, double h) {
  f_ = f;
  slope_ = slope;
  h_ = h;
  reached_ = 0;
}

double StiffNodes::drift(const Node &node, const double *slope) const {
  if (reached_ == 0) return 0;
  const Index i = node.index;
  return (slope[i] - slope_[i] + node.damping * (node.value - f_[i])) / reached_;
}

void StiffNodes::stage(double c, const double *slope, double *next) {
  if (nodes_.empty()) return;
  team_.split(static_cast<Index>(nodes_.size()), Team::kElementGrain / 4, [&](Index n, int) {
    Node &node = nodes_[n];
    const Index i = node.index;
    const Phi weight = phi(c * h_ * node.damping);
    node.drift = drift(node, slope);
    node.value = f_[i] + c * h_ * (weight.one * slope_[i] + c * weight.two * node.drift);
    next[i] = node.value;
  });
  reached_ = c;
}

double StiffNodes::error(const Node &node, const double *slope) const {
  return std::abs(h_ * phi(h_ * node.damping).two * (drift(node, slope) - node.drift)) +
         DBL_EPSILON * std::abs(f_[node.index]);
}

}  // namespace wk

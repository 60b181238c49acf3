#include "model/nodes.hpp"

namespace wk {
namespace {

// Fourth-order differences on the side of `middle`, since a host's ω may end where the grid does.
template <class Function>
double slope_towards(double middle, double k, const Function &omega) {
  const double step = (k < middle ? k : -k) / 2048;
  const double own = omega(k);
  const auto rise = [&](int i) { return omega(k + i * step) - own; };
  return (48 * rise(1) - 36 * rise(2) + 16 * rise(3) - 3 * rise(4)) / (12 * step);
}

bool has_two_axes(const Nodes &nodes) { return nodes.even && nodes.axes.size() == 2; }

}  // namespace

Velocities::Velocities(const Nodes &nodes, const Medium &medium) : medium_(medium) {
  if (!medium.calls_host) return;
  if (has_two_axes(nodes)) {
    for (Index i = 0; i < nodes.size(); ++i) vectors_.push_back(along_axes(nodes, i));
  } else {
    for (Index i = 0; i < nodes.size(); ++i) speeds_[modulus(nodes.wave_vector(i))];
    const double middle = (speeds_.begin()->first + speeds_.rbegin()->first) / 2;
    for (auto &[k, speed] : speeds_) {
      if (k > 0) speed = slope_towards(middle, k, medium.dispersion.omega);
    }
  }
  medium_ = {};
}

Vector Velocities::along_axes(const Nodes &nodes, Index node) const {
  const Vector k = nodes.wave_vector(node);
  Vector velocity{};
  for (int axis = 0; axis < 3; ++axis) {
    if (k[axis] == 0) continue;
    const std::vector<double> &along = nodes.axes[axis == 0 ? 0 : 1];
    velocity[axis] = slope_towards(along[along.size() / 2], k[axis], [&](double component) {
      Vector moved = k;
      moved[axis] = component;
      return medium_.omega(moved);
    });
  }
  return velocity;
}

Vector Velocities::at(const Nodes &nodes, Index node) const {
  if (has_two_axes(nodes)) return vectors_.empty() ? along_axes(nodes, node) : vectors_[node];
  Vector velocity = nodes.wave_vector(node);
  const double k = modulus(velocity);
  if (k == 0) return {};
  const double speed = speeds_.empty() ? medium_.dispersion.slope(k) : speeds_.at(k);
  for (double &component : velocity) component = speed * (component / k);
  return velocity;
}

}  // namespace wk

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

}  // namespace

Velocities::Velocities(const Nodes &nodes, const Medium &medium) {
  const Dispersion &dispersion = medium.dispersion;
  if (nodes.even && nodes.axes.size() == 2) {
    for (Index i = 0; i < nodes.size(); ++i) {
      const Vector k = nodes.wave_vector(i);
      Vector &velocity = vectors_.emplace_back();
      for (int axis = 0; axis < 3; ++axis) {
        if (k[axis] == 0) continue;
        const std::vector<double> &along = nodes.axes[axis == 0 ? 0 : 1];
        velocity[axis] = slope_towards(along[along.size() / 2], k[axis], [&](double component) {
          Vector moved = k;
          moved[axis] = component;
          return medium.omega(moved);
        });
      }
    }
    return;
  }
  for (Index i = 0; i < nodes.size(); ++i) speeds_[modulus(nodes.wave_vector(i))];
  const double middle = (speeds_.begin()->first + speeds_.rbegin()->first) / 2;
  for (auto &[k, speed] : speeds_) {
    if (k > 0)
      speed = medium.calls_host ? slope_towards(middle, k, dispersion.omega) : dispersion.slope(k);
  }
}

Vector Velocities::at(const Nodes &nodes, Index node) const {
  if (!vectors_.empty()) return vectors_[node];
  Vector velocity = nodes.wave_vector(node);
  const double k = modulus(velocity);
  for (double &component : velocity) component = k > 0 ? speeds_.at(k) * (component / k) : 0;
  return velocity;
}

}  // namespace wk

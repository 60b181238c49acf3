#include "schemes/logarithmic/limiter.hpp"

namespace wk {
namespace {

constexpr double kLeastHeld = 1e-3;
constexpr double kOnset = 0.3;

}  // namespace

Limiter::Limiter(const LogGrid &grid, const Field &volume, const Field &omega, const Team &team)
    : team_(team),
      columns_(grid.columns()),
      rows_(grid.rows()),
      periodic_(grid.kind == LogGrid::kPolar),
      omega_(omega.data()),
      per_volume_(volume),
      epsilon_(volume.size()),
      held_(volume.size()) {
  for (double &value : per_volume_) value = 1 / value;
}

template <class Visit>
void Limiter::for_neighbours(Index node, const Visit &visit) const {
  const Index row = node / columns_;
  const Index column = node - row * columns_;
  for (Index y = row - 1; y <= row + 1; ++y) {
    if (!periodic_ && (y < 0 || y == rows_)) continue;
    const Index start = (y < 0 ? rows_ - 1 : y == rows_ ? 0 : y) * columns_;
    for (Index x = std::max<Index>(0, column - 1); x <= std::min(columns_ - 1, column + 1); ++x) {
      if (start + x != node) visit(start + x);
    }
  }
}

void Limiter::apply(const double *e, double energy, double *gain) {
  active_.clear();
  floor_ = kFloor.of_energy * energy;
  if (!(floor_ > 0)) return;
  double peak = 0;
  for (Index i = 0; i < rows_ * columns_; ++i) {
    if (e[i] <= peak * omega_[i]) continue;
    peak = e[i] / omega_[i];
    peak_ = i;
  }
  double *held = held_.data();
  double *epsilon = epsilon_.data();
  team_.elementwise(rows_ * columns_, [=, floor = floor_, omega = omega_,
                                       per_volume = per_volume_.data()](Index i) {
    epsilon[i] = std::min(floor * per_volume[i], kFloor.of_peak * peak * omega[i]);
    held[i] = std::max(e[i] + epsilon[i], 0.0) + kLeastHeld * epsilon[i];
  });

  std::vector<std::vector<Active>> found(team_.size());
  team_.split(rows_, Team::kElementGrain / columns_, [&](Index row, int part) {
    const bool inner = row > 0 && row + 1 < rows_;
    for (Index i = row * columns_, first = i, last = i + columns_ - 1; i <= last; ++i) {
      const double own = e[i] + epsilon[i];
      if (inner && i > first &&
          i < last) {  // most nodes end here, with no branch that is hard to predict
        const auto three = [&](Index at) { return held[at - 1] + held[at] + held[at + 1]; };
        if (own >=
            kOnset / 7.9 * (three(i - columns_) + three(i + columns_) + held[i - 1] + held[i + 1]))
          continue;
      }
      if (!(gain[i] < 0)) continue;
      Active node{i, gain[i], 0, 0, 0};
      for_neighbours(i, [&](Index other) {
        node.around += held[other];
        ++node.neighbours;
      });
      node.z = 1 - own * node.neighbours / (kOnset * node.around);
      if (node.z > 0) found[part].push_back(node);
    }
  });
  for (const auto &nodes : found) active_.insert(active_.end(), nodes.begin(), nodes.end());

  for (const Active &node : active_) {
    const double handed = node.gain * node.z * node.z;
    gain[node.node] -= handed;
    for_neighbours(node.node, [&, share = handed / node.around](Index other) {
      gain[other] += share * held[other];
    });
  }
}

double Limiter::moved() const {
  double total = 0;
  for (const Active &node : active_) total -= node.gain * node.z * node.z;
  return total;
}

void Limiter::tangent(const Change &change, double *gain, Index first, Index end) const {
  const auto at = [&](Index node) {
    return std::lower_bound(active_.begin(), active_.end(), node,
                            [](const Active &a, Index i) { return a.node < i; });
  };
  const auto from = at(first);
  const auto to = at(end);
  std::vector<double> before;  // the nodes may be each other's neighbours
  for (auto node = from; node != to; ++node) before.push_back(gain[node->node]);

  const double cap_change = kFloor.of_peak * change[peak_] / omega_[peak_];
  const auto epsilon_change = [&](Index i) {
    return epsilon_[i] < floor_ * per_volume_[i]
               ? cap_change * omega_[i]
               : kFloor.of_energy * change.energy * per_volume_[i];
  };
  const auto own_change = [&](Index i) { return change[i] + epsilon_change(i); };
  const auto held_change = [&](Index i) {
    const bool above = held_[i] > kLeastHeld * epsilon_[i];
    return (above ? own_change(i) : 0) + kLeastHeld * epsilon_change(i);
  };
  for (auto node = from; node != to; ++node) {
    const double z = node->z;
    const double per_around = 1 / node->around;
    double growth = 0;  // relative, of Σ held
    for_neighbours(node->node, [&](Index other) { growth += held_change(other) * per_around; });
    const double z_change =
        (1 - z) * growth - own_change(node->node) * node->neighbours * per_around / kOnset;
    const double handed = node->gain * z * z;
    const double handed_change = z * (z * before[node - from] + 2 * node->gain * z_change);
    gain[node->node] -= handed_change;
    for_neighbours(node->node, [&](Index other) {
      if (other < first || other >= end) return;
      gain[other] +=
          ((handed_change - handed * growth) * held_[other] + handed * held_change(other)) *
          per_around;
    });
  }
}

}  // namespace wk

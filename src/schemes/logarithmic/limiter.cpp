#include "schemes/logarithmic/limiter.hpp"

namespace wk {
namespace {

constexpr double kLeastHeld = 1e-3;
constexpr double kOnset = 0.3;
constexpr double kDeepest = 1e50;  // a z whose fourth power does not overflow

// The share of a loss that sixth order hands on. It is bounded, so an overshoot is not stiff.
double handed_share(double z) { return 2 * z * z / (1 + z * z); }
double handed_slope(double z) { return 4 * z / ((1 + z * z) * (1 + z * z)); }

}  // namespace

// Sixth order dips below 0 in the tails of smooth data too, and needs room for that. With every
// node on its floor, f < 0 would hold half the energy that draws a warning.
Floor Limiter::floor_of(const LogGrid &grid) {
  if (grid.order == 2) return {1e-7, 1e-8};
  return {5e-3 / static_cast<double>(grid.size()), 1e-4};
}

Limiter::Limiter(const LogGrid &grid, const Field &volume, const Field &omega, const Team &team)
    : team_(team),
      depth_(floor_of(grid)),
      pooled_(grid.order == 6),
      columns_(grid.columns()),
      rows_(grid.rows()),
      periodic_(grid.kind == LogGrid::kPolar),
      omega_(omega.data()),
      per_volume_(volume),
      epsilon_(volume.size()),
      held_(volume.size()),
      stacks_(pooled_ ? 0 : volume.size()),
      room_(stacks_.size()) {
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
  moved_ = pending_ = 0;
  floor_ = depth_.of_energy * energy;
  if (!(floor_ > 0)) return;
  double peak = 0;
  for (Index i = 0, size = rows_ * columns_; i < size; ++i) {
    if (e[i] <= peak * omega_[i]) continue;
    peak = e[i] / omega_[i];
    peak_ = i;
  }
  double *held = held_.data();
  double *epsilon = epsilon_.data();
  team_.elementwise(rows_ * columns_, [=, floor = floor_, cap = depth_.of_peak * peak,
                                       omega = omega_, per_volume = per_volume_.data()](Index i) {
    epsilon[i] = std::min(floor * per_volume[i], cap * omega[i]);
    held[i] = std::max(e[i] + epsilon[i], 0.0) + kLeastHeld * epsilon[i];
  });
  pooled_ ? hand_to_all(e, gain) : hand_to_neighbours(e, gain);
}

void Limiter::hand_to_all(const double *e, double *gain) {
  const Index size = rows_ * columns_;
  for (Index i = 0; i < size; ++i) {
    if (e[i] > 0 || !(gain[i] < 0)) continue;
    if (e[i] == 0) {
      pending_ -= gain[i];
      continue;
    }
    const double z = std::min(-e[i] / epsilon_[i], kDeepest);
    const double handed = gain[i] * handed_share(z);
    active_.push_back({i, gain[i], z, 0, 0});
    gain[i] -= handed;
    moved_ -= handed;
  }
  if (active_.empty()) return;
  pool_ = 0;
  for (Index i = 0; i < size; ++i) {
    held_[i] = std::max(e[i], 0.0) / per_volume_[i];
    pool_ += held_[i];
  }
  for (Index i = 0; i < size; ++i) gain[i] -= moved_ / pool_ * held_[i];
}

void Limiter::pool_tangent(const Change &change, double *gain, Index first, Index end) const {
  if (active_.empty()) return;
  double moved_change = 0;
  for (auto node = active_from(first), last = active_from(end); node != last; ++node) {
    const Index i = node->node;
    const double z_change = -(change[i] + node->z * epsilon_change(change, i)) / epsilon_[i];
    const double handed_change =
        gain[i] * handed_share(node->z) + node->gain * handed_slope(node->z) * z_change;
    gain[i] -= handed_change;
    moved_change -= handed_change;
  }
  const auto held_change = [&](Index i) { return held_[i] > 0 ? change[i] / per_volume_[i] : 0; };
  double pool_change = 0;
  for (Index i = first; i < end; ++i) pool_change += held_change(i);
  const double rate = moved_ / pool_;
  const double rate_change = (moved_change - rate * pool_change) / pool_;
  for (Index i = first; i < end; ++i) gain[i] -= rate_change * held_[i] + rate * held_change(i);
}

std::vector<Limiter::Active>::const_iterator Limiter::active_from(Index node) const {
  return std::lower_bound(active_.begin(), active_.end(), node,
                          [](const Active &a, Index i) { return a.node < i; });
}

double Limiter::epsilon_change(const Change &change, Index node) const {
  return epsilon_[node] < floor_ * per_volume_[node]
             ? depth_.of_peak * change[peak_] / omega_[peak_] * omega_[node]
             : depth_.of_energy * change.energy * per_volume_[node];
}

// Below 0 wherever z may be above 0.
const double *Limiter::room_in_row(Index row, const double *e) {
  constexpr double kMargin = 1.01;  // for round-off
  const Index count = columns_;
  const Index first = row * count;
  const double *held = &held_[first];
  const double *epsilon = &epsilon_[first];
  const auto beside = [&](Index y) {
    const bool inside = y >= 0 && y < rows_;
    return std::pair{&held_[(inside  ? y
                             : y < 0 ? rows_ - 1
                                     : 0) *
                            count],
                     inside || periodic_ ? 1.0 : 0.0};
  };
  const auto [below, has_below] = beside(row - 1);
  const auto [above, has_above] = beside(row + 1);
  double *__restrict stack = &stacks_[first];
  double *__restrict room = &room_[first];
  for (Index x = 0; x < count; ++x)
    stack[x] = held[x] + has_below * below[x] + has_above * above[x];
  const double height = 1 + has_below + has_above;
  const auto set = [&](Index x, double around, double width) {
    room[x] =
        (e[first + x] + epsilon[x]) * (width * height - 1) - kMargin * kOnset * (around - held[x]);
  };
  set(0, stack[0] + stack[1], 2);
  for (Index x = 1; x < count - 1; ++x) set(x, stack[x - 1] + stack[x] + stack[x + 1], 3);
  set(count - 1, stack[count - 2] + stack[count - 1], 2);
  return room;
}

void Limiter::hand_to_neighbours(const double *e, double *gain) {
  const double *held = held_.data();
  const double *epsilon = epsilon_.data();
  std::vector<std::vector<Active>> found(team_.size());
  team_.split(rows_, Team::kElementGrain / columns_, [&](Index row, int part) {
    const Index first = row * columns_;
    // Most nodes end at this test, which has no branch that is hard to predict.
    const double *room = room_in_row(row, e);
    for (Index i = first, end = first + columns_; i < end; ++i) {
      if (room[i - first] >= 0 || !(gain[i] < 0)) continue;
      const double own = e[i] + epsilon[i];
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
    moved_ -= handed;
    for_neighbours(node.node, [&, share = handed / node.around](Index other) {
      gain[other] += share * held[other];
    });
  }
}

void Limiter::neighbours_tangent(const Change &change, double *gain, Index first, Index end) const {
  const auto from = active_from(first);
  const auto to = active_from(end);
  std::vector<double> before;  // the nodes may be each other's neighbours
  for (auto node = from; node != to; ++node) before.push_back(gain[node->node]);

  const auto own_change = [&](Index i) { return change[i] + epsilon_change(change, i); };
  const auto held_change = [&](Index i) {
    const bool above = held_[i] > kLeastHeld * epsilon_[i];
    return (above ? own_change(i) : 0) + kLeastHeld * epsilon_change(change, i);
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

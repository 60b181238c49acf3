#include "schemes/logarithmic/quadrature/shape_scanner.hpp"

#include <algorithm>

#include "support/roots.hpp"

namespace wk {
namespace {

constexpr double kNudge = 1e-4;       // for central differences in a shape's coordinates
constexpr double kLeastShare = 1e-6;  // of a root that is worth its triads

double even_power(double x, int power) {
  double product = 1;
  for (int i = 0; i < power; i += 2) product *= x * x;
  return product;
}

// A point between `low` and `high` at which `function`, positive at both, is below -noise.
template <class Function>
bool find_dip(const Function &function, double low, double middle, double high, double at_middle,
              double noise, double &dip, double &at_dip) {
  for (int round = 0; round < 30; ++round) {
    const bool upper = std::abs(high - middle) > std::abs(low - middle);
    dip = middle + 0.382 * ((upper ? high : low) - middle);
    at_dip = function(dip);
    if (at_dip < -noise) return true;
    if (at_dip < at_middle) {
      (upper ? low : high) = middle;
      middle = dip;
      at_middle = at_dip;
    } else {
      (upper ? high : low) = dip;
    }
  }
  return false;
}

}  // namespace

ShapeScanner::ShapeScanner(const LogGrid &grid, const Medium &medium, Lattice lattice)
    : grid_(grid),
      medium_(medium),
      lattice_(lattice),
      directions_(grid.kind == LogGrid::kAxisymmetric ? 3 : 2),
      smooth_(grid.order == 6),
      elliptic_(smooth_ && directions_ == 3),
      steps_{lattice.sigma * grid.axes[0].step(), lattice.sigma * grid.axes[1].step(),
             directions_ == 3 ? kPi / 2 / lattice.angle_steps : 1} {
  // Swapping legs 2 and 3 gives the other half.
  for (const std::array<int, 3> x : {std::array{0, 1, 2}, {1, 0, 2}, {2, 0, 1}}) {
    if (x[0] != 0 && medium.kernel.same_sign_x) continue;
    std::array<int, 3> y{0, 1, 2};
    do {
      assignments_.push_back({x, y});
    } while (std::next_permutation(y.begin(), y.end()));
  }
  if (directions_ == 2) {
    lines_[2] = {1};
    return;
  }
  for (int i = 0; i < lattice.angle_steps; ++i)
    lines_[2].push_back(std::cos((i + 0.5) * steps_[2]));
  const int probes = static_cast<int>(std::ceil(1 / std::min(lattice.probe, 0.25)));
  for (int i = -1; i <= probes + 1; ++i) probes_[2].push_back(1 - static_cast<double>(i) / probes);
}

ShapeScanner::Moduli ShapeScanner::moduli(int axis, const Shape &shape) const {
  const double q = shape[axis];
  if (axis == 0 && elliptic_) {
    const Moduli k{1 + q * (q + 2 * shape[2]), 1 + q * (q - 2 * shape[2]), 4 * q};
    double squares = 0;
    double fourths = 0;
    for (const double each : k) {
      squares += each * each;
      fourths += each * each * each * each;
    }
    const double unit = anchor_[0] * std::sqrt(squares / fourths);
    // A probe beyond the chart's edge must not ask for ω far below the grid.
    return {unit * k[0], std::max(unit * k[1], grid_.axes[0].k()[0] / 2), unit * k[2]};
  }
  const double stretch = 1 + q * (axis == 0 ? shape[2] : 1);
  const double middle = anchor_[axis] / std::sqrt(smooth_ ? stretch + q * q : stretch);
  return {middle * stretch, middle, middle * q};
}

// A chart is singular where L or M vanishes, and there it leaves the triad to the others.
double ShapeScanner::chart_share(const Moduli &x) const {
  if (!elliptic_) return 1;
  return 1 / (1 + even_power(x[2] / x[0], 6) + even_power(x[2] / x[1], 6));
}

double ShapeScanner::omega(double first, double second) const {
  return medium_.omega(grid_.vector(first, second));
}

double ShapeScanner::mismatch(const Assignment &legs, const Shape &shape) const {
  const Moduli x = moduli(0, shape);
  const Moduli y = moduli(1, shape);
  const auto of = [&](int l) { return omega(x[legs.x[l]], y[legs.y[l]]); };
  return of(0) - of(1) - of(2);
}

const std::vector<Resonance> &ShapeScanner::scan(double anchor_x, double anchor_y) {
  anchor_ = {anchor_x, anchor_y};
  for (int axis = 0; axis < 2; ++axis) {
    const double reach =
        std::log((axis == 0 && elliptic_ ? 4 : 1) * anchor_[axis] / grid_.axes[axis].k()[0]);
    lines_[axis].clear();
    for (int i = 0; (i + 0.5) * steps_[axis] < reach; ++i)
      lines_[axis].push_back(std::exp(-(i + 0.5) * steps_[axis]));
    // A probe beyond each end shows whether Δ turns round in the last stretch.
    const int probes = static_cast<int>(std::ceil(reach / lattice_.probe));
    probes_[axis].clear();
    for (int i = -1; i <= probes + 1; ++i) probes_[axis].push_back(std::exp(-reach * i / probes));
  }
  found_.clear();
  for (int direction = 0; direction < directions_; ++direction) {
    if (lattice_.only >= 0 && direction != lattice_.only) continue;
    Shape shape{};
    for (const double one : lines_[(direction + 1) % 3]) {
      shape[(direction + 1) % 3] = one;
      for (const double other : lines_[(direction + 2) % 3]) {
        shape[(direction + 2) % 3] = other;
        scan_line(direction, shape);
      }
    }
  }
  return found_;
}

void ShapeScanner::scan_line(int direction, Shape shape) {
  const std::vector<double> &probes = probes_[direction];
  const size_t count = probes.size();
  values_.resize(count * assignments_.size());
  shape[direction] = probes[0];
  std::array<Moduli, 2> sides{moduli(0, shape), moduli(1, shape)};
  const int moving = direction == 1 ? 1 : 0;
  for (size_t i = 0; i < count; ++i) {
    shape[direction] = probes[i];
    sides[moving] = moduli(moving, shape);
    std::array<Moduli, 3> table;
    for (int a = 0; a < 3; ++a) {
      for (int b = 0; b < 3; ++b) table[a][b] = omega(sides[0][a], sides[1][b]);
    }
    double *value = &values_[i];
    for (const Assignment &legs : assignments_) {
      const double own = table[legs.x[0]][legs.y[0]];
      const double delta = own - table[legs.x[1]][legs.y[1]] - table[legs.x[2]][legs.y[2]];
      *value = std::abs(delta) > 32 * DBL_EPSILON * own ? delta : 0;
      value += count;
    }
  }
  for (size_t i = 0; i < assignments_.size(); ++i)
    search(assignments_[i], direction, shape, &values_[i * count]);
}

void ShapeScanner::search(const Assignment &legs, int direction, Shape shape,
                          const double *values) {
  const std::vector<double> &at = probes_[direction];
  const auto delta = [&](double coordinate) {
    shape[direction] = coordinate;
    return mismatch(legs, shape);
  };
  const auto noise = [&] {
    return 2 * DBL_EPSILON * omega(moduli(0, shape)[legs.x[0]], moduli(1, shape)[legs.y[0]]);
  };
  const auto solve = [&](double a, double at_a, double b, double at_b) {
    shape[direction] = b;
    shape[direction] = find_root(delta, a, at_a, b, at_b, noise());
    if (shape[direction] <= at[1] && shape[direction] >= at[at.size() - 2])
      record(legs, direction, shape);
  };
  for (size_t i = 1; i + 1 < at.size(); ++i) {
    const double here = values[i];
    if (i + 2 < at.size() && here * values[i + 1] < 0) solve(at[i], here, at[i + 1], values[i + 1]);
    if (here == 0 && values[i - 1] * values[i + 1] < 0)
      solve(at[i - 1], values[i - 1], at[i + 1], values[i + 1]);
    // Two roots may lie between probes, where a parabola through three of them dips towards 0.
    const double sign = here < 0 ? -1 : 1;
    const double rise_before = sign * (values[i - 1] - here);
    const double rise_after = sign * (values[i + 1] - here);
    if (rise_before <= 0 || rise_after < 0 || sign * here > rise_before + rise_after) continue;
    double dip = 0;
    double at_dip = 0;
    shape[direction] = at[i];
    const auto height = [&](double coordinate) { return sign * delta(coordinate); };
    if (!find_dip(height, at[i - 1], at[i], at[i + 1], sign * here, 16 * noise(), dip, at_dip))
      continue;
    solve(at[i - 1], values[i - 1], dip, sign * at_dip);
    solve(at[i + 1], values[i + 1], dip, sign * at_dip);
  }
}

void ShapeScanner::record(const Assignment &legs, int direction, const Shape &shape) {
  const Moduli x = moduli(0, shape);
  const Moduli y = moduli(1, shape);
  if (std::min(x[1], x[2]) < grid_.axes[0].k()[0] || y[2] < grid_.axes[1].k()[0]) return;
  const double share = chart_share(x);

  // G = h ∇Δ. A root counts by its share over |G| along its line.
  const double cosine = shape[2];
  const double sine2 = std::max(0.0, (1 - cosine) * (1 + cosine));
  std::array<double, 3> g{};
  for (int i = 0; i < directions_; ++i) {
    Shape up = shape;
    Shape down = shape;
    const double nudge = kNudge * (i < 2 ? shape[i] : 1);
    up[i] += nudge;
    down[i] -= nudge;
    const double slope = (mismatch(legs, up) - mismatch(legs, down)) / (2 * kNudge);
    g[i] = steps_[i] * std::abs(slope) * (i < 2 ? 1 : std::sqrt(sine2));
  }
  if (g[direction] == 0) return;
  // The directions share a root as a power of their |G|. A higher one is smoother where a line
  // touches the manifold, but needs a finer lattice.
  const int power = !smooth_ ? 2 : elliptic_ ? 4 : 6;
  double rivals = 0;
  for (const double other : g) rivals += even_power(other / g[direction], power);
  if (lattice_.only >= 0) rivals = 1;
  if (smooth_ && share < kLeastShare * rivals) return;
  const double across = x[1] * x[2];
  const double first_factor = directions_ == 2 ? 2 * across
                              : elliptic_
                                  ? 4 * kPi * x[0] * across * x[2]
                                  : 8 * kPi * x[0] * across * across /
                                        std::sqrt((x[0] + x[1] - x[2]) * (x[0] + x[1] + x[2]));
  const double cell =
      grid_.axes[0].step() * grid_.axes[1].step() * steps_[0] * steps_[1] * steps_[2];
  Resonance &root = found_.emplace_back();
  root.measure = 2 * first_factor * (2 * y[1] * y[2]) * cell * share / (rivals * g[direction]);
  for (int i = 0; i < 3; ++i) root.steepness[i] = g[i] / std::max({g[0], g[1], g[2]}) / share;

  // L = M + S as vectors. Whichever of M and S is not leg 1 points backwards, unless L is leg 1.
  const double turn =
      elliptic_ ? (cosine * (x[0] + x[1]) - x[2]) / (2 * x[1]) : cosine - shape[0] * sine2 / 2;
  const std::array<double, 3> along_m{x[1] + x[2] * turn, x[1], x[2] * turn};
  const double aside = x[2] * std::sqrt(std::max(0.0, (1 - turn) * (1 + turn)));
  for (int l = 0; l < 3; ++l) {
    const auto sense = [&](const std::array<int, 3> &roles) {
      return l == 0 || roles[l] == 0 || roles[0] == 0 ? 1 : -1;
    };
    root.first[l] = x[legs.x[l]];
    root.second[l] = y[legs.y[l]];
    root.omega[l] = omega(root.first[l], root.second[l]);
    root.k[l] = grid_.vector(sense(legs.x) * along_m[legs.x[l]], sense(legs.y) * root.second[l]);
    if (directions_ == 3 && legs.x[l] != 1) root.k[l][1] = sense(legs.x) * aside;
  }
  if (root.omega[1] >= root.omega[2]) return;
  for (auto *values : {&root.first, &root.second, &root.omega})
    std::swap((*values)[1], (*values)[2]);
  std::swap(root.k[1], root.k[2]);
}

}  // namespace wk

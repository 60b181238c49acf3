#include "schemes/logarithmic/log_grid.hpp"

#include <algorithm>

#include "support/error.hpp"

namespace wk {
namespace {

constexpr Index kMostPoints = 65536;  // the work grows at least as the square

LogGrid::Kind kind_of(std::string_view name) {
  return name == "radial"     ? LogGrid::kRadial
         : name == "polar"    ? LogGrid::kPolar
         : name == "quadrant" ? LogGrid::kQuadrant
                              : LogGrid::kAxisymmetric;
}

double angle(Index j, Index angles) {
  return 2 * kPi * static_cast<double>(j) / static_cast<double>(angles);
}

class LogNodes : public Nodes {
 public:
  LogNodes(const LogGrid &grid, const Medium &medium) : grid_(grid), volume_(grid.size()) {
    omega.resize(grid.size());
    for (Index i = 0; i < size(); ++i) {
      const bool repeats = !grid.two_log_axes() && i >= grid.columns();
      omega[i] = repeats ? omega[i - grid.columns()] : medium.omega(grid.wave_vector(i));
      volume_[i] = grid.volume(i);
      if (std::isnormal(omega[i] * volume_[i])) continue;
      fail(WK_ERR_MODEL, "omega is ", omega[i],
           " at k = ", wk::describe(grid.wave_vector(i), grid.dim),
           ", but a log grid needs it above 0 and within range; change the dispersion, k_min or "
           "k_max");
    }
    idle.assign(size(), 0);
    even = grid.kind != LogGrid::kPolar;
    for (const LogAxis &axis : grid.axes) {
      Shells &family = shells.emplace_back(Shells{axis.k(), axis.k()});
      for (Index i = 0; i < axis.size(); ++i) family.width[i] *= axis.width(i);
    }
    if (grid.kind == LogGrid::kPolar) {
      Shells &sectors = shells.emplace_back();
      for (Index j = 0; j < grid.angles; ++j) sectors.k.push_back(angle(j, grid.angles));
      sectors.width.assign(grid.angles, angle(1, grid.angles));
    }
    for (const Shells &family : shells) axes.push_back(family.k);
    axis_names = std::array{"k", "k theta", "kx ky", "kh kz"}[grid.kind];
  }

  Vector wave_vector(Index node) const override { return grid_.wave_vector(node); }
  double volume(Index node) const override { return volume_[node]; }
  Index shell(Index family, Index node) const override {
    return family == 0 ? node % grid_.columns() : node / grid_.columns();
  }
  std::string describe(Index node) const override {
    return "at k = " + wk::describe(wave_vector(node), grid_.dim);
  }

 private:
  LogGrid grid_;
  Field volume_;
};

}  // namespace

LogAxis::LogAxis(const Parameters &options, const std::string &ending) {
  const Index points = options.integer("points" + ending);
  const double first = options.real("k_min" + ending);
  const double last = options.real("k_max" + ending);
  if (!(last > first * (1 + 1e-6))) {
    fail(WK_ERR_VALUE, "k_min", ending, " = ", first, " is not below k_max", ending, " = ", last,
         "; lower the first, or raise the second");
  }
  if (points > kMostPoints) {
    fail(WK_ERR_VALUE, "points", ending, " = ", points, " is too many for a log axis; lower points",
         ending, " to ", kMostPoints, " at most");
  }
  step_ = std::log(last / first) / static_cast<double>(points - 1);
  for (Index i = 0; i < points; ++i) k_.push_back(first * std::exp(static_cast<double>(i) * step_));
  k_.back() = last;
}

void LogAxis::set_hats(double power) {
  power_ = power;
  hat_scale_ = power == 0 ? 0 : 1 / std::expm1(power * step_);
}

Place LogAxis::locate(double k) const {
  const double position = std::log(k / k_[0]) / step_;
  const Index cell = std::clamp<Index>(static_cast<Index>(position), 0, cells() - 1);
  if (power_ == 0) return {cell, position - static_cast<double>(cell)};
  const double ratio = k / k_[cell];
  const double rise =
      power_ == 2 ? (ratio - 1) * (ratio + 1) : std::expm1(power_ * std::log(ratio));
  return {cell, rise * hat_scale_};
}

LogGrid::LogGrid(const Parameters &options)
    : name(options.word("grid")),
      kind(kind_of(name)),
      dim(static_cast<int>(options.integer("dim"))),
      axes{LogAxis(options, "")},
      angles(kind == kPolar ? options.integer("angles") : 1),
      order(static_cast<int>(options.integer("order"))) {
  if (kind == kQuadrant || kind == kAxisymmetric) axes.emplace_back(options, "2");
  if (kind != kRadial && dim != (kind == kAxisymmetric ? 3 : 2)) {
    fail(WK_ERR_CONFLICT, "grid = ", name, " cannot have dim = ", dim,
         "; leave out dim, or change grid");
  }
  const auto require_stencil = [&](const char *option, Index nodes) {
    if (nodes >= order) return;
    fail(WK_ERR_CONFLICT, option, " = ", nodes, " is too few for the stencil of order = ", order,
         "; raise ", option, " to ", order, " or more, or set order = 2");
  };
  require_stencil("points", columns());
  if (kind != kRadial) require_stencil(kind == kPolar ? "angles" : "points2", rows());
}

Vector LogGrid::wave_vector(Index node) const {
  const double k = axes[0].k()[node % columns()];
  if (two_log_axes()) return vector(k, axes[1].k()[node / columns()]);
  const double theta = angle(node / columns(), angles);
  return {k * std::cos(theta), k * std::sin(theta), 0};
}

double LogGrid::volume(Index node) const {
  const double k = axes[0].k()[node % columns()];
  const double length = k * axes[0].width(node % columns());
  if (!two_log_axes()) {
    return length * (dim == 3 ? 4 * kPi * k * k : 2 * kPi * k / static_cast<double>(angles));
  }
  const double height = axes[1].k()[node / columns()] * axes[1].width(node / columns());
  return length * height * (kind == kQuadrant ? 4 : 4 * kPi * k);
}

GridDemand LogGrid::demand() const {
  return {name,
          kind == kQuadrant       ? Invariance::kMirrors
          : kind == kAxisymmetric ? Invariance::kAxial
                                  : Invariance::kIsotropic,
          dim, std::min(axes.front().k().front(), axes.back().k().front()),
          std::max(axes.front().k().back(), axes.back().k().back())};
}

std::unique_ptr<Nodes> LogGrid::make_nodes(const Medium &medium) const {
  auto nodes = std::make_unique<LogNodes>(*this, medium);
  nodes->velocity = Velocities(*nodes, medium);
  return nodes;
}

}  // namespace wk

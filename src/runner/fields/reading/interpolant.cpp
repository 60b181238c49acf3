// Polynomials along each axis in turn.
#include "fields/reading/interpolant.hpp"

#include <algorithm>
#include <cmath>

namespace {

constexpr double kSnap = 1e-4;       // of a cell: coordinates may have been stored with six digits
constexpr double kRoundOff = 1e-12;  // of a cell: at high order, kSnap would be the largest error

double unevenness(const Values &x) {
  Values gaps;
  for (size_t i = 1; i < x.size(); ++i) gaps.push_back(x[i] - x[i - 1]);
  const auto [least, most] = std::minmax_element(gaps.begin(), gaps.end());
  return *most / *least;
}

}  // namespace

Interpolant::Interpolant(RawField field, bool extend, Order order)
    : values_(std::move(field.values)), extend_(extend), order_(order) {
  size_t stride = values_.size();
  for (const auto &[name, size, coordinate] : field.dimensions) {
    Values logarithms = coordinate;
    for (double &x : logarithms) x = std::log(x);
    const bool logarithmic =
        name != "theta" && coordinate[0] > 0 && unevenness(logarithms) < unevenness(coordinate);
    const bool component = name == "kx" || name == "ky" || name == "kz";
    axes_.push_back({name, logarithmic ? logarithms : coordinate, logarithmic,
                     component && field.mirrored && coordinate[0] >= 0, stride /= size});
  }
}

double Interpolant::Axis::of(const Vector &k, double omega) const {
  if (name == "theta") {
    const double turned = std::fmod(std::atan2(k[1], k[0]) - x[0], 2 * kPi);
    return x[0] + (turned < 0 ? turned + 2 * kPi : turned);
  }
  const double value = name == "omega" ? omega
                       : name == "k"   ? norm(k)
                       : name == "kh"  ? std::hypot(k[0], k[1])
                                       : k[name[1] - 'x'];
  const bool folded = mirrored || name == "omega" || name == "k" || name == "kh";
  if (folded && value == 0) return x[0];  // no log axis reaches 0
  const double own = folded ? std::abs(value) : value;
  return logarithmic ? (own > 0 ? std::log(own) : -HUGE_VAL) : own;
}

bool Interpolant::inside(const Axis &axis, double x) {
  const Values &nodes = axis.x;
  const double slack = kSnap * (nodes[1] - nodes[0]);
  return axis.name == "theta" || (x >= nodes.front() - slack && x <= nodes.back() + slack);
}

Stencil Interpolant::stencil(const Axis &axis, double x) const {
  const auto size = static_cast<long>(axis.x.size());
  const bool periodic = axis.name == "theta";
  const auto wrapped = [&](long i) { return static_cast<size_t>((i + size) % size); };
  const auto node = [&](long i) {
    return axis.x[wrapped(i)] + (i < 0 ? -2 * kPi : i >= size ? 2 * kPi : 0);
  };
  if (!periodic) x = std::clamp(x, axis.x.front(), axis.x.back());
  const long above = std::upper_bound(axis.x.begin(), axis.x.end(), x) - axis.x.begin();
  const long cell = std::clamp(above - 1, 0L, size - (periodic ? 1 : 2));
  const double share = (x - node(cell)) / (node(cell + 1) - node(cell));
  const double snap = order_ == kCubic ? kSnap : kRoundOff;
  const bool on_node = share < snap || share > 1 - snap;
  const bool wide = order_ == kHighOrder && size >= static_cast<long>(Stencil::kLeastWide);
  const long most = wide ? std::min<long>(Stencil::kMost, size) : 4;
  const long count = on_node ? 1 : periodic ? most : std::min(most, size);
  const long centred = cell + 1 - count / 2;
  const long first = on_node    ? cell + (share < snap ? 0 : 1)
                     : periodic ? centred
                                : std::clamp(centred, 0L, size - count);
  Stencil result{static_cast<size_t>(count), on_node ? 0 : static_cast<size_t>(cell - first), x};
  for (long i = 0; i < count; ++i) {
    result.offset[i] = wrapped(first + i) * axis.stride;
    result.node[i] = node(first + i);
  }
  result.weigh();
  return result;
}

double Interpolant::combine(const std::array<Stencil, 3> &stencils, size_t axis,
                            size_t offset) const {
  if (axis == axes_.size()) return values_[offset];
  const Stencil &own = stencils[axis];
  Stencil::Numbers y{};
  for (size_t i = 0; i < own.count; ++i) y[i] = combine(stencils, axis + 1, offset + own.offset[i]);
  return own.apply(y, axes_[axis].logarithmic);
}

bool Interpolant::covers(const Vector &k, double omega) const {
  return std::all_of(axes_.begin(), axes_.end(),
                     [&](const Axis &axis) { return inside(axis, axis.of(k, omega)); });
}

std::optional<double> Interpolant::operator()(const Vector &k, double omega) const {
  if (!extend_ && !covers(k, omega)) return std::nullopt;
  std::array<Stencil, 3> stencils{};
  for (size_t i = 0; i < axes_.size(); ++i) stencils[i] = stencil(axes_[i], axes_[i].of(k, omega));
  return combine(stencils, 0, 0);
}

Vector Interpolant::wave_vector(size_t node) const {
  Vector k{};
  double angle = 0;
  for (const Axis &axis : axes_) {
    const double x = axis.x[node / axis.stride % axis.x.size()];
    const size_t along = axis.name == "ky" ? 1 : axis.name == "kz" ? 2 : 0;
    (axis.name == "theta" ? angle : k[along]) = axis.logarithmic ? std::exp(x) : x;
  }
  return angle == 0 ? k : Vector{k[0] * std::cos(angle), k[0] * std::sin(angle), 0};
}

// The trapezoidal rule, except that a signed axis gives its ends whole cells, as the uniform grid
// does.
double Interpolant::Axis::width(size_t i) const {
  const size_t last = x.size() - 1;
  const double span = (x[std::min(i + 1, last)] - x[i == 0 ? 0 : i - 1]) / 2;
  if (logarithmic) return span * std::exp(x[i]);
  if (i != 0 && i != last) return span;
  if (name == "theta") return span + (x[0] + 2 * kPi - x[last]) / 2;
  return x[0] < 0 ? 2 * span : span;
}

double Interpolant::volume(size_t node, int dim) const {
  const Vector k = wave_vector(node);
  double result = 1;
  for (const Axis &axis : axes_) {
    result *= axis.width(node / axis.stride % axis.x.size()) * (axis.mirrored ? 2 : 1);
    if (axis.name == "kh") result *= 2 * kPi * k[0];
    if (axis.name == "k")
      result *= norm(k) * (axes_.size() == 2 ? 1 : dim == 2 ? 2 * kPi : 4 * kPi * k[0]);
  }
  return result;
}

double Interpolant::integral() const {
  double sum = 0;
  for (size_t node = 0; node < values_.size(); ++node) {
    double term = values_[node];
    for (const Axis &axis : axes_) term *= axis.width(node / axis.stride % axis.x.size());
    sum += term;
  }
  return sum;
}

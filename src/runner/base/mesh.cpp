#include "base/mesh.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace {

// The Lagrange interpolant of eight values around the index x, among `count` at this stride.
double interpolate(const double *values, size_t stride, size_t count, double x) {
  const int width = std::min(8, static_cast<int>(count));
  const int first =
      std::clamp(static_cast<int>(x) + 1 - width / 2, 0, static_cast<int>(count) - width);
  double sum = 0;
  for (int i = first; i < first + width; ++i) {
    double term = values[i * stride];
    for (int j = first; j < first + width; ++j) term *= j == i ? 1 : (x - j) / (i - j);
    sum += term;
  }
  return sum;
}

}  // namespace

Shape shape_of(const Dimensions &dimensions) {
  Shape shape;
  for (const Dimension &dimension : dimensions) shape.push_back(dimension.size);
  return shape;
}

size_t product(const Shape &shape) {
  size_t total = 1;
  for (const size_t side : shape)
    total = side != 0 && total > SIZE_MAX / side ? SIZE_MAX : total * side;
  return total;
}

std::string describe(const Shape &shape) {
  std::vector<std::string> sides;
  for (const size_t side : shape) sides.push_back(std::to_string(side));
  return "(" + join(sides, ", ") + ")";
}

std::string describe_order(const Dimensions &dimensions) {
  std::string text;
  for (const Dimension &dimension : dimensions) text += "[" + dimension.name + "]";
  return text;
}

double norm(const Vector &k) { return std::sqrt(k[0] * k[0] + k[1] * k[1] + k[2] * k[2]); }

Mesh::Mesh(const Solver &solver)
    : grid(solver.text("grid")),
      dim(static_cast<int>(solver.number("dim"))),
      reach(uniform() ? solver.number("radius") : 0),
      omega(solver.array("omega")),
      volume(solver.array("volume")),
      k_{solver.array("kx"), solver.array("ky"), solver.array("kz")} {
  std::istringstream names(solver.text("axis_names"));
  for (const double size : solver.array("shape")) {
    Dimension dimension{"", static_cast<size_t>(size),
                        solver.array(dimensions.empty() || uniform() ? "axis" : "axis2")};
    names >> dimension.name;
    if (dimension.name != "theta") reach = std::max(reach, dimension.coordinate.back());
    dimensions.insert(dimensions.begin(), dimension);
  }
}

std::vector<Vector> Mesh::images(size_t node) const {
  constexpr int kTurns = 48;
  const Vector k = wave_vector(node);
  if (grid == "quadrant") return {k, {-k[0], k[1], 0}, {k[0], -k[1], 0}, {-k[0], -k[1], 0}};
  if (grid != "radial" && grid != "axisymmetric") return {k};
  Values heights = dim == 2 ? Values{0} : Values{k[2], -k[2]};
  if (grid == "radial" && dim == 3) {
    heights.resize(kTurns);
    for (int i = 0; i < kTurns; ++i) heights[i] = k[0] * ((2 * i + 1.0) / kTurns - 1);
  }
  std::vector<Vector> images;
  for (const double z : heights) {
    const double across = grid == "radial" ? std::sqrt(k[0] * k[0] - z * z) : k[0];
    for (int i = 0; i < kTurns; ++i) {
      const double angle = 2 * kPi * (i + 0.5) / kTurns;
      images.push_back({across * std::cos(angle), across * std::sin(angle), z});
    }
  }
  return images;
}

double Mesh::energy(const Values &f) const {
  double sum = 0;
  for (size_t i = 0; i < f.size(); ++i) sum += f[i] * omega[i] * (volume[i] / volume[0]);
  return volume[0] * sum;
}

size_t Mesh::stride(size_t axis) const {
  size_t nodes = 1;
  while (++axis < dimensions.size()) nodes *= dimensions[axis].size;
  return nodes;
}

Values Mesh::nearest(const Values &values, const Mesh &fine, size_t axis) const {
  const size_t step = stride(axis);
  const size_t count = dimensions[axis].size;
  const size_t fine_count = fine.dimensions[axis].size;
  const size_t parts =
      dimensions[axis].name == "theta" ? fine_count / count : (fine_count - 1) / (count - 1);
  Values result(product(shape_of(fine.dimensions)));
  for (size_t i = 0; i < result.size(); ++i) {
    const size_t at = (i / step % fine_count + parts / 2) / parts % count;
    result[i] = values[(i / step / fine_count * count + at) * step + i % step];
  }
  return result;
}

Mesh Mesh::refined(size_t axis, size_t parts) const {
  const auto &[name, count, coordinate] = dimensions[axis];
  const auto index = [&](size_t i) { return static_cast<double>(i) / static_cast<double>(parts); };
  Mesh fine = *this;
  Dimension &split = fine.dimensions[axis];
  split.size = name == "theta" ? count * parts : (count - 1) * parts + 1;
  split.coordinate.resize(split.size);
  for (size_t i = 0; i < split.size; ++i) {
    const double x = index(i % parts);
    const double start = coordinate[i / parts];
    split.coordinate[i] = uniform() || name == "theta"
                              ? start + x * (coordinate[1] - coordinate[0])
                              : start * std::pow(coordinate[1] / coordinate[0], x);
  }
  fine.volume = nearest(volume, fine, axis);
  for (double &value : fine.volume) value *= index(1);
  fine.omega = nearest(omega, fine, axis);
  fine.place_nodes();
  if (name == "theta") return fine;  // the medium is isotropic there

  // Its logarithm, where it has one, makes a power law exact.
  const bool positive = *std::min_element(omega.begin(), omega.end()) > 0;
  Values smooth = omega;
  for (double &value : smooth) value = positive ? std::log(value) : value;
  const size_t step = stride(axis);
  for (size_t i = 0; i < fine.size(); ++i) {
    const double value = interpolate(&smooth[i / step / split.size * count * step + i % step], step,
                                     count, index(i / step % split.size));
    fine.omega[i] = positive ? std::exp(value) : std::abs(value);
  }
  return fine;
}

void Mesh::place_nodes() {
  k_.fill(Values(size()));
  for (size_t axis = dimensions.size(); axis-- > 0;) {
    const auto &[name, count, coordinate] = dimensions[axis];
    for (size_t i = 0, step = stride(axis); i < size(); ++i) {
      const double value = coordinate[i / step % count];
      if (name == "theta") {
        k_[1][i] = k_[0][i] * std::sin(value);
        k_[0][i] *= std::cos(value);
      } else {
        k_[name == "ky" ? 1 : name == "kz" ? 2 : 0][i] = value;
      }
    }
  }
}

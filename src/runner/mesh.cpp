#include "mesh.hpp"

#include <algorithm>
#include <cmath>
#include <map>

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
  const std::map<std::string, std::vector<std::string>> names{{"uniform", {"kx", "ky", "kz"}},
                                                              {"radial", {"k"}},
                                                              {"polar", {"k", "theta"}},
                                                              {"quadrant", {"kx", "ky"}},
                                                              {"axisymmetric", {"kh", "kz"}}};
  for (const std::string &name : names.at(grid)) {
    if (static_cast<int>(dimensions.size()) == dim) break;
    const Values axis = solver.array(dimensions.empty() || uniform() ? "axis" : "axis2");
    if (name != "theta") reach = std::max(reach, axis.back());
    dimensions.insert(dimensions.begin(), {name, axis.size(), axis});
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

// A solver's grid, as files and formulas see it.
#pragma once

#include "base/library.hpp"

using Shape = std::vector<size_t>;
using Vector = std::array<double, 3>;

constexpr double kPi = 3.14159265358979323846;

struct Dimension {
  std::string name;  // kx, ky, kz, k, kh or theta; in another tool's file, anything or nothing
  size_t size;
  Values coordinate;  // may be empty in such a file
};
using Dimensions = std::vector<Dimension>;  // the slowest first

Shape shape_of(const Dimensions &dimensions);
size_t product(const Shape &shape);  // saturates
std::string describe(const Shape &shape);
std::string describe_order(const Dimensions &dimensions);  // as in "[ky][kx]"
double norm(const Vector &k);

struct Mesh {
  explicit Mesh(const Solver &solver);

  size_t size() const { return omega.size(); }
  bool uniform() const { return grid == "uniform"; }
  Vector wave_vector(size_t node) const { return {k_[0][node], k_[1][node], k_[2][node]}; }
  // Even samples of the wave vectors that a node stands for.
  std::vector<Vector> images(size_t node) const;
  double energy(const Values &f) const;

  // An axis is an index into `dimensions`.
  size_t stride(size_t axis) const;
  // With each cell along an axis split into parts. Its volumes are only roughly right.
  Mesh refined(size_t axis, size_t parts) const;
  // On such a mesh, the values of this one's nearest nodes.
  Values nearest(const Values &values, const Mesh &fine, size_t axis) const;

  std::string grid;
  int dim;
  double reach;  // radius, or the last node of the longest log axis
  Dimensions dimensions;
  Values omega, volume;

 private:
  void place_nodes();

  std::array<Values, 3> k_;
};

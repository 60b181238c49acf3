// The lattice k = h j, j = -N ... N-1.
//
// A 2D grid is the plane y = 0 of a 3D one: its axes are x and z. Every loop is then written once,
// with x fastest and z slowest.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <string>

#include "model/vector.hpp"
#include "support/memory.hpp"

namespace wk {

struct Point {
  Index x, y, z;

  Index norm2() const { return x * x + y * y + z * z; }
  Index max_norm() const { return std::max({std::abs(x), std::abs(y), std::abs(z)}); }
  Index dot(Point b) const { return x * b.x + y * b.y + z * b.z; }
  Point operator+(Point b) const { return {x + b.x, y + b.y, z + b.z}; }
  Point operator-(Point b) const { return {x - b.x, y - b.y, z - b.z}; }
};

inline Index floor_sqrt(Index value) {
  return static_cast<Index>(std::sqrt(static_cast<double>(value)));
}

// The largest x with x² + y² + z² <= norm2, or -1.
inline Index last_x_in_ball(Index norm2, Index y, Index z) {
  const Index room = norm2 - y * y - z * z;
  return room < 0 ? -1 : floor_sqrt(room);
}

// For a value within a few periods of 0, where this beats a division.
inline Index modulo(Index value, Index period) {
  while (value < 0) value += period;
  while (value >= period) value -= period;
  return value;
}

class Grid {
 public:
  Grid(int dim, Index points, double radius) : dim_(dim), points_(points), radius_(radius) {}

  int dim() const { return dim_; }
  Index points() const { return points_; }
  Index half() const { return points_ / 2; }  // N
  double radius() const { return radius_; }
  double spacing() const { return radius_ / static_cast<double>(half()); }  // h
  double cell() const { return std::pow(spacing(), dim_); }

  // `extent` in 3D and 0 in 2D: how far a range reaches along y.
  Index along_y(Index extent) const { return dim_ == 3 ? extent : 0; }
  // The number of y values in a box of this side.
  Index depth(Index side) const { return dim_ == 3 ? side : 1; }
  // side^d, as a double so that estimates cannot overflow.
  double volume(Index side) const { return std::pow(static_cast<double>(side), dim_); }

  Index rows() const { return points_ * depth(points_); }
  Index size() const { return points_ * rows(); }

  Point point(Index index) const {
    const Index row = index / points_;
    return {index % points_ - half(), row % depth(points_) - along_y(half()),
            row / depth(points_) - half()};
  }

  // The array index of j, wrapped periodically.
  Index index(Point j) const {
    const auto wrap = [&](Index i) { return modulo(i + half(), points_); };
    return wrap(j.x) + points_ * (along_y(wrap(j.y)) + depth(points_) * wrap(j.z));
  }

  // Calls visit(index, j) for each node.
  template <class Visit>
  void for_each(const Visit &visit) const {
    for (Index row = 0, index = 0; row < rows(); ++row) {
      for (Point j = point(index); j.x < half(); ++j.x) visit(index++, j);
    }
  }

  std::string describe(Point j) const {
    return dim_ == 3 ? concat("(", j.x, ", ", j.y, ", ", j.z, ")")
                     : concat("(", j.x, ", ", j.z, ")");
  }

 private:
  int dim_;
  Index points_;
  double radius_;
};

}  // namespace wk

// The symmetries of the square (8) and the cube (48), and their fundamental wedge:
// 0 <= x <= y <= z in 3D, and 0 <= x <= z in 2D.
#pragma once

#include <array>
#include <vector>

#include "schemes/uniform/grid.hpp"

namespace wk {

class Symmetry {
 public:
  // The images of the unit vectors along x, y and z.
  using Element = std::array<Point, 3>;

  // The wedge's mirror planes, as bits: x = 0; x = the next coordinate; y = z.
  enum Wall : unsigned { kZero = 1, kLowDiagonal = 2, kHighDiagonal = 4 };

  explicit Symmetry(int dim) : dim_(dim) {}

  int order() const { return dim_ == 3 ? 48 : 8; }

  // Consecutive elements differ by signs alone, so their images of a row share cache lines.
  std::vector<Element> elements() const {
    const std::array<Point, 3> unit{Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}};
    std::vector<Element> group;
    std::array<int, 3> axis{0, 1, 2};
    do {
      for (unsigned signs = 0; signs < 8; ++signs) {
        if (dim_ == 2 && (axis[1] != 1 || (signs & 2U) != 0)) continue;
        Element &element = group.emplace_back();
        for (unsigned i = 0; i < 3; ++i) {
          element[i] = (signs >> i & 1U) != 0 ? Point{} - unit[axis[i]] : unit[axis[i]];
        }
      }
    } while (std::next_permutation(axis.begin(), axis.end()));
    return group;
  }

  // The wedge's row (y, z) runs from x = 0 to here.
  Index last_x(Index y, Index z) const { return dim_ == 3 ? y : z; }

  unsigned walls_through(Point j) const {
    return (j.x == 0 ? kZero : 0U) | (j.x == last_x(j.y, j.z) ? kLowDiagonal : 0U) |
           (dim_ == 3 && j.y == j.z ? kHighDiagonal : 0U);
  }

  // The walls that have j on their outer side.
  unsigned walls_hiding(Point j) const {
    return (j.x < 0 ? kZero : 0U) | (j.x > last_x(j.y, j.z) ? kLowDiagonal : 0U) |
           (dim_ == 3 && j.y > j.z ? kHighDiagonal : 0U);
  }

  // The order of the group that these mirrors generate: how often the images repeat a point on
  // all of them.
  static double multiplicity(unsigned walls) {
    constexpr std::array<double, 8> kOrder{1, 2, 2, 8, 2, 4, 6, 48};
    return kOrder[walls];
  }

 private:
  int dim_;
};

}  // namespace wk

// Interpolation at one point of one axis, which neither rings nor makes a negative f.
#pragma once

#include <array>
#include <cstddef>

struct Stencil {
  static constexpr size_t kMost = 8;
  static constexpr size_t kLeastWide = 7;  // so many nodes have a sixth difference
  using Numbers = std::array<double, kMost>;

  // Call it once the nodes are set.
  void weigh();
  // From the values at the nodes. On a logarithmic axis, power laws are exact.
  double apply(const Numbers &y, bool logarithmic) const;

  size_t count = 0, below = 0;  // x lies between the nodes `below` and `below` + 1
  double x = 0;
  Numbers node = {};
  std::array<size_t, kMost> offset = {};  // of each node's value
  Numbers weight = {}, cubic_weight = {};
};

// The symmetric box ‖j‖∞ <= reach, which holds every leg of every triad.
#pragma once

#include <vector>

#include "schemes/uniform/grid.hpp"
#include "schemes/uniform/lanes/kernels.hpp"
#include "support/error.hpp"

namespace wk {

// Node numbers are 32 bits wide. Box refuses a size that would not fit.

class Box {
 public:
  Box(const Grid &grid, Index reach)
      : reach_(reach), y_reach_(grid.along_y(reach)), depth_(grid.depth(side())) {
    if (grid.volume(side()) > INT32_MAX || side() > INT16_MAX) {
      fail(WK_ERR_VALUE, "points = ", grid.points(),
           " is more than the triad tables can index; lower points");
    }
  }

  Index reach() const { return reach_; }
  Index side() const { return 2 * reach_ + 1; }
  Index rows() const { return side() * depth_; }
  Index size() const { return side() * rows(); }
  Index centre() const { return size() / 2; }

  // Linear in j. Add centre() for an array index.
  Index number(Point j) const { return j.x + side() * (j.y + depth_ * j.z); }
  Index row(Index y, Index z) const { return y + y_reach_ + depth_ * (z + reach_); }
  Point row_start(Index row) const {
    return {-reach_, row % depth_ - y_reach_, row / depth_ - reach_};
  }

  // Calls visit(array index, j) for each node.
  template <class Visit>
  void for_each(const Visit &visit) const {
    for (Index row = 0, at = 0; row < rows(); ++row) {
      for (Point j = row_start(row); j.x <= reach_; ++j.x) visit(at++, j);
    }
  }

 private:
  Index reach_, y_reach_, depth_;
};

// The nodes that a table refers to. Only these are packed.
class Footprint {
 public:
  explicit Footprint(const Box &box) : box_(box), used_(box.size(), 0) {}

  const Box &box() const { return box_; }

  void add(Index node, Index length = 1) {
    std::fill_n(used_.begin() + (node + box_.centre()), length, 1);
  }

  // One span per row, from its first used node to its last.
  std::vector<Span> spans() const {
    std::vector<Span> result;
    for (Index row = 0; row < box_.rows(); ++row) {
      const char *used = used_.data() + row * box_.side();
      Index first = 0;
      Index end = box_.side();
      while (first < end && used[first] == 0) ++first;
      while (first < end && used[end - 1] == 0) --end;
      if (first == end) continue;
      const Point j = box_.row_start(row) + Point{first, 0, 0};
      result.push_back(
          {narrow(box_.number(j)), narrow(end - first), narrow(j.x), narrow(j.y), narrow(j.z)});
    }
    return result;
  }

 private:
  Box box_;
  std::vector<char> used_;
};

}  // namespace wk

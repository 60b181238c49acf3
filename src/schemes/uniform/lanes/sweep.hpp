// Runs a table of triad classes over all symmetry images of f, on all threads.
//
// The table is a list of tiles. A pass takes one vector's worth of images through every tile, and
// the passes, laid end to end, are cut into parts of equal cost. Each part packs its own nodes and
// keeps its own sums, so parts share nothing that is written.
#pragma once

#include <functional>

#include "schemes/uniform/lanes/box.hpp"
#include "schemes/uniform/problem.hpp"

namespace wk {

class LaneSweep {
 public:
  // Runs tiles first ... last - 1 on the nodes of one pass.
  using TileKernel = std::function<void(Index first, Index last, double *nodes)>;

  static double estimate_bytes(const Problem &problem, Index reach, int fields);

  // Costs are in nanoseconds per pass, roughly.
  LaneSweep(const Grid &grid, const LaneKernels &kernels, const Team &team,
            const Footprint &footprint, int fields, const std::vector<double> &tile_costs);

  // Calls fill(grid index, box index, count) for stretches of nodes, for it to set the fields,
  // which start as zeros. The row (y, z) is filled for |x| <= reach(y, z), wrapping the grid.
  template <class Reach, class Fill>
  void load(Index grain, const Reach &reach, const Fill &fill) {
    team_.split(box_.rows(), grain / box_.side(), [&](Index row, int) {
      Point j = box_.row_start(row);
      const Index last = reach(j.y, j.z);
      for (j.x = -last; j.x <= last;) {
        const Index index = grid_.index(j);
        const Index count = std::min(last + 1 - j.x, grid_.points() - index % grid_.points());
        fill(index, box_.centre() + box_.number(j), count);
        j.x += count;
      }
    });
  }
  double *field(int i) { return fields_[i].data(); }

  void run(const TileKernel &kernel);

  // Clears the sums of the last run wherever keep(j) is false.
  template <class Keep>
  void keep_sums(const Keep &keep) {
    box_.for_each([&](Index at, Point j) {
      if (keep(j)) return;
      for (Part &part : parts_) part.sums[at] = 0;
    });
  }

  // Sets `result` to the sums of the last run, wrapped onto the grid.
  void fold(double *result) const;

  Index bytes() const;

 private:
  struct Stretch {
    Index pass, first, last;
  };
  struct Part {
    std::vector<Stretch> stretches;
    Field nodes, sums;
  };

  void cut(const std::vector<double> &tile_costs);
  void prefetch(const Field &array, Index row) const;

  Grid grid_;
  Team team_;
  Box box_;
  const LaneKernels &kernels_;
  std::vector<Span> spans_;
  std::vector<Index> row_reach_;  // sums beyond it stay 0, and need not cross between cores
  std::vector<LaneStrides> passes_;
  std::vector<Field> fields_;
  std::vector<Part> parts_;
  Index origin_ = 0;  // where node 0 starts in Part::nodes
};

}  // namespace wk

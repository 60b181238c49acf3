// Runs a table of triad classes over all symmetry images of f, on all threads.
//
// The table is a list of tiles. A pass takes one vector's worth of images through every tile, and
// the passes, laid end to end, are cut into parts of equal cost. Each part packs its own nodes and
// keeps its own sums, so parts share nothing that is written.
#pragma once

#include <functional>

#include "collision/collision.hpp"
#include "collision/lanes/box.hpp"

namespace wk {

class LaneSweep {
 public:
  // Runs tiles first ... last - 1 on the nodes of one pass.
  using TileKernel = std::function<void(Index first, Index last, double *nodes)>;

  static double estimate_bytes(const Problem &problem, Index reach, int fields);

  // Costs are in nanoseconds per pass, roughly.
  LaneSweep(const Problem &problem, const Footprint &footprint, int fields,
            const std::vector<double> &tile_costs);

  // Calls fill(j, grid index of j wrapped, box index) for the nodes with ‖j‖∞ <= reach, for it to
  // set field(i)[box index]. Fields start as zeros.
  template <class Fill>
  void load(Index reach, const Fill &fill) {
    const Box part(grid_, reach);
    team_.split(part.rows(), Team::kElementGrain / part.side(), [&](Index row, int) {
      Point j = part.row_start(row);
      const Index row_index = grid_.index({-grid_.half(), j.y, j.z});
      Index x = modulo(j.x + grid_.half(), grid_.points());
      for (Index at = box_.centre() + box_.number(j); j.x <= reach; ++j.x, ++at) {
        fill(j, row_index + x, at);
        if (++x == grid_.points()) x = 0;
      }
    });
  }
  double *field(int i) { return fields_[i].data(); }

  void run(const TileKernel &kernel);

  // Clears the sums of the last run wherever keep(j) is false.
  template <class Keep>
  void keep_sums(const Keep &keep) {
    for (Index row = 0, at = 0; row < box_.rows(); ++row) {
      for (Point j = box_.row_start(row); j.x <= box_.reach(); ++j.x, ++at) {
        if (keep(j)) continue;
        for (Part &part : parts_) part.sums[at] = 0;
      }
    }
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

  Grid grid_;
  Team team_;
  Box box_;
  const LaneKernels &kernels_;
  std::vector<Span> spans_;
  std::vector<LaneStrides> passes_;
  std::vector<Field> fields_;
  std::vector<Part> parts_;
  Index origin_ = 0;  // where node 0 starts in Part::nodes
};

}  // namespace wk

// Finds the grid edges on which D(j) = ω(j1) - ω(j) - ω(j1 - j) changes sign.
//
// There is one entry per class of crossings: j1 lies in the symmetry wedge, and the edge carries
// the shorter of legs 2 and 3. A tile pairs a cube of j1 with a cube of edges, and groups its
// entries by edge, so that consecutive runs meet nearly the same j1 and j3.
#pragma once

#include "model/medium.hpp"
#include "schemes/uniform/lanes/box.hpp"
#include "schemes/uniform/symmetry.hpp"

namespace wk {

struct CrossingTile {
  std::vector<EdgeRun> runs;
  std::vector<std::int32_t> node1;
  std::vector<Crossing> crossings;
  Index ordered_count = 0;   // of the crossings that the entries stand for
  bool transversal = false;  // whether D is nonzero at both ends of one of them
};

class CrossingFinder {
 public:
  CrossingFinder(const Grid &grid, const Medium &medium);

  // Active nodes have 0 < ‖j‖ <= N - 1.
  static bool active(const Grid &grid, Point j) {
    return j.norm2() > 0 && j.norm2() <= (grid.half() - 1) * (grid.half() - 1);
  }

  const Box &box() const { return box_; }

  // A cube of j1 and a smaller one of edges, each by its first node.
  struct Block {
    Point legs1, edges;
  };
  std::vector<Block> blocks() const;

  // With a stride, only that fraction of the rows of j1 is searched, spread evenly over the edges.
  CrossingTile find(Block block, Index stride = 1) const;

 private:
  struct Hit {
    Index node1;
    Crossing crossing;
  };

  bool may_resonate(Point a) const;
  double mismatch(Point j1, Point j2) const;
  void scan(Point legs1, Point a, Index stride, std::array<std::vector<Hit>, 3> &hits,
            CrossingTile &tile) const;
  void try_edge(Point j1, Point a, Point step, std::vector<Hit> &hits, CrossingTile &tile) const;
  double weight(Point j1, Point a, Point step, double r) const;

  template <class Visit>
  void for_each_node(Point block, const Visit &visit) const;

  Grid grid_;
  const Medium &medium_;
  Symmetry symmetry_;
  Box box_;
  Index last_norm2_;
  std::vector<Leg> legs_;      // by ‖j‖², with the first active one standing in for j = 0
  std::vector<double> omega_;  // the same, alone for the scan
  std::vector<double> least_above_;  // the least ω at this ‖j‖² or beyond
  double largest_omega_ = 0;
  double largest_jump_ = 0;  // bounds the change of D when j1 or j moves by one node
};

}  // namespace wk

// The inner loops, compiled once per instruction set, and the tables they read.
//
// Weights are unchanged by the symmetries g of the square or cube, so lane g of node j holds
// f(g·j) and one broadcast weight serves a whole vector. A node is its input fields, one vector
// each, then one vector of sums. Nodes are numbered linearly in j, with j = 0 at number 0, so the
// number of j2 + j3 is the sum of the two numbers.
#pragma once

#include <cstddef>
#include <cstdint>

namespace wk {

constexpr int kMostLanes = 8;
constexpr int kWidestRun = 3;

// Nodes that are consecutive along x.
struct Span {
  std::int32_t node, length, x, y, z;
};

// Where each lane finds g·j in a scalar array: at x stride[0] + y stride[1] + z stride[2].
struct LaneStrides {
  std::ptrdiff_t lane[kMostLanes][3];
};

// `width` consecutive j2 against `length` consecutive j3. Its weights run with j2 fastest.
struct PairRun {
  std::int32_t node2, node3;
  std::int16_t length, width;
};

// The grid edge from a to b, and the number of j1 whose resonance manifold crosses it.
struct EdgeRun {
  std::int32_t node_a, node_b, count;
};

struct Crossing {
  double r, weight;
};

template <class Item>
struct Range {
  const Item *begin, *end;
};

struct LaneKernels {
  enum Output { kCollision, kLinewidth };

  // Fields: f, and if there are two, 1 or 0 for whether the node may be leg 2 or 3.
  using Pairs = void (*)(Range<PairRun> runs, const double *weights, double c, double *nodes);
  // Fields: 1/f, and if there are two (C = 1), log2(1 + 1/f).
  using Crossings = void (*)(Range<EdgeRun> runs, const std::int32_t *node1,
                             const Crossing *crossings, double *nodes);
  // Fills the fields from scalar arrays, and clears the sums.
  using Pack = void (*)(Range<Span> spans, const LaneStrides &strides, const double *const *fields,
                        double *nodes);
  // Adds the sums to a scalar array.
  using Unpack = void (*)(Range<Span> spans, const LaneStrides &strides, const double *nodes,
                          double *sums);

  int lanes;
  // Indexed by the number of fields less one, then by Output.
  Pack pack[2];
  Unpack unpack[2];
  Pairs pairs[2][2];
  Crossings crossings[2][2];
};

extern const LaneKernels kBaselineKernels, kAvx2Kernels, kAvx512Kernels;

}  // namespace wk

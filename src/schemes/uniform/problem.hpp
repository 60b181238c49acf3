// What both schemes on the uniform grid start from.
#pragma once

#include "schemes/scheme.hpp"
#include "schemes/uniform/grid.hpp"
#include "schemes/uniform/one_term.hpp"

namespace wk {

struct LaneKernels;

struct Problem : Context {
  explicit Problem(const Context &context);

  // What the solver needs besides the scheme's parts.
  double other_bytes() const { return solver_bytes(grid.volume(grid.points() + 2), grid.points()); }
  // As in "with points = 64 in 2D".
  std::string size_text() const;

  Grid grid;
  Simd simd;
  const LaneKernels *kernels;
};

// Entropy counts the nodes that pass the first test. Those that pass the second are idle.
std::unique_ptr<Nodes> make_uniform_nodes(const Problem &problem,
                                          std::function<bool(Point)> has_entropy,
                                          const std::function<bool(Point)> &idle);

}  // namespace wk

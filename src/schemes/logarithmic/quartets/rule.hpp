// The quadrature of the quartets on the radial grid in 3D: three legs on nodes, and the fourth
// where the resonance puts it.
#pragma once

#include <array>
#include <optional>

#include "model/medium.hpp"
#include "schemes/logarithmic/log_grid.hpp"

namespace wk {

// Two nodes beyond each end continue the polynomial through the last six. A stencil that is centred
// on its cell is then the same as one that is shifted to stay on the grid.
struct GhostNode {
  static constexpr int kWidth = 6;

  Index node, first;
  // For the six nodes from `first` on: their weights in its f, and their shares of what it gains.
  std::array<double, kWidth> read, give;
};

class QuartetRule {
 public:
  // Fails unless ω increases. It refers to its arguments for as long as it lives.
  QuartetRule(const LogAxis &axis, const Medium &medium, const Field &omega, int order);

  Index size() const { return axis_.size(); }
  const std::vector<GhostNode> &ghosts() const { return ghosts_; }

  // Whether leg a lies below this node.
  bool below(Index node, Index b, Index c, Index d) const {
    return omega_[c] - omega_[d] < omega_[node] - omega_[b];
  }
  // In the order of QuartetNumber. The weight lacks the half of an end node's width.
  std::array<double, 3> numbers(Index cell, Index b, Index c, Index d) const;

  // Fails if K4 lacks a symmetry on a sample of the quartets.
  void check_symmetry() const;
  // If the quartets repeat along the grid, the power of k with which their weights grow.
  std::optional<double> weight_power() const;

 private:
  // Enough for round-off in a cell of a smooth dispersion.
  static constexpr int kSamples = 8;
  using Series = std::array<double, kSamples>;

  // As functions of v, which is linear in ln ω and runs from 0 to 1: t/v, and d(ln k)/d(ln ω).
  struct Cell {
    double log_ratio;  // of the nodes' ω
    Series place, stretch;
    std::array<double, 5> omega_by_powers;  // its interpolant, over its step
  };

  struct Fourth {
    double u, t, v;  // its place in the cell by ω, by ln k and by ln ω
    double k, above_b;
  };

  Cell survey(Index cell) const;
  void add_ghosts();
  Fourth fourth(Index cell, Index b, Index c, Index d) const;
  Index cell_of(Index b, Index c, Index d) const;
  // Calls visit(k of a, d, b and c, then the nodes b, c and d) for about `wanted` quartets, and at
  // least a few of each shape, until it returns false. Returns whether it never did.
  template <class Visit>
  bool sample(double wanted, const Visit &visit) const;
  std::optional<double> kernel_power() const;

  const LogAxis &axis_;
  const Medium &medium_;
  const Field &omega_;
  int order_;
  std::optional<double> omega_power_;
  std::vector<Cell> cells_;
  std::vector<GhostNode> ghosts_;
};

}  // namespace wk

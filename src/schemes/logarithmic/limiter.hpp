// Beside a peak the stencil charges a loss to a node that has nothing. This hands the part X of
// that loss D to other nodes, which keeps the energy exact and e above about -ε.
//
// ε is a share of E / volume, but at most a share of ω max f: a node with little volume can hold a
// large f, and if that is negative, it turns the diffusion of shorter waves backwards.
//
// At second order the neighbours take it. With held = max(e + ε, 0) + ε/1000, and m its mean over
// them, X = D z², where z = 1 - (e + ε) / (0.3 m) is positive and D is negative.
//
// At sixth order the neighbours may be just as empty, and handing it round would stall the steps.
// So all nodes take it, by the energy that they hold. X = 2 D z² / (1 + z²), where z = -e/ε is
// positive and D is negative. That leaves Q alone for any f ≥ 0.
#pragma once

#include "model/model.hpp"
#include "schemes/logarithmic/log_grid.hpp"
#include "support/team.hpp"

namespace wk {

// How e changes: everywhere, or at one node by 1.
struct Change {
  double operator[](Index i) const { return values != nullptr ? values[i] : i == node ? 1 : 0; }

  const double *values;
  Index node;
  double energy;  // Σ volume times the change
};

class Limiter {
 public:
  // The two shares in ε.
  static Floor floor_of(const LogGrid &grid);

  Limiter(const LogGrid &grid, const Field &volume, const Field &omega, const Team &team);

  // Changes D, the energy that each node gains per unit time.
  void apply(const double *e, double energy, double *gain);

  // Σ |X| in the latest apply(), with the losses that empty nodes are about to hand on.
  double moved() const { return moved_ + pending_; }

  // The tangent of the latest apply(), for the nodes from `first` to `end`.
  void tangent(const Change &change, double *gain, Index first, Index end) const {
    pooled_ ? pool_tangent(change, gain, first, end) : neighbours_tangent(change, gain, first, end);
  }

  Index bytes() const { return bytes_of(per_volume_, epsilon_, held_, stacks_, room_, active_); }

 private:
  struct Active {
    Index node;
    double gain, z, around;  // D, z, and Σ held over the neighbours
    int neighbours;
  };

  template <class Visit>
  void for_neighbours(Index node, const Visit &visit) const;

  std::vector<Active>::const_iterator active_from(Index node) const;
  double epsilon_change(const Change &change, Index node) const;
  const double *room_in_row(Index row, const double *e);
  void hand_to_neighbours(const double *e, double *gain);
  void hand_to_all(const double *e, double *gain);
  void neighbours_tangent(const Change &change, double *gain, Index first, Index end) const;
  void pool_tangent(const Change &change, double *gain, Index first, Index end) const;

  Team team_;
  Floor depth_;
  bool pooled_;
  Index columns_, rows_;
  bool periodic_;
  const double *omega_;
  Field per_volume_, epsilon_, held_;
  Field stacks_, room_;  // for room_in_row()
  double floor_ = 0;     // ε · volume, where max f does not cap it
  double moved_ = 0, pending_ = 0;
  double pool_ = 0;             // Σ held, at sixth order
  Index peak_ = 0;              // the node of max f
  std::vector<Active> active_;  // in the nodes' order
};

}  // namespace wk

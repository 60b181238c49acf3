// Beside a peak the hats charge a loss to a node that has nothing. This hands that loss to the
// node's neighbours, which keeps the energy exact and e above about -ε.
//
// ε is 10⁻⁷ E / volume, but at most 10⁻⁸ ω max f: a node with little volume can hold a large f, and
// if that is negative, it turns the diffusion of shorter waves backwards. With held = max(e + ε, 0)
// + ε/1000, and m its mean over the neighbours, the loss handed on is X = D z², where z = 1 - (e +
// ε) / (0.3 m) is positive and D is negative.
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
  static constexpr Floor kFloor{1e-7, 1e-8};

  Limiter(const LogGrid &grid, const Field &volume, const Field &omega, const Team &team);

  // Changes D, the energy that each node gains per unit time.
  void apply(const double *e, double energy, double *gain);

  // Σ |X| in the latest apply().
  double moved() const;

  // The tangent of the latest apply(), for the nodes from `first` to `end`.
  void tangent(const Change &change, double *gain, Index first, Index end) const;

  Index bytes() const { return bytes_of(per_volume_, epsilon_, held_, active_); }

 private:
  struct Active {
    Index node;
    double gain, z, around;  // D, z, and Σ held over the neighbours
    int neighbours;
  };

  template <class Visit>
  void for_neighbours(Index node, const Visit &visit) const;

  Team team_;
  Index columns_, rows_;
  bool periodic_;
  const double *omega_;
  Field per_volume_, epsilon_, held_;
  double floor_ = 0;            // 10⁻⁷ E
  Index peak_ = 0;              // the node of max f
  std::vector<Active> active_;  // in the nodes' order
};

}  // namespace wk

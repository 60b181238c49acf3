// Beside a peak the hats charge a loss to a node that has nothing. This hands that loss to the
// node's neighbours, which keeps the energy exact and e above about -ε.
//
// With ε = 10⁻⁷ E / volume, held = max(e + ε, 0) + ε/1000, and m its mean over the neighbours, the
// loss handed on is X = D z², where z = 1 - (e + ε) / (0.3 m) is positive and D is negative.
#pragma once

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
  static constexpr double kFloor = 1e-7;

  Limiter(const LogGrid &grid, const Field &volume, const Team &team);

  // Changes D, the energy that each node gains per unit time.
  void apply(const double *e, double energy, double *gain);

  // Σ |X| in the latest apply().
  double moved() const;

  // The tangent of the latest apply(), for the nodes from `first` to `end`.
  void tangent(const Change &change, double *gain, Index first, Index end) const;

  Index bytes() const { return bytes_of(per_volume_, held_, active_); }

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
  Field per_volume_, held_;
  double floor_ = 0;            // 10⁻⁷ E
  std::vector<Active> active_;  // in the nodes' order
};

}  // namespace wk

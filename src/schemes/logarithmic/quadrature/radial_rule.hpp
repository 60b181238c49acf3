// The resonant triads of an isotropic medium: leg 3 at each cell's centre, and for each of those
// about two anchors s = ln √(ω1 ω2) to a cell.
//
// In a medium with no scale they are the cell's Gauss points. In any other, legs 1 and 2 slip
// against the cells, and those points would sample the hats' kinks unevenly, with an error that
// falls only as √δ. There the anchors are the midpoints of the pieces over which both legs stay in
// one cell.
#pragma once

#include <optional>

#include "schemes/logarithmic/log_grid.hpp"
#include "support/team.hpp"

namespace wk {

struct RadialTriad {
  std::array<Leg, 3> legs;
  double gap;     // b + c - a, for the moduli a, b and c
  double weight;  // as the kernels define it
};

class RadialRule {
 public:
  // Fails unless ω increases along the axis.
  RadialRule(const LogAxis &axis, int dim, const Medium &medium, const Team &team);

  // The powers of k that ω and the weights follow, if the medium has no scale of its own here.
  struct Powers {
    double omega, weight;
  };
  const std::optional<Powers> &powers() const { return powers_; }

  // Triads are grouped by leg 3's cell and a second one: the anchor's, or with pieces that of
  // leg 2. This tells whether they fill the anchor's.
  bool fills(Index cell3, Index anchor) const;
  // The quadrature points in each pair of cells.
  int points() const { return 2 * per_cell_; }
  // Adds the triads at one of them.
  void add(Index cell3, Index cell, int point, std::vector<RadialTriad> &triads) const;

  // The second cell lies at least this many above that of leg 3.
  Index least_offset() const { return least_offset_; }
  // The share of the triangles that round-off in the host's ω leaves in doubt.
  double doubtful_share() const { return doubtful_share_; }

 private:
  // A stretch of anchors that have triangles. At a flat end they are collinear.
  struct Stretch {
    double low, high;
    bool flat_low, flat_high;
  };
  struct Third {
    Leg leg;
    double slope;
    std::vector<Stretch> stretches;
    int doubtful;
  };

  double modulus_of(double omega) const;
  double slope_at(double k) const;
  RadialTriad solve(const Leg &three, double s) const;
  double noise(const RadialTriad &triad) const;
  Third survey(Index cell3, Index part) const;
  bool any_flat_end() const;
  std::optional<Powers> measure_powers() const;
  Index cell_of(double omega) const;
  // One point, at the fraction `along` of a range of anchors, that stands for `share` of it.
  void add_between(const Third &third, double first, double last, double along, double share,
                   std::vector<RadialTriad> &triads) const;
  void add_at(const Third &third, double s, double ds, std::vector<RadialTriad> &triads) const;

  const LogAxis &axis_;
  int dim_;
  const Medium &medium_;
  std::vector<double> omega_, edges_;  // at the nodes: ω and ln ω
  int per_cell_ = 1;                   // the places of leg 3
  std::vector<Third> thirds_;
  std::optional<Powers> powers_;
  Index least_offset_ = 0;
  double doubtful_share_ = 0;
};

}  // namespace wk

// The resonant triads of an isotropic medium: leg 3 at each cell's centre, and for each of those a
// few anchors s = ln √(ω1 ω2) to a cell.
//
// In a medium with no scale they are the cell's Gauss points. In any other, legs 1 and 2 slip
// against the cells, and those points would sample the stencil's kinks unevenly, with an error that
// falls only as √δ. There the anchors are the Gauss points of the pieces over which both legs stay
// in one cell.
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
  RadialRule(const LogGrid &grid, const Medium &medium, const Team &team);

  // The powers of k that ω and the weights follow, if the medium has no scale of its own here.
  struct Powers {
    double omega, weight;
  };
  const std::optional<Powers> &powers() const { return powers_; }

  // Triads are grouped by leg 3's cell and a second one: the anchor's, or with pieces that of
  // leg 2. This tells whether they fill the anchor's.
  bool fills(Index cell3, Index anchor) const;
  // The quadrature points in each pair of cells.
  int points() const { return per_cell_ * per_third(); }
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

  int per_third() const { return powers_ ? gauss_ : 2 * gauss_; }
  double ordering_share(double omega2, double omega3) const;
  double modulus_of(double omega) const;
  double slope_at(double k) const;
  RadialTriad solve(const Leg &three, double s) const;
  double noise(const RadialTriad &triad) const;
  Third survey(Index cell3, Index part) const;
  bool any_flat_end() const;
  std::optional<Powers> measure_powers() const;
  // Whether K has degree κ on all triads. The host's may have a feature anywhere.
  bool obeys_in_every_cell(double alpha, double kappa) const;
  Index cell_of(double omega) const;
  // One of the Gauss points of a range of anchors.
  void add_between(const Third &third, double first, double last, int point,
                   std::vector<RadialTriad> &triads) const;
  void add_at(const Third &third, double s, double ds, std::vector<RadialTriad> &triads) const;

  const LogAxis &axis_;
  int dim_;
  bool sixth_;
  const Medium &medium_;
  std::vector<double> omega_, edges_;  // at the nodes: ω and ln ω
  int per_cell_ = 1;                   // the places of leg 3
  int gauss_ = 1;                      // the points in a cell, or in a piece
  double overlap_ = 1;                 // the width of χ's step in ln(ω2/ω3)
  std::vector<Third> thirds_;
  std::optional<Powers> powers_;
  Index least_offset_ = 0;
  double doubtful_share_ = 0;
};

}  // namespace wk

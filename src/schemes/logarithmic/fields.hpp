// What the sweeps interpolate, on the canvas.
//
// Linear e misses detailed balance for C = 1. So at order 2, in each cell, f = f_linear + s (f_Bose
// - f_linear), where f_Bose comes from a linear β = ln(1 + 1/f) / ω. The blend s is 1 while the
// cell's largest e is under 4 times its smallest, 0 beyond 40, and a smoothstep in the logarithm
// between.
#pragma once

#include "schemes/logarithmic/triads.hpp"
#include "support/team.hpp"

namespace wk {

class Fields {
 public:
  static constexpr int kMostPoints = 36;

  // One leg's e, and how it depends on the e at the points of its stencil.
  struct Sample {
    double e;
    int count;
    std::array<Index, kMostPoints> at;
    std::array<double, kMostPoints> hats, slopes;
  };

  Fields(const Canvas &canvas, bool quantum, const Team &team);

  void set(const double *e, const Field &omega);
  // Makes these the changes of `base`, for this change of e.
  void set_change(const Fields &base, const double *change);

  CanvasFields view() const { return {e_.data(), beta_.data(), blend_.data()}; }
  std::array<Index, 4> corners(Index cell) const {
    return {cell, cell + 1, cell + canvas_.pitch(), cell + canvas_.pitch() + 1};
  }

  Sample sample(const Triad &triad, int leg) const;

  Index bytes() const { return bytes_of(e_, beta_, beta_slope_, blend_); }

 private:
  struct Blend {
    double value;
    std::array<double, 4> slopes;
  };

  Blend blend_of(Index cell) const;
  void blend_in(Sample &sample, Index cell, double omega) const;
  template <class Body>
  void for_rows(Index rows, const Body &body) const;

  Canvas canvas_;
  bool blended_;
  Team team_;
  Field e_, beta_, beta_slope_, blend_;
};

}  // namespace wk

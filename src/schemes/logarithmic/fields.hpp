// What the sweeps interpolate, on the canvas: for a single f, or for a cell in each lane.
//
// Linear e misses detailed balance for C = 1. So at order 2, f = f_linear + s (f_Bose - f_linear)
// in each cell, where f_Bose comes from a linear β = ln(1 + 1/f) / ω. The blend s is 1 while the
// cell's largest e is under 4 times its smallest, 0 beyond 40, and a smoothstep in the logarithm
// between.
#pragma once

#include "schemes/logarithmic/triad_plan.hpp"
#include "support/team.hpp"

namespace wk {

class Fields {
 public:
  enum Kind { kValues, kWithSlopes };

  // It refers to the plan. Arrays of nodes are [node][lane].
  Fields(const TriadPlan &plan, Kind kind, int lanes, const Team &team);

  void set(const double *e);
  // Makes these the changes of a single f's `base`, for this change of e.
  void set_change(Fields &base, const double *change);

  // The sums are left for the caller to set.
  SweepView view();

  // The canvases that it holds at most.
  static constexpr int arrays(Kind kind) { return kind == kValues ? kBetaSlope : kArrays; }
  Index bytes() const { return bytes_of(numbers_); }

 private:
  enum Array {
    kE,
    kOmega,
    kBeta,
    kBlend,
    kCentre,
    kCentreOmega,
    kBetaSlope,
    kBlendSlopes,
    kArrays = kBlendSlopes + 4
  };

  double *array(int number) {
    return number < arrays_ ? numbers_.data() + number * stride_ + kSlack * lanes_ : nullptr;
  }
  void place(const double *values, Index y);
  template <class Body>
  void for_rows(Index rows, const Body &body) const;

  const TriadPlan &plan_;
  Index lanes_;
  Team team_;
  int arrays_;
  Index stride_;
  Field numbers_;
};

}  // namespace wk

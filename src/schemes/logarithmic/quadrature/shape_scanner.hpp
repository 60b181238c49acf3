// The resonant shapes at one anchor of a grid with two log axes.
//
// On each axis the legs' moduli are L >= M >= S, with X = √(LM) at the anchor, q = exp(-τ) = S/M
// and L = M + S cos φ. A lattice is laid in (τ, τ₂, φ), and Δ's roots are found along each of its
// lines.
//
// Sorting the legs leaves kinks, which hold that rule to second order, so the sixth has smooth
// charts. Its anchor is X = √(Σ k⁴ / Σ k²). In the horizontal plane it takes the elliptic
// coordinates L + M = S cosh τ and L - M = S cos φ about each leg S in turn, and the three charts
// overlap.
#pragma once

#include "schemes/logarithmic/log_grid.hpp"

namespace wk {

struct Resonance {
  std::array<double, 3> first, second;  // the legs' moduli along the two axes
  std::array<Vector, 3> k;
  std::array<double, 3> omega;  // leg 3 has the least
  double measure;               // w / K
  // How squarely each direction's lines cross the manifold: |G| along it over the largest. It is
  // divided by the chart's share, since the fringe of a chart matters little.
  std::array<double, 3> steepness;
};

struct Lattice {
  double sigma;     // the step in τ, in cells
  int angle_steps;  // of φ, on the axisymmetric grid
  double probe;     // the step in τ at which a line is searched for roots
  int only = -1;    // the one direction of its lines, if they cross every part of the manifold
};

class ShapeScanner {
 public:
  ShapeScanner(const LogGrid &grid, const Medium &medium, Lattice lattice);

  // Those whose small legs lie on the grid. The result is valid until the next call.
  const std::vector<Resonance> &scan(double anchor_x, double anchor_y);

 private:
  using Shape = std::array<double, 3>;  // q, q₂ and cos φ
  using Moduli = std::array<double, 3>;
  // Which of L, M and S each leg takes on each axis.
  struct Assignment {
    std::array<int, 3> x, y;
  };

  Moduli moduli(int axis, const Shape &shape) const;
  double chart_share(const Moduli &x) const;
  double omega(double first, double second) const;
  double mismatch(const Assignment &legs, const Shape &shape) const;
  void scan_line(int direction, Shape shape);
  void search(const Assignment &legs, int direction, Shape shape, const double *values);
  void record(const Assignment &legs, int direction, const Shape &shape);

  const LogGrid &grid_;
  const Medium &medium_;
  Lattice lattice_;
  int directions_;
  bool smooth_, elliptic_;
  std::array<double, 3> steps_;
  std::vector<Assignment> assignments_;
  std::array<double, 2> anchor_{};
  std::array<std::vector<double>, 3> lines_, probes_;  // the values of each coordinate
  std::vector<double> values_;
  std::vector<Resonance> found_;
};

}  // namespace wk

// The error that an adaptive step may make at each node.
#pragma once

#include "model/model.hpp"

namespace wk {

class Tolerance {
 public:
  // It refers to the model for as long as it lives.
  Tolerance(double relative, double absolute, const Model &model);

  // Call it before each step. Where negative damping makes a node grow, it does the same to an
  // error however small, so that node gets no absolute tolerance.
  void find_growth(const double *damping, const double *f, const double *slope);

  // At each node, the f that matters as much as the fullest node of a or b, times `share`.
  void share_of_fullest(double share, const double *a, const double *b, double *result) const;
  // The absolute tolerance of a step from f, measured on the larger of a and b.
  void absolute(const double *f, const double *a, const double *b, double *result) const;
  // Adds the relative one. The sum is never 0.
  void add_relative(const double *a, const double *b, double *result) const;
  void whole(const double *f, const double *a, const double *b, double *result) const {
    absolute(f, a, b, result);
    add_relative(a, b, result);
  }
  // For the linear systems of a step.
  void row_scales(const double *f, const double *next, double *result) const;

  // Σ volume ω term(i), on a grid where nodes matter by their energy.
  template <class Summand>
  double energy_of(const Summand &term) const {
    double sum = 0;
    for (Index i = 0, size = nodes.size(); i < size; ++i) sum += unit_energy[i] * term(i);
    return sum;
  }
  double size_of(const Field &f) const {
    return energy_of([&](Index i) { return std::abs(f[i]); });
  }

  Index bytes() const { return bytes_of(unit_energy, per_energy_); }

  double rtol, atol;
  const Nodes &nodes;
  ErrorControl control;
  Field unit_energy;  // volume ω

 private:
  Field per_energy_;
  std::vector<Index> growing_;
};

}  // namespace wk

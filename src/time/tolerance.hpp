// The error that an adaptive step may make at each node.
#pragma once

#include "model/model.hpp"

namespace wk {

class Tolerance {
 public:
  // It refers to the model for as long as it lives.
  Tolerance(double relative, double absolute, const Model &model);

  // Each node's absolute tolerance for a step from f to `next`, as this share of the fullest.
  void absolute(double share, const double *f, const double *next, double *result) const;
  // The same, with the relative one added. It is never 0.
  void whole(double share, const double *f, const double *next, double *result) const;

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
};

}  // namespace wk

// What the paper's two algorithms share: the dense tensor W(j2, j3) and its transforms.
//
// Indices here are in FFT order, j modulo 2N, so that a plain DFT gives the paper's coefficients.
#pragma once

#include "schemes/spectral/routes.hpp"
#include "support/fft.hpp"

namespace wk {

class PairTensor {
 public:
  explicit PairTensor(const SpectralProblem &problem);

  // A copy shares the weights.
  void set_team(const Team &team) { team_ = team; }

  Index size() const { return grid_.size(); }

  // The FFT index of i - k.
  Index difference(Index i, Index k) const {
    return order_[grid_.index(lattice_[i] - lattice_[k])];
  }

  // Fills tensor(j2, j3) with h^d W · term(f1, f2, f3), and applies the DFT of rank 2d.
  // f1 is 0 where the mask drops it.
  template <class Term>
  void transform(const double *f, const Term &term, Complex *tensor) const {
    team_.split(size(), 1, [&](Index i2, int) {
      Complex *row = tensor + i2 * size();
      for_each_partner(f, i2, [&](Index i3, double w, double f1, double f2, double f3) {
        row[i3] = w * term(f1, f2, f3);
      });
      over_j3_(row);
    });
    team_.split(size() / kColumns, 1, [&](Index i, int) { over_j2_(tensor + i * kColumns); });
  }

  // a(n) of f, and the values whose coefficients are a(n). The second overwrites a.
  void to_coefficients(const double *f, Complex *a) const;
  void to_values(Complex *a, double *f) const;

  void linewidth(const double *f, double c, double *rate) const;
  Collision::Usage usage(Index table_bytes, Index work_bytes) const;

 private:
  static constexpr Index kColumns = 4;

  template <class Visit>
  void for_each_partner(const double *f, Index i2, const Visit &visit) const {
    const double f2 = f[order_[i2]];
    for (Index i3 = 0; i3 < size(); ++i3) {
      const double w = (*weights_)[i2 * size() + i3];
      const Point j1 = lattice_[i2] + lattice_[i3];
      const double f1 = w != 0 && mask_.contains(j1) ? f[grid_.index(j1)] : 0;
      visit(i3, w, f1, f2, f[order_[i3]]);
    }
  }

  Grid grid_;
  Mask mask_;
  Team team_;
  std::vector<Point> lattice_;
  std::vector<Index> order_;  // FFT index to grid index, and the reverse
  std::shared_ptr<Field> weights_;
  FftPlan over_j3_, over_j2_, backward_;
};

}  // namespace wk

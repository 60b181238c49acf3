// Between values f(j) and coefficients a(n), threaded over slabs of constant z and over columns.
#pragma once

#include "model/grid.hpp"
#include "support/fft.hpp"
#include "support/team.hpp"

namespace wk {

class Fourier {
 public:
  Fourier(const Grid &grid, const Team &team);

  // f is aligned like a Field. Coefficients are (re, im) pairs in grid order.
  void to_coefficients(const double *f, double *coefficients) const;
  void to_values(const double *coefficients, double *f) const;

  // A half spectrum holds the modes with n.x >= 0, and some padding.
  Index half_size() const { return pitch_ * grid_.points(); }

  // Calls visit(index in the half spectrum, n).
  template <class Visit>
  void for_each_mode(const Visit &visit) const {
    const Index points = grid_.points();
    const auto signed_mode = [&](Index i) { return i < grid_.half() ? i : i - points; };
    for (Index z = 0; z < points; ++z) {
      for (Index y = 0; y < grid_.depth(points); ++y) {
        for (Index x = 0; x < row_; ++x) {
          visit(x + row_ * y + pitch_ * z, Point{signed_mode(x), signed_mode(y), signed_mode(z)});
        }
      }
    }
  }

  // Multiplies each mode of f by gain · size. `spectrum` is work space of half_size(), which
  // starts as zeros.
  void multiply(double *f, const double *gain, Complex *spectrum) const;

 private:
  static constexpr Index kBundle = 4;  // columns per transform: one cache line

  void slabs_forward(const double *f, Complex *spectrum) const;
  void slabs_backward(Complex *spectrum, double *f) const;
  template <class Body>
  void for_each_bundle(const Body &body) const;

  Grid grid_;
  Team team_;
  Index row_, pitch_, slab_;
  FftPlan slab_forward_, slab_backward_, column_forward_, column_backward_;
};

}  // namespace wk

// The sums that collisions keep, and the correction that makes a gain keep them.
#pragma once

#include <array>

#include "model/collision.hpp"
#include "model/nodes.hpp"

namespace wk {

// Σ volume · density · f.
struct Invariant {
  static Invariant energy(const Nodes &nodes);
  static Invariant action(const Nodes &nodes);
  // Of k along an axis. Where nodes stand for their mirror images too, that is its modulus.
  static Invariant momentum(const Nodes &nodes, int axis);

  bool holds(const Strengths &strengths) const {
    return broken_by < 0 || strengths[broken_by] == 0;
  }

  std::string name;
  std::function<double(Index node)> density;
  int broken_by = -1;                        // a term that does not keep it
  std::function<double(Index node)> size{};  // of the vector, if the density is a component
};

// Takes the defects of the energy and of one or two more invariants out of D, the energy that each
// node gains. Hats, a limiter and an inexact linear solve all leave some.
//
// With u = density/ω, an invariant changes by Σ u D. The correction is w (μ + λ·(u - ū)), and λ and
// μ make all the invariants exact. w = volume · max(e, 0) / |u|^p leaves empty nodes alone. For a
// momentum in the plane p = 2 makes the correction a slight drift. Otherwise u is positive and
// spans decades, and p = 1 keeps the correction from falling on the long waves, which scatter the
// others.
class Projection {
 public:
  // `others` are the invariants besides the energy.
  Projection(const Nodes &nodes, const std::vector<Invariant> &others, const Team &team);

  // Subtracts the correction that `gain` needs from `target`, which may be the same array.
  void apply(const double *e, const double *gain, double *target);

  struct Survey {
    double moving;  // Σ |D|
    bool kept;  // whether the first of the other invariants is the only one, and holds to round-off
  };
  Survey survey(const double *gain) const;

  // The tangent of the latest apply(), for a change of e.
  template <class Change>
  void tangent(const Change &change, double *gain) const {
    if (!std::isnormal(total_)) return;
    for (Index i = 0; i < size_; ++i) {
      const double weight_change = weight_[i] > 0 ? capacity_[i] * change[i] : 0;
      gain[i] -=
          weight_change * (lambda_[0] * (x_[i] - mean_[0]) + lambda_[1] * (y_[i] - mean_[1]));
    }
    project(gain);
  }

  Index bytes() const { return bytes_of(x_, y_, capacity_, weight_); }

 private:
  using Pair = std::array<double, 2>;

  template <bool kTwo>
  void fit(const double *e, const double *gain, double *target);
  // For the gain's sums of 1 and of u - ū. Returns λ.
  Pair subtract(double energy, Pair defect, double *target) const;
  void project(double *gain) const;

  Team team_;
  Index size_;
  bool two_;
  Field x_, y_;              // u
  Field capacity_, weight_;  // w over e, and w
  double total_ = 0;         // Σ w
  Pair mean_{}, lambda_{};
  std::array<double, 3> inverse_{};  // of the covariance of u: xx, xy, yy
};

}  // namespace wk

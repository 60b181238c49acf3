// The spectral scheme's dealiasing: which pairs count, and which keep their f1 terms.
#pragma once

#include "schemes/uniform/grid.hpp"

namespace wk {

class Mask {
 public:
  enum Kind { kPreBall, kPreBox, kPost, kNone };

  Mask(Kind kind, double fraction, const Grid &grid)
      : kind_(kind),
        half_(grid.half()),
        cutoff_(static_cast<Index>(std::floor(fraction * static_cast<double>(half_) + 1e-9))) {}

  Kind kind() const { return kind_; }
  bool acts_on_pairs() const { return kind_ == kPreBall || kind_ == kPreBox; }

  // Whether f1 terms are kept at j1 = j. Every leg 2 or 3 that counts passes this test too.
  bool contains(Point j) const {
    if (kind_ == kPreBall) return j.norm2() <= cutoff_ * cutoff_;
    return kind_ != kPreBox || j.max_norm() <= cutoff_;
  }

  // The largest x with contains({x, y, z}) that a leg can have, or -1.
  Index last_x(Index y, Index z) const {
    if (!contains({0, y, z})) return -1;
    if (kind_ == kPreBall) return last_x_in_ball(cutoff_ * cutoff_, y, z);
    return kind_ == kPreBox ? cutoff_ : sum_reach();
  }

  bool counts(Point j2, Point j3) const {
    if (kind_ == kPreBall) return j2.norm2() + j3.norm2() <= cutoff_ * cutoff_;
    return contains(j2) && contains(j3);
  }

  // Whether mode n survives the end of a step.
  bool keeps_mode(Point n) const { return kind_ != kPost || n.norm2() <= cutoff_ * cutoff_; }

  // Bounds on a component of leg 2 or 3, on a component of leg 1, and on ‖j1‖².
  Index leg_reach() const { return acts_on_pairs() ? cutoff_ : half_; }
  Index sum_reach() const {
    return kind_ == kPreBall ? floor_sqrt(2 * cutoff_ * cutoff_) : 2 * leg_reach();
  }
  Index sum_norm2(int dim) const {
    return kind_ == kPreBall ? 2 * cutoff_ * cutoff_ : dim * sum_reach() * sum_reach();
  }

 private:
  Kind kind_;
  Index half_, cutoff_;
};

}  // namespace wk

// A step by explicit stages, for an f whose collisions are mild.
//
// It is the third-order pair of Bogacki and Shampine, in the exponential form of Hochbruck and
// Ostermann, which takes damping of any size. With z = h · damping, F = df/dt at f, and D_j the
// change of Q + source from f to stage j,
//
//     U2 = f + (h/2) φ1(z/2) F
//     U3 = f + (3h/4) φ1(3z/4) F + h (3/8 φ2(z/2) + 9/8 φ2(3z/4)) D2
//     U4 = f + h φ1(z) F + h φ2(z) (2/3 D2 + 8/9 D3)
//
// The stages also measure the stiffness θ, which is h times the rate of the modes that they excite.
// A step that is too long to be stable is cut into pieces, as long as those cost less than one
// implicit step.
#pragma once

#include "time/attempt.hpp"
#include "time/phases.hpp"
#include "time/tolerance.hpp"

namespace wk {

class ExplicitStep : public Phases<ExplicitStep> {
 public:
  enum Outcome { kDone, kInaccurate, kBadGuess, kStiff };

  // It refers to the tolerance for as long as it lives.
  explicit ExplicitStep(const Tolerance &tolerance);

  // Then call resume(). If the length is only a guess, the first stage may already refute it.
  void start(const Attempt &attempt, bool guessed);

  Outcome outcome() const { return outcome_; }
  // Unless it is stiff, the factor on the step that the error suggests.
  double factor() const { return factor_; }
  Field &result() { return next_; }
  Field &result_slope() { return last_; }  // df/dt there

  Index bytes() const {
    return bytes_of(f_, slope_, next_, second_, third_, last_, bend_, per_scale_, weights_);
  }

 private:
  // Over h, at one node: of F in each stage, of D2 in U3, and of the D in U4 and in its error.
  struct Weights {
    double damping, slope[3], second, last, error;
  };

  bool begin_piece();
  bool after_second();
  bool after_third();
  bool after_last();
  bool stabilise(double stiffness);
  bool shorten(double factor);
  bool end(Outcome outcome, double factor);

  template <class Body>
  void for_nodes(const Body &body);
  void set_scale(const Field &beside_next);
  double rms(double sum_of_squares) const;

  const Tolerance &tolerance_;
  Index size_;
  double budget_;  // the evaluations that an implicit step is worth
  Attempt attempt_{};
  bool guessed_ = false, damped_ = false, unstable_ = false;
  double covered_ = 0, h_ = 0, time_ = 0;  // before this piece, its length and its start
  double pieces_ = 0, spent_ = 0;          // the pieces left, and the evaluations so far
  double hidden_ = 0;                      // the error that the first stage foretells
  Outcome outcome_ = kDone;
  double factor_ = 1;
  Field f_, slope_, next_, second_, third_, last_, bend_, per_scale_;
  std::vector<Weights> weights_;
};

}  // namespace wk

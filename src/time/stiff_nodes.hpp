// Exponential stages for nodes whose damping is too fast for an explicit method.
//
// With N = Q + source taken as linear in time over a step h, and z = c h damping, the value at the
// fraction c of the step is
//
//     f + c h φ1(z) df/dt + c² h φ2(z) (N(h) - N(0)),   φ1 = (1 - exp(-z))/z,   φ2 = (1 - φ1)/z
//
// This is of second order, is exact for a constant N, and keeps every steady state.
#pragma once

#include "time/integrator.hpp"

namespace wk {

struct Phi {
  double one, two;
};

Phi phi(double z);

class StiffNodes {
 public:
  struct Node {
    Index index;
    double damping;
    double value;  // at the latest stage
    double drift;  // the N(h) - N(0) that it was made with
  };

  explicit StiffNodes(const Team &team) : team_(team) {}

  // Takes the nodes whose damping is above `threshold`, and the forced ones among `idle`, which may
  // be null. Returns the largest |damping| of the others.
  double choose(Forcing forcing, Index size, double threshold, const char *idle);

  // Starts a step from f, whose derivative is `slope`.
  void begin(const double *f, const double *slope, double h);

  // Overwrites these nodes of `next` by the stage at c. `slope` is df/dt at the previous stage.
  void stage(double c, const double *slope, double *next);

  // How far the last stage would move if it used `slope`, its own derivative, with its round-off.
  double error(const Node &node, const double *slope) const;

  const std::vector<Node> &nodes() const { return nodes_; }
  Index bytes() const { return bytes_of(nodes_); }

 private:
  double drift(const Node &node, const double *slope) const;

  Team team_;
  std::vector<Node> nodes_;
  const double *f_ = nullptr, *slope_ = nullptr;
  double h_ = 0, reached_ = 0;
};

}  // namespace wk

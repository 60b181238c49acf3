// How far an f is from steady.
#pragma once

#include "solver/equation.hpp"

namespace wk {

// The sums are in energy per unit time.
struct Balance {
  // The invariant whose sources and sinks differ most.
  struct Imbalance {
    double share = 0;  // their difference over their sum
    double injected = 0;
    std::string name;
  };

  double rate = 0;   // Σ |d(energy)/dt|
  double moved = 0;  // by collisions, source and damping
  double power = 0, dissipation = 0;
  bool forced = false;
  Imbalance imbalance;
  // Near an equilibrium, the largest share of what a node sends out that is not made up.
  double worst = 0;
  // The largest of rate over moved, the imbalance, and any one node's rate over what collisions and
  // its own forcing move. It is the same on all ranks.
  double residual = 0;
};

// `rate` replaces df/dt, unless it is null.
Balance balance_of(Equation &equation, const Field &f, double time, const double *rate = nullptr);

// Σ volume ω |linewidth f|: what the nodes send out to each other.
double exchange_of(const Nodes &nodes, const Field &width, const Field &f);

}  // namespace wk

// The one interface to Q[f].
#pragma once

#include "model/linearisation.hpp"

namespace wk {

// What an adaptive step should watch, for a given Q.
struct ErrorControl {
  bool keep_positive = false;  // the exact flow keeps f from falling below 0
  bool by_energy = false;      // a node matters by its energy, and not by its f
  bool keep_momentum = false;  // Q keeps a momentum in the plane that symmetry does not cancel
  double undershoot = 0;       // the share of the total energy by which one node may fall below 0
  double undershoot_cap = 0;   // and the share of max f that bounds that
};

// Results are this rank's share; their sum over ranks is the whole.
class Collision {
 public:
  struct Usage {
    Index table_bytes, work_bytes;
    Index triads;  // terms with a weight of their own, legs 2 and 3 unordered
  };

  virtual ~Collision() = default;

  virtual void evaluate(const double *f, double *q) = 0;
  // Makes Q of the sum of all ranks' latest evaluate(), if that is not yet it.
  virtual void complete(double * /*q*/) {}
  virtual void linewidth(const double *f, double *rate) = 0;
  virtual Linearisation *linearisation() { return nullptr; }
  virtual Usage usage() const = 0;
};

}  // namespace wk

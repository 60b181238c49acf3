// The one interface to Q[f].
#pragma once

#include <string>
#include <vector>

#include "support/memory.hpp"

namespace wk {

// Results are this rank's share; their sum over ranks is the whole.
class Collision {
 public:
  struct Usage {
    Index table_bytes, work_bytes;
    Index triads;  // terms with a weight of their own, legs 2 and 3 unordered
  };

  virtual ~Collision() = default;

  virtual void evaluate(const double *f, double *q) = 0;
  virtual void linewidth(const double *f, double *rate) = 0;
  virtual Usage usage() const = 0;
};

}  // namespace wk

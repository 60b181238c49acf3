// The interfaces to Q[f]. What wk_create computes is immutable and shared; each of these objects is
// a workspace on it, for one thread at a time.
#pragma once

#include <array>
#include <memory>
#include <string>

#include "model/linearisation.hpp"
#include "support/team.hpp"

namespace wk {

// A factor on each collision term, over the strength that its tables hold.
using Strengths = std::array<double, 2>;

// Q for several f at once, one in each SIMD lane. A result does not depend on the other lanes.
class CollisionLanes {
 public:
  struct Cell {
    const double *f;
    Strengths strengths;
    double *result;
    std::string *doubts = nullptr;  // evaluate() sets them, unless this is null
  };

  virtual ~CollisionLanes() = default;

  virtual int lanes() const = 0;
  // Each takes at most lanes() cells.
  virtual void evaluate(const Cell *cells, int count) = 0;
  virtual void linewidth(const Cell *cells, int count) = 0;
  // dQ/df, dense and by columns. Only small grids offer it.
  virtual bool has_jacobian() const = 0;
  virtual void jacobian(const Cell *cells, int count) = 0;
  virtual Index bytes() const = 0;
};

// Q for one f. Results are this rank's share; their sum over ranks is the whole.
class Collision {
 public:
  struct Usage {
    Index table_bytes, work_bytes;
    Index triads;  // terms with a weight of their own, legs 2 and 3 unordered
    Index quartets = 0;
  };

  virtual ~Collision() = default;

  // Other workspaces on the same tables. The second is null if the scheme has no such kernels.
  virtual std::unique_ptr<Collision> fork(const Team &team) const = 0;
  virtual std::unique_ptr<CollisionLanes> fork_lanes() const { return nullptr; }

  void set_strengths(const Strengths &strengths) { strengths_ = strengths; }
  const Strengths &strengths() const { return strengths_; }

  virtual void evaluate(const double *f, double *q) = 0;
  // Makes Q of the sum of all ranks' latest evaluate(), if that is not yet it.
  virtual void complete(double * /*q*/) {}
  virtual void linewidth(const double *f, double *rate) = 0;
  virtual Linearisation *linearisation() { return nullptr; }
  // The reasons for doubt that only an evaluation shows: one line for each, with its cure.
  virtual std::string doubts(const double * /*f*/) { return ""; }
  virtual Usage usage() const = 0;

 private:
  Strengths strengths_{1, 1};
};

}  // namespace wk

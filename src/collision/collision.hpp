// The one interface to Q[f], and what a route must provide to be chosen.
#pragma once

#include <memory>
#include <string>

#include "model/mask.hpp"
#include "model/medium.hpp"
#include "support/ranks.hpp"
#include "support/team.hpp"

namespace wk {

struct LaneKernels;

// A route keeps none of this by reference, and never calls the medium after it is made.
struct Problem {
  Team setup_team() const { return medium.calls_host() ? Team(1) : team; }

  Grid grid;
  Medium medium;
  Mask mask;
  double s_max;  // M
  Team team;
  Ranks ranks;
  const LaneKernels *kernels;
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
  virtual void linewidth(const double *f, double *rate) = 0;
  virtual Usage usage() const = 0;

  // Checks, with all ranks, what no single share can show.
  virtual void verify(const Ranks & /*ranks*/) const {}
};

struct Estimate {
  double bytes;  // on this rank, erring high
  double cost;   // of one evaluation, in nanoseconds on one core; only ratios matter
};

struct Route {
  const char *name;
  // Why the route cannot serve this problem, or "". Null if it always can.
  std::string (*obstacle)(const Problem &);
  Estimate (*estimate)(const Problem &);
  std::unique_ptr<Collision> (*make)(const Problem &);
};

template <class Implementation>
std::unique_ptr<Collision> make_collision(const Problem &problem) {
  return std::make_unique<Implementation>(problem);
}

}  // namespace wk

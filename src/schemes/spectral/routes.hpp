// The spectral scheme's routes to the same numbers, and the choice among them.
#pragma once

#include "schemes/spectral/mask.hpp"
#include "schemes/uniform/problem.hpp"

namespace wk {

struct SpectralProblem : Problem {
  explicit SpectralProblem(const Context &context);

  Mask mask;
  double s_max;  // M
};

struct Estimate {
  double bytes;  // on this rank, erring high
  double cost;   // of one evaluation, in nanoseconds on one core; only ratios matter
};

struct Route {
  const char *name;
  // Why the route cannot serve this problem, or "". Null if it always can.
  std::string (*obstacle)(const SpectralProblem &);
  Estimate (*estimate)(const SpectralProblem &);
  std::unique_ptr<Collision> (*make)(const SpectralProblem &);
};

template <class Implementation>
std::unique_ptr<Collision> make_collision(const SpectralProblem &problem) {
  return std::make_unique<Implementation>(problem);
}

extern const Route kDirectRoute, kPairFftRoute, kPairSumRoute, kConvolutionRoute;

// The route that `method` names, or for "auto" the cheapest that fits beside `other_bytes`. Fails
// if there is none. Collective: all ranks get the same answer.
const Route &choose_route(const SpectralProblem &problem, double other_bytes);

}  // namespace wk

#include "schemes/spectral/routes.hpp"

#include <algorithm>
#include <vector>

#include "support/error.hpp"

namespace wk {
namespace {

struct Entry {
  const Route *route;
  bool automatic;
};

constexpr Entry kRoutes[] = {
    {&kDirectRoute, false},
    {&kPairFftRoute, false},
    {&kPairSumRoute, true},
    {&kConvolutionRoute, true},
};

struct Candidate {
  const Route *route;
  Estimate estimate;
};

std::vector<Candidate> candidates_for(const SpectralProblem &problem, double other_bytes) {
  const std::string_view name = problem.options.word("method");
  std::vector<Candidate> candidates;
  for (const auto &[route, automatic] : kRoutes) {
    if (name == "auto" ? !automatic : name != route->name) continue;
    const std::string obstacle = route->obstacle != nullptr ? route->obstacle(problem) : "";
    if (!obstacle.empty()) {
      if (name != "auto") fail(WK_ERR_CONFLICT, "method = ", name, " cannot apply: ", obstacle);
      continue;
    }
    Estimate estimate = route->estimate(problem);
    estimate.bytes += other_bytes;
    candidates.push_back({route, estimate});
  }
  return candidates;
}

}  // namespace

const Route &choose_route(const SpectralProblem &problem, double other_bytes) {
  std::vector<Candidate> candidates;
  problem.ranks.together([&] { candidates = candidates_for(problem, other_bytes); });

  const Candidate *best = nullptr;
  for (Candidate &candidate : candidates) {
    candidate.estimate.cost = problem.ranks.max(candidate.estimate.cost);
    if (problem.ranks.any(candidate.estimate.bytes > problem.budget.limit)) continue;
    if (best == nullptr || candidate.estimate.cost < best->estimate.cost) best = &candidate;
  }
  if (best != nullptr) return *best->route;

  const Candidate &smallest = *std::min_element(
      candidates.begin(), candidates.end(),
      [](const Candidate &a, const Candidate &b) { return a.estimate.bytes < b.estimate.bytes; });
  problem.ranks.together([&] {
    problem.budget.require(smallest.estimate.bytes,
                           concat("method = ", smallest.route->name, problem.size_text()),
                           concat("lower points, ",
                                  smallest.route != &kConvolutionRoute
                                      ? "set method = convolution with dealias = pre_box, "
                                      : "",
                                  "or spread the tables over more MPI ranks"));
  });
  fail(WK_ERR_MEMORY, "no one method fits in the memory of every rank; lower points");
}

}  // namespace wk

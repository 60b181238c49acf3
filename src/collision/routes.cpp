#include "collision/routes.hpp"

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
    {&kDirectRoute, false},     {&kPairFftRoute, false},      {&kPairSumRoute, true},
    {&kConvolutionRoute, true}, {&kConservativeRoute, false},
};

struct Candidate {
  const Route *route;
  Estimate estimate;
};

std::string describe_bytes(double bytes) {
  if (bytes < 1e6 || bytes >= 1e15) return concat(std::ceil(bytes), " bytes");
  const bool giga = bytes >= 1e9;
  return concat(std::ceil(bytes), " bytes (", std::round(bytes / (giga ? 1e8 : 1e5)) / 10,
                giga ? " GB)" : " MB)");
}

[[noreturn]] void refuse(const Route &route, double need, const Problem &problem,
                         MemoryBudget budget) {
  const bool spectral = &route != &kConservativeRoute;
  fail(WK_ERR_MEMORY, spectral ? "method = " : "scheme = ", route.name,
       " with points = ", problem.grid.points(), " in ", problem.grid.dim(), "D needs ",
       describe_bytes(need), " of memory, but ", budget.set_by_user ? "memory_limit is " : "only ",
       describe_bytes(budget.limit), budget.set_by_user ? "" : " are available", "; lower points, ",
       budget.set_by_user ? "raise memory_limit, " : "",
       spectral && &route != &kConvolutionRoute
           ? "set method = convolution with dealias = pre_box, "
           : "",
       "or spread the tables over more MPI ranks");
}

std::vector<Candidate> candidates_for(std::string_view name, const Problem &problem,
                                      MemoryBudget budget) {
  std::vector<Candidate> candidates;
  for (const auto &[route, automatic] : kRoutes) {
    if (name == "auto" ? !automatic : name != route->name) continue;
    const std::string obstacle = route->obstacle != nullptr ? route->obstacle(problem) : "";
    if (!obstacle.empty()) {
      if (name != "auto") fail(WK_ERR_CONFLICT, "method = ", name, " cannot apply: ", obstacle);
      continue;
    }
    Estimate estimate = route->estimate(problem);
    estimate.bytes += budget.other_bytes;
    candidates.push_back({route, estimate});
  }
  return candidates;
}

}  // namespace

const Route &choose_route(std::string_view name, const Problem &problem, MemoryBudget budget) {
  std::vector<Candidate> candidates;
  problem.ranks.together([&] { candidates = candidates_for(name, problem, budget); });

  const Candidate *best = nullptr;
  for (Candidate &candidate : candidates) {
    candidate.estimate.cost = problem.ranks.max(candidate.estimate.cost);
    if (problem.ranks.any(candidate.estimate.bytes > budget.limit)) continue;
    if (best == nullptr || candidate.estimate.cost < best->estimate.cost) best = &candidate;
  }
  if (best != nullptr) return *best->route;

  const Candidate &smallest = *std::min_element(
      candidates.begin(), candidates.end(),
      [](const Candidate &a, const Candidate &b) { return a.estimate.bytes < b.estimate.bytes; });
  problem.ranks.together([&] {
    if (smallest.estimate.bytes > budget.limit) {
      refuse(*smallest.route, smallest.estimate.bytes, problem, budget);
    }
  });
  fail(WK_ERR_MEMORY, "no one method fits in the memory of every rank; lower points");
}

}  // namespace wk

#include "schemes/scheme.hpp"

namespace wk {
namespace {

// A product of three f underflows near the first of these. That matters only if the strength is
// made to match: an f that has merely decayed so far hardly collides.
Doubts with_underflow(Doubts others, const std::vector<Coupling> &couplings) {
  constexpr double kFaint = 1e-90;
  constexpr double kStrong = 1e80;
  if (std::none_of(couplings.begin(), couplings.end(),
                   [](const Coupling &c) { return c.tabled > kStrong; }))
    return others;
  return [others = std::move(others)](const Nodes &nodes, const double *f) {
    const double peak = *std::max_element(f, f + nodes.size());
    return others(nodes, f) + (peak > 0 && peak < kFaint
                                   ? concat("max f is ", rounded(peak),
                                            ", so its products may underflow before the strength "
                                            "acts; choose units in which f is nearer 1\n")
                                   : "");
  };
}

}  // namespace

Discretisation discretise(const Context &context) {
  Discretisation parts = context.options.word("grid") != "uniform" ? logarithmic_scheme(context)
                         : context.options.word("scheme") == "spectral"
                             ? spectral_scheme(context)
                             : conservative_scheme(context);
  parts.model.quantum = context.medium.c != 0;
  parts.model.doubts = with_underflow(std::move(parts.model.doubts), parts.model.couplings);
  return parts;
}

std::string odd_points(Index points) {
  return concat("points = ", points, " is odd; it must be even, unless a log grid is set first");
}

}  // namespace wk

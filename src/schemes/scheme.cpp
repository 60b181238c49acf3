#include "schemes/scheme.hpp"

namespace wk {

Discretisation discretise(const Context &context) {
  if (context.options.word("grid") != "uniform") return logarithmic_scheme(context);
  const bool spectral = context.options.word("scheme") == "spectral";
  return spectral ? spectral_scheme(context) : conservative_scheme(context);
}

std::string odd_points(Index points) {
  return concat("points = ", points, " is odd; it must be even, unless a log grid is set first");
}

}  // namespace wk

#include "schemes/scheme.hpp"

namespace wk {

Discretisation discretise(const Context &context) {
  Discretisation parts = context.options.word("grid") != "uniform" ? logarithmic_scheme(context)
                         : context.options.word("scheme") == "spectral"
                             ? spectral_scheme(context)
                             : conservative_scheme(context);
  parts.model.quantum = context.medium.c != 0;
  return parts;
}

std::string odd_points(Index points) {
  return concat("points = ", points, " is odd; it must be even, unless a log grid is set first");
}

}  // namespace wk

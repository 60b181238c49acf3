#include "schemes/scheme.hpp"

namespace wk {

Discretisation discretise(const Context &context) {
  const bool spectral = context.options.word("scheme") == "spectral";
  return spectral ? spectral_scheme(context) : conservative_scheme(context);
}

}  // namespace wk

#include "support/budget.hpp"

#include <cmath>

#include "support/error.hpp"

namespace wk {
namespace {

std::string describe_bytes(double bytes) {
  if (bytes < 1e6 || bytes >= 1e15) return concat(std::ceil(bytes), " bytes");
  const bool giga = bytes >= 1e9;
  return concat(std::ceil(bytes), " bytes (", std::round(bytes / (giga ? 1e8 : 1e5)) / 10,
                giga ? " GB)" : " MB)");
}

}  // namespace

void MemoryBudget::require(double bytes, const std::string &what, const std::string &cure) const {
  if (bytes <= limit) return;
  fail(WK_ERR_MEMORY, what, " needs ", describe_bytes(bytes), " of memory, but ",
       set_by_user ? "memory_limit is " : "only ", describe_bytes(limit),
       set_by_user ? "; raise memory_limit, " : " are available; ", cure);
}

}  // namespace wk

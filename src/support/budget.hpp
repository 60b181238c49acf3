// How much memory a solver may take, and the refusal of more.
#pragma once

#include <string>

namespace wk {

struct MemoryBudget {
  // Fails unless this many bytes fit. The message reads "<what> needs ...; <cure>".
  void require(double bytes, const std::string &what, const std::string &cure) const;

  double limit;  // bytes
  bool set_by_user;
};

}  // namespace wk

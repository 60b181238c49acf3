// Checked options by name, for the parts that give them their meaning.
#pragma once

#include <string_view>

#include "support/memory.hpp"

namespace wk {

class Parameters {
 public:
  virtual Index integer(std::string_view name) const = 0;
  virtual double real(std::string_view name) const = 0;
  virtual std::string_view word(std::string_view name) const = 0;

 protected:
  ~Parameters() = default;
};

}  // namespace wk

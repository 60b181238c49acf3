// The library's one exception. The C boundary turns it into a status and a message.
#pragma once

#include <stdexcept>
#include <string>

#include "support/text.hpp"
#include "wavekin.h"

namespace wk {

class Error : public std::runtime_error {
 public:
  Error(wk_status status, const std::string &message)
      : std::runtime_error(message), status_(status) {}
  wk_status status() const { return status_; }

 private:
  wk_status status_;
};

template <class... Parts>
[[noreturn]] void fail(wk_status status, const Parts &...parts) {
  throw Error(status, concat(parts...));
}

struct Failure {
  wk_status status;
  const char *message;  // lives as long as the exception
};

// Classifies the exception being handled, without allocating.
inline Failure current_failure() noexcept {
  try {
    throw;
  } catch (const Error &error) {
    return {error.status(), error.what()};
  } catch (const std::bad_alloc &) {
    return {WK_ERR_MEMORY, "the system refused an allocation; lower points, or free some memory"};
  } catch (const std::exception &error) {
    return {WK_ERR_INTERNAL, error.what()};
  } catch (...) {
    return {WK_ERR_INTERNAL, "a callback threw an exception; catch it inside the callback"};
  }
}

}  // namespace wk

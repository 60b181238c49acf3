// What ends a run: a message, and an exit status.
#pragma once

#include <stdexcept>
#include <string>

enum ExitCode { kSuccess = 0, kRunFailed = 1, kBadInput = 2 };

struct Failure : std::runtime_error {
  explicit Failure(const std::string &message, int code = kBadInput)
      : std::runtime_error(message), exit_code(code) {}
  int exit_code;
};

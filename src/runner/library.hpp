// The C interface with owners and exceptions.
#pragma once

#include <wavekin.h>

#include <array>
#include <charconv>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

using Values = std::vector<double>;

enum ExitCode { kSuccess = 0, kRunFailed = 1, kBadInput = 2 };

struct Failure : std::runtime_error {
  explicit Failure(const std::string &message, int code = kBadInput)
      : std::runtime_error(message), exit_code(code) {}
  int exit_code;
};

inline void check(wk_status status) {
  if (status != WK_OK) throw Failure(wk_last_error());
}

// With no `digits`, the shortest text that reads back as the same number.
inline std::string to_text(double value, int digits = 0) {
  std::array<char, 32> text{};
  char *last = text.data() + text.size();
  return {text.data(),
          digits == 0
              ? std::to_chars(text.data(), last, value).ptr
              : std::to_chars(text.data(), last, value, std::chars_format::general, digits).ptr};
}

using OptionsOwner = std::unique_ptr<wk_options, decltype(&wk_options_destroy)>;

inline OptionsOwner make_options() {
  wk_options *made = nullptr;
  check(wk_options_create(&made));
  return {made, wk_options_destroy};
}

class Solver {
 public:
  explicit Solver(wk_solver *made) : handle_(made, wk_destroy) {}

  wk_solver *get() const { return handle_.get(); }
  int64_t size() const { return static_cast<int64_t>(number("size")); }

  double number(const std::string &name) const {
    double value = 0;
    check(wk_get_real(get(), name.c_str(), &value));
    return value;
  }
  std::string text(const char *name) const {
    std::array<char, 4096> value{};
    check(wk_get_string(get(), name, value.data(), value.size()));
    return value.data();
  }
  Values array(const char *name) const {
    int64_t count = 0;
    check(wk_get_array_size(get(), name, &count));
    Values values(count);
    check(wk_get_array(get(), name, values.data(), count));
    return values;
  }

 private:
  std::unique_ptr<wk_solver, decltype(&wk_destroy)> handle_;
};

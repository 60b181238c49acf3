// The C interface with owners and exceptions.
#pragma once

#include <wavekin.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "base/text.hpp"

using Values = std::vector<double>;

inline double max_abs(const Values &values) {
  double peak = 0;
  for (const double value : values) peak = std::max(peak, std::abs(value));
  return peak;
}

inline void check(wk_status status) {
  if (status != WK_OK) throw Failure(wk_last_error());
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
  // `term` is "triads" or "quartets".
  bool has(const std::string &term) const {
    return text("collisions") == term || text("collisions") == "both";
  }
  Values values() const {
    Values f(size());
    check(wk_get_values(get(), f.data(), size()));
    return f;
  }
  Values collision() const {
    Values q = values();
    check(wk_collision(get(), q.data(), q.data(), size()));
    return q;
  }
  void set(const char *name, const Values &values) const {
    check(wk_set_array(get(), name, values.data(), static_cast<int64_t>(values.size())));
  }
  Values array(const std::string &name) const {
    int64_t count = 0;
    check(wk_get_array_size(get(), name.c_str(), &count));
    Values values(count);
    check(wk_get_array(get(), name.c_str(), values.data(), count));
    return values;
  }

 private:
  std::unique_ptr<wk_solver, decltype(&wk_destroy)> handle_;
};

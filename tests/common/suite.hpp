// CMocka suites in C++. TEST(name) { ... } adds a test, and suite.cpp runs them all.
//
// Checks throw, so that destructors run before CMocka's longjmp reports the failure.
#pragma once

#include <initializer_list>
#include <sstream>

#include "common/handle.hpp"

bool add_test(const char *name, void (*body)()) noexcept;

#define TEST(name)                                        \
  static void name();                                     \
  static const bool name##_added = add_test(#name, name); \
  static void name()

// For a long run down paths that other tests take too. The sanitizers leave it out.
#if defined(__SANITIZE_ADDRESS__)
#define LONG_TEST(name) [[maybe_unused]] static void name()
#else
#define LONG_TEST(name) TEST(name)
#endif

// Says which case of a loop a failure belongs to.
void set_case(const std::string &description);

[[noreturn]] void fail_at(const char *file, int line, const std::string &message);

inline void check_at(const char *file, int line, const char *text, bool holds) {
  if (!holds) fail_at(file, line, text);
}

inline void check_below_at(const char *file, int line, const char *text, double value,
                           double bound) {
  if (value <= bound) return;
  std::ostringstream message;
  message.precision(12);
  message << text << " is " << value << ", above " << bound;
  fail_at(file, line, message.str());
}

inline void check_fails_at(const char *file, int line, wk_status status, wk_status expected,
                           std::initializer_list<const char *> phrases) {
  const std::string message = wk_last_error();
  if (status != expected) fail_at(file, line, "status " + std::to_string(status) + ": " + message);
  for (const char *phrase : phrases) {
    if (message.find(phrase) == std::string::npos)
      fail_at(file, line, phrase + (" is not in: " + message));
  }
}

#define CHECK(...) check_at(__FILE__, __LINE__, #__VA_ARGS__, (__VA_ARGS__))
#define CHECK_BELOW(value, bound) check_below_at(__FILE__, __LINE__, #value, (value), (bound))
#define CHECK_NEAR(value, target, tolerance) CHECK_BELOW(std::abs((value) - (target)), tolerance)
// The call returns this status, with a message that has all the phrases.
#define CHECK_FAILS(call, status, ...) \
  check_fails_at(__FILE__, __LINE__, (call), status, {__VA_ARGS__})

// The status of wk_create, which must give a solver exactly when it succeeds.
inline wk_status try_create(const Options &options) {
  int stale = 0;
  auto *solver = reinterpret_cast<wk_solver *>(&stale);
  const wk_status status = wk_create(options.get(), &solver);
  CHECK((status == WK_OK) == (solver != nullptr));
  wk_destroy(solver);
  return status;
}

// Every way to take one phrase from each list, joined by blanks.
inline std::vector<std::string> combinations(
    std::initializer_list<std::vector<std::string>> lists) {
  std::vector<std::string> result{""};
  for (const auto &list : lists) {
    std::vector<std::string> longer;
    for (const std::string &start : result) {
      for (const std::string &phrase : list) longer.push_back(start + phrase + " ");
    }
    result = longer;
  }
  return result;
}

inline std::vector<std::string> both_equations() {
  return {"equation=quantum_boltzmann", "equation=three_wave"};
}

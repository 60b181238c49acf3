// The main program of every suite. An argument is a pattern for the tests to run.
#include "common/suite.hpp"

#include <csetjmp>
#include <cstdarg>
#include <cstddef>

extern "C" {
#include <cmocka.h>
}

namespace {

std::vector<CMUnitTest> &tests() {
  static std::vector<CMUnitTest> all;
  return all;
}

std::string &current_case() {
  static std::string description;
  return description;
}

void run(void **state) {
  bool passed = true;
  set_case("");
  try {
    reinterpret_cast<void (*)()> (*state)();
  } catch (const std::exception &error) {
    print_error("%s\n  case: %s\n", error.what(), current_case().c_str());
    passed = false;
  }
  assert_true(passed);
}

}  // namespace

bool add_test(const char *name, void (*body)()) noexcept {
  tests().push_back({name, run, nullptr, nullptr, reinterpret_cast<void *>(body)});
  return true;
}

void set_case(const std::string &description) { current_case() = description; }

void fail_at(const char *file, int line, const std::string &message) {
  throw std::runtime_error(std::string(file) + ":" + std::to_string(line) + ": " + message);
}

int main(int argc, char **argv) {
  if (argc > 1) cmocka_set_test_filter(argv[1]);
  return _cmocka_run_group_tests(argv[0], tests().data(), tests().size(), nullptr, nullptr);
}

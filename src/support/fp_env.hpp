// The floating-point environment: ours while we compute, the host's afterwards.
#pragma once

#include <cfenv>
#include <cstdint>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace wk {

// Installs an environment and puts back the previous one, flags included.
class FpScope {
 public:
  explicit FpScope(const std::fenv_t *environment = FE_DFL_ENV) {
    std::fegetenv(&saved_);
    std::fesetenv(environment);
  }
  ~FpScope() { std::fesetenv(&saved_); }
  FpScope(const FpScope &) = delete;
  FpScope &operator=(const FpScope &) = delete;

  const std::fenv_t *saved() const { return &saved_; }

 private:
  std::fenv_t saved_{};
};

// Treats subnormal numbers as zero. They fill the tail of a Gaussian, and cost some processors
// 100 cycles each.
class FlushScope {
 public:
  FlushScope() : saved_(read()) { write(saved_ | kFlush); }
  ~FlushScope() { write(saved_); }
  FlushScope(const FlushScope &) = delete;
  FlushScope &operator=(const FlushScope &) = delete;

 private:
#if defined(__x86_64__)
  static constexpr std::uint64_t kFlush = 0x8040;
  static std::uint64_t read() { return _mm_getcsr(); }
  static void write(std::uint64_t control) { _mm_setcsr(static_cast<unsigned>(control)); }
#elif defined(__aarch64__)
  static constexpr std::uint64_t kFlush = 1U << 24U;
  static std::uint64_t read() {
    std::uint64_t control = 0;
    asm volatile("mrs %0, fpcr" : "=r"(control));
    return control;
  }
  static void write(std::uint64_t control) { asm volatile("msr fpcr, %0" : : "r"(control)); }
#else
  static constexpr std::uint64_t kFlush = 0;
  static std::uint64_t read() { return 0; }
  static void write(std::uint64_t /*control*/) {}
#endif
  std::uint64_t saved_;
};

}  // namespace wk

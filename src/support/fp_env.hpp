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

// Spans one call from the host: no traps, round to nearest.
class HostCall {
 public:
  HostCall() : outer_(current_) {
    if (outer_ == nullptr) current_ = this;
  }
  ~HostCall() { current_ = outer_; }
  HostCall(const HostCall &) = delete;
  HostCall &operator=(const HostCall &) = delete;

  static const std::fenv_t *host_environment() {
    return current_ != nullptr ? current_->scope_.saved() : FE_DFL_ENV;
  }

 private:
  static inline thread_local const HostCall *current_ = nullptr;
  const HostCall *outer_;
  FpScope scope_;
};

// Subnormal numbers, as in the tail of a Gaussian, cost some processors 100 cycles each.
// Call this inside an FpScope, which undoes it.
inline void flush_subnormals() {
#if defined(__x86_64__)
  constexpr unsigned kFlushResultsAndInputs = 0x8040;
  _mm_setcsr(_mm_getcsr() | kFlushResultsAndInputs);
#elif defined(__aarch64__)
  std::uint64_t control = 0;
  asm volatile("mrs %0, fpcr" : "=r"(control));
  asm volatile("msr fpcr, %0" : : "r"(control | (1U << 24U)));
#endif
}

}  // namespace wk

// Tells a step size that has collapsed from one that is merely small.
#pragma once

#include <cfloat>
#include <cmath>

namespace wk {

class Watchdog {
 public:
  explicit Watchdog(double time) : window_start_(time) {}

  // The shortest step worth trying at this time.
  static double shortest(double time) {
    return std::fmax(DBL_MIN, 1e3 * DBL_EPSILON * std::abs(time));
  }

  static bool lost_in(double time, double step) { return step <= 8 * DBL_EPSILON * std::abs(time); }

  bool stuck(bool accepted, double time, double step, double end) {
    in_a_row_ = accepted ? 0 : in_a_row_ + 1;
    if (in_a_row_ > 100 || step < DBL_MIN) return true;
    rejections_ += accepted ? 0 : 1;
    if (++attempts_ < kWindow) return false;
    const double span = std::isinf(end) ? std::abs(time) : end - window_start_;
    const bool crawling = time - window_start_ < span * (rejections_ > kWindow / 10 ? 1e-6 : 1e-13);
    *this = Watchdog(time);
    return crawling;
  }

 private:
  static constexpr int kWindow = 2000;
  double window_start_;
  int attempts_ = 0, rejections_ = 0, in_a_row_ = 0;
};

}  // namespace wk

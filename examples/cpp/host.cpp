// The paper's first case from C++, with an owner for the handle and exceptions for failures.
#include <wavekin.h>

#include <cmath>
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <vector>

namespace {

void check(wk_status status) {
  if (status != WK_OK) throw std::runtime_error(wk_last_error());
}

}  // namespace

int main() try {
  wk_solver *solver = nullptr;
  check(wk_create(nullptr, &solver));
  const std::unique_ptr<wk_solver, void (*)(wk_solver *)> owner(solver, wk_destroy);

  int64_t points = 0;
  check(wk_get_int(solver, "points", &points));
  std::vector<double> axis(points);
  check(wk_get_array(solver, "axis", axis.data(), points));
  std::vector<double> f;
  for (const double y : axis) {
    for (const double x : axis) f.push_back(std::exp(-x * x - y * y));
  }
  check(wk_set_values(solver, f.data(), points * points));
  check(wk_step(solver, 2016));

  double max = 0;
  check(wk_get_real(solver, "max", &max));
  std::printf("max f = %.3f\n", max);
} catch (const std::exception &error) {
  std::puts(error.what());
  return 1;
}

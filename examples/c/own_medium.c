/* The host's own dispersion and kernel, with the conservative scheme. */
#include "check.h"

enum { kSize = 64 * 64 };

/* Gravity-capillary waves. The context is the acceleration of gravity. */
static double omega(double k, void *context) { return sqrt(*(double *)context * k + k * k * k); }

static double kernel(double k1, double k2, double k3, void *context) {
  (void)context;
  return k1 * k2 * k3;
}

int main(void) {
  double gravity = 0.1;
  wk_options *options = NULL;
  wk_solver *solver = NULL;
  check(wk_options_create(&options));
  check(wk_options_set_string(options, "scheme", "conservative"));
  check(wk_options_set_string(options, "equation", "three_wave"));
  check(wk_options_set_dispersion(options, omega, &gravity));
  check(wk_options_set_kernel(options, kernel, NULL));
  check(wk_create(options, &solver));
  wk_options_destroy(options);

  static double f[kSize];
  double before = 0;
  double after = 0;
  fill_boltzmann(solver, f, kSize);
  check(wk_set_values(solver, f, kSize));
  check(wk_get_real(solver, "energy", &before));
  check(wk_advance(solver, 1));
  check(wk_get_real(solver, "energy", &after));
  printf("energy ratio = %.12f\n", after / before);
  wk_destroy(solver);
  return 0;
}

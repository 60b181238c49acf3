/* A medium that depends on direction, from callbacks: Rossby waves, forced to a steady state. */
#include "check.h"

enum { kSize = 32 * 32 };

static double inertia(const double *k) { return k[0] * k[0] + k[1] * k[1] + 1; }

static double omega(const double *k, void *context) {
  (void)context;
  return fabs(k[0]) / inertia(k);
}

static double kernel(const double *k1, const double *k2, const double *k3, void *context) {
  const double sum = k2[1] / inertia(k2) + k3[1] / inertia(k3) - k1[1] / inertia(k1);
  (void)context;
  return k2[0] * k3[0] > 0 ? acos(-1) * fabs(k1[0] * k2[0] * k3[0]) * sum * sum : 0;
}

int main(void) {
  static double k[kSize], source[kSize], damping[kSize];
  wk_options *options = NULL;
  wk_solver *solver = NULL;
  check(wk_options_create(&options));
  check(wk_options_parse(options,
                         "grid = quadrant\npoints = 32\nk_min = 0.1\nequation = three_wave"));
  check(wk_options_set_vector_dispersion(options, omega, NULL));
  check(wk_options_set_vector_kernel(options, kernel, NULL));
  check(wk_create(options, &solver));
  wk_options_destroy(options);

  check(wk_get_array(solver, "k", k, kSize));
  for (int i = 0; i < kSize; ++i) {
    source[i] = exp(-pow(log(k[i] / 2) / 0.3, 2));
    damping[i] = 1 + pow(k[i] / 4, 8);
  }
  check(wk_set_array(solver, "source", source, kSize));
  check(wk_set_array(solver, "damping", damping, kSize));
  check(wk_settle(solver, 1e-8));
  double energy = 0;
  check(wk_get_real(solver, "energy", &energy));
  printf("energy = %.3f, with the residual below 1e-8\n", energy);
  wk_destroy(solver);
  return 0;
}

#include <math.h>
#include <stdio.h>
#include <wavekin.h>

int main(void) {
  static double f[64][64]; /* the default grid: k = -10 ... 10 in steps of 10/32 */
  for (int y = 0; y < 64; ++y)
    for (int x = 0; x < 64; ++x) f[y][x] = exp(-pow(hypot(x - 32, y - 32) * 10 / 32, 2));
  wk_solver *solver = NULL;
  double max = 0;
  const int failed = wk_create(NULL, &solver) || wk_set_values(solver, *f, 4096) ||
                     wk_advance(solver, 1.008) || wk_get_real(solver, "max", &max);
  failed ? puts(wk_last_error()) : printf("max f = %.3f\n", max); /* 1.370 */
  wk_destroy(solver);
  return failed;
}

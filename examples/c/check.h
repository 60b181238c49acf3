/* The examples stop at the first failure. A real host may go on: the solver keeps its state. */
#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <wavekin.h>

static inline void check(wk_status status) {
  if (status == WK_OK) return;
  printf("wavekin: %s\n", wk_last_error());
  exit(EXIT_FAILURE);
}

/* A solver from option text. */
static inline wk_solver *create(const char *text) {
  wk_options *options = NULL;
  wk_solver *solver = NULL;
  check(wk_options_create(&options));
  check(wk_options_parse(options, text));
  check(wk_create(options, &solver));
  wk_options_destroy(options);
  return solver;
}

/* Fills f with exp(-omega). */
static inline void fill_boltzmann(wk_solver *solver, double *f, int64_t count) {
  check(wk_get_array(solver, "omega", f, count));
  for (int64_t i = 0; i < count; ++i) f[i] = exp(-f[i]);
}

#endif

/* A solver's whole state is f, time and next_step. Saving those restarts it bit for bit. */
#include "check.h"

enum { kSize = 32 * 32 };
static const char *const kOptions =
    "scheme = conservative\n alpha = 1.5\n points = 32\n radius = 5";

typedef struct {
  double f[kSize], time, next_step;
} Checkpoint;

static void save(const wk_solver *solver, Checkpoint *state) {
  check(wk_get_values(solver, state->f, kSize));
  check(wk_get_real(solver, "time", &state->time));
  check(wk_get_real(solver, "next_step", &state->next_step));
}

static void restore(wk_solver *solver, const Checkpoint *state) {
  check(wk_set_values(solver, state->f, kSize));
  check(wk_set_real(solver, "time", state->time));
  check(wk_set_real(solver, "next_step", state->next_step));
}

int main(void) {
  static Checkpoint state;
  static Checkpoint unbroken;
  wk_solver *first = create(kOptions);
  fill_boltzmann(first, state.f, kSize);
  restore(first, &state);
  check(wk_advance(first, 0.5));
  save(first, &state);
  check(wk_advance(first, 1));
  save(first, &unbroken);
  wk_destroy(first);

  wk_solver *second = create(kOptions);
  restore(second, &state);
  check(wk_advance(second, 1));
  save(second, &state);
  wk_destroy(second);

  int differing = 0;
  for (int i = 0; i < kSize; ++i) differing += state.f[i] != unbroken.f[i];
  printf("%d of %d values differ\n", differing, kSize);
  return differing != 0;
}

/* The paper's first case over MPI ranks. Every rank makes the same calls and holds all of f. */
#include <wavekin_mpi.h>

#include "check.h"

enum { kSize = 64 * 64 };

int main(int argc, char **argv) {
  int provided = 0;
  int rank = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);

  wk_solver *solver = NULL;
  static double f[kSize];
  double max = 0;
  check(wk_create_mpi(NULL, MPI_COMM_WORLD, &solver));
  check(wk_get_array(solver, "omega", f, kSize)); /* the default omega is |k| */
  for (int i = 0; i < kSize; ++i) f[i] = exp(-f[i] * f[i]);
  check(wk_set_values(solver, f, kSize));
  check(wk_advance(solver, 1.008));
  check(wk_get_real(solver, "max", &max));
  if (rank == 0) printf("max f = %.3f\n", max);

  wk_destroy(solver);
  MPI_Finalize();
  return 0;
}

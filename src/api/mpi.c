/* libwavekin_mpi: MPI as the transport of wk_create_distributed. */
#include <limits.h>
#include <stdint.h>

#include "wavekin_mpi.h"

/* The context is the communicator's integer handle, so there is nothing to allocate. */
static MPI_Comm communicator_of(void *context) { return MPI_Comm_f2c((MPI_Fint)(intptr_t)context); }

static int mpi_running(void) {
  int started = 0;
  int finished = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&finished);
  return started && !finished;
}

static int32_t reduce(double *values, int64_t count, int32_t operation, void *context) {
  if (!mpi_running()) return MPI_ERR_OTHER;
  for (int64_t done = 0; done < count; done += INT_MAX) {
    const int piece = count - done < INT_MAX ? (int)(count - done) : INT_MAX;
    const int code =
        MPI_Allreduce(MPI_IN_PLACE, values + done, piece, MPI_DOUBLE,
                      operation == WK_REDUCE_SUM ? MPI_SUM : MPI_MAX, communicator_of(context));
    if (code != MPI_SUCCESS) return code;
  }
  return 0;
}

static void release(void *context) {
  if (!mpi_running()) return;
  MPI_Comm own = communicator_of(context);
  MPI_Comm_free(&own);
}

wk_status wk_create_mpi(const wk_options *options, MPI_Comm communicator, wk_solver **solver) {
  int inter = 0;
  MPI_Comm own = MPI_COMM_NULL;
  if (!mpi_running() || communicator == MPI_COMM_NULL ||
      MPI_Comm_test_inter(communicator, &inter) != MPI_SUCCESS || inter ||
      MPI_Comm_dup(communicator, &own) != MPI_SUCCESS) {
    /* The core refuses a solver with no ranks, and sets the message. */
    return wk_create_distributed(options, 0, 0, reduce, NULL, NULL, solver);
  }
  int rank = 0;
  int ranks = 0;
  MPI_Comm_set_errhandler(own, MPI_ERRORS_RETURN);
  MPI_Comm_rank(own, &rank);
  MPI_Comm_size(own, &ranks);
  void *context = (void *)(intptr_t)MPI_Comm_c2f(own); /* NOLINT(performance-no-int-to-ptr) */
  return wk_create_distributed(options, rank, ranks, reduce, release, context, solver);
}

/* For Fortran: call wk_create_mpi(options, comm, solver, ierr). The module's types hold just the
 * handle, so they pass as the INTEGER*8 handles do. */
WK_API void wk_create_mpi_(const int64_t *options, const MPI_Fint *communicator, int64_t *solver,
                           int32_t *ierr) {
  const wk_options *set =
      (const wk_options *)(intptr_t)*options; /* NOLINT(performance-no-int-to-ptr) */
  wk_solver *made = NULL;
  *ierr = wk_create_mpi(set, mpi_running() ? MPI_Comm_f2c(*communicator) : MPI_COMM_NULL, &made);
  *solver = (int64_t)(intptr_t)made;
}

/**
 * @file wavekin_mpi.h
 * @brief Solvers that span MPI ranks. Link with `pkg-config --libs wavekin-mpi`.
 */
#ifndef WAVEKIN_MPI_H
#define WAVEKIN_MPI_H

#include <mpi.h>
#include <wavekin.h>

#ifdef __cplusplus
extern "C" {
#endif

/** @addtogroup host
 * @{ */

/** Makes an ordinary solver whose tables are spread over the ranks. Every rank holds all of f.
 *
 * All ranks make this call together, and later these too, with equal arguments: wk_step(),
 * wk_advance(), wk_settle(), wk_collision(), wk_jacobian(), wk_set_values(), wk_set_coeffs(),
 * wk_set_real(), wk_set_array(), wk_get_array() for `linewidth` or a flux, wk_get_real() for
 * `residual` outside wk_settle(), and wk_destroy(). If one of them fails on one rank, it fails on
 * all with that rank's message. Only the calling thread uses MPI.
 *
 * @param[in] options The options, or NULL. Only `threads`, `memory_limit` and `simd` may differ
 * between ranks.
 * @param[in] communicator An intracommunicator. The solver works on its own duplicate.
 * @param[out] solver The new solver, or NULL on failure. */
WK_API wk_status wk_create_mpi(const wk_options *options, MPI_Comm communicator,
                               wk_solver **solver);

/** @} */

#ifdef __cplusplus
}
#endif

#endif

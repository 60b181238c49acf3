/**
 * @file wavekin.h
 * @brief A solver for the 3-wave and 4-wave kinetic equations, and the C12 and C22 terms of a Bose
 * gas.
 *
 * The uniform grid has 2N = `points` nodes per axis, at k = j R/N for j = -N ... N-1. A log axis
 * has `points` nodes from `k_min` to `k_max`. Arrays run in that order with the first axis fastest:
 * `f[iz][iy][ix]`. Names and choices ignore letter case.
 *
 * A call that fails returns a nonzero ::wk_status and leaves a message for wk_last_error(). The
 * library never prints, exits or lets an exception out. One thread at a time may use a handle;
 * different handles are independent.
 */
#ifndef WAVEKIN_H
#define WAVEKIN_H

#include <stdint.h>

/** Marks a function that the library exports. */
#if defined(__GNUC__)
#define WK_API __attribute__((visibility("default")))
#else
#define WK_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/** @defgroup status Status codes and version
 * A code's number never changes. Later releases may add codes.
 * @{ */

/** WK_OK, or one of the codes below. */
typedef int32_t wk_status;

#define WK_OK 0            /**< Success. */
#define WK_ERR_ARGUMENT 1  /**< A NULL pointer, a wrong count, or a call not allowed now. */
#define WK_ERR_NAME 2      /**< No option, quantity or array has this name. */
#define WK_ERR_VALUE 3     /**< A value is out of range, not finite or of the wrong type. */
#define WK_ERR_SYNTAX 4    /**< Option text is malformed or ambiguous. */
#define WK_ERR_CONFLICT 5  /**< Options contradict each other, or differ between ranks. */
#define WK_ERR_MEMORY 6    /**< The problem needs more memory than it may use. */
#define WK_ERR_MODEL 7     /**< The dispersion or the kernel cannot be used. */
#define WK_ERR_DIVERGED 8  /**< A result overflowed. The last finite state is kept. */
#define WK_ERR_STEP_SIZE 9 /**< The adaptive step collapsed. The last good state is kept. */
#define WK_STOPPED 10      /**< The progress callback asked to stop. The state is valid. */
#define WK_ERR_FFTW 11     /**< FFTW returned no plan. */
#define WK_ERR_COMM 12     /**< Communication between ranks failed. */
#define WK_ERR_INTERNAL 13 /**< An unexpected exception, as from a callback. */
#define WK_ERR_UNSTEADY 14 /**< wk_settle() found no steady state. */

/** @return This thread's latest failure in words, or "". Valid until its next failure. */
WK_API const char *wk_last_error(void);

/** @return The library's version, as "major.minor.patch". */
WK_API const char *wk_version(void);

/** @} */

/** @defgroup options Options
 * @{ */

/** A set of named options, from which any number of solvers can be made. */
typedef struct wk_options wk_options;

/** Makes a set with every option at its default.
 * @param[out] options The new set, or NULL on failure. */
WK_API wk_status wk_options_create(wk_options **options);

/** Sets an integer or a real option.
 * @param[in,out] options The set.
 * @param[in] name The option.
 * @param[in] value Its value. */
WK_API wk_status wk_options_set_int(wk_options *options, const char *name, int64_t value);

/** Sets a real option.
 * @param[in,out] options The set.
 * @param[in] name The option.
 * @param[in] value Its value. */
WK_API wk_status wk_options_set_real(wk_options *options, const char *name, double value);

/** Sets an option that is a choice.
 * @param[in,out] options The set.
 * @param[in] name The option.
 * @param[in] value One of its choices. */
WK_API wk_status wk_options_set_string(wk_options *options, const char *name, const char *value);

/** Sets options from `name = value` lines: all of them, or none if one is bad.
 * `#` and `!` start a comment, a value may be quoted, and `5.0d-4` is a number. The locale plays
 * no part.
 * @param[in,out] options The set.
 * @param[in] text At most 1,000,000 bytes of UTF-8. */
WK_API wk_status wk_options_parse(wk_options *options, const char *text);

/** Reads an integer option as it stands, given or by default. A binding needs `dim` to call its
 * functions of wave vectors.
 * @param[in] options The set.
 * @param[in] name The option.
 * @param[out] value Its value. */
WK_API wk_status wk_options_get_int(const wk_options *options, const char *name, int64_t *value);

/** The host's frequency ω(|k|). It must be finite and not negative. */
typedef double (*wk_dispersion_fn)(double k, void *context);

/** The host's kernel K(|k1|, |k2|, |k3|), for k1 = k2 + k3. It must be finite, not negative and
 * symmetric in its last two moduli. The spectral scheme also asks for legs of length 0. */
typedef double (*wk_kernel_fn)(double k1, double k2, double k3, void *context);

/** Sets `dispersion = custom`. The function runs only during wk_create(), on the calling thread.
 * @param[in,out] options The set.
 * @param[in] dispersion The function.
 * @param[in] context Passed to it unchanged. */
WK_API wk_status wk_options_set_dispersion(wk_options *options, wk_dispersion_fn dispersion,
                                           void *context);

/** Sets `kernel = custom`. The function runs only during wk_create(), on the calling thread.
 * @param[in,out] options The set.
 * @param[in] kernel The function. Its result is multiplied by `strength`.
 * @param[in] context Passed to it unchanged. */
WK_API wk_status wk_options_set_kernel(wk_options *options, wk_kernel_fn kernel, void *context);

/** The host's frequency ω(k), for a wave vector with `dim` components. It must be finite, not
 * negative, and unchanged by the grid's symmetries. */
typedef double (*wk_vector_dispersion_fn)(const double *k, void *context);

/** The host's kernel for the wave vectors k1 = k2 + k3, each with `dim` components. It must be
 * finite, not negative, and unchanged by the grid's symmetries and by swapping k2 and k3. */
typedef double (*wk_vector_kernel_fn)(const double *k1, const double *k2, const double *k3,
                                      void *context);

/** As wk_options_set_dispersion(), for an ω that depends on direction. The later call wins.
 * @param[in,out] options The set.
 * @param[in] dispersion The function.
 * @param[in] context Passed to it unchanged. */
WK_API wk_status wk_options_set_vector_dispersion(wk_options *options,
                                                  wk_vector_dispersion_fn dispersion,
                                                  void *context);

/** As wk_options_set_kernel(), for a K that depends on direction. The later call wins.
 * @param[in,out] options The set.
 * @param[in] kernel The function. Its result is multiplied by `strength`.
 * @param[in] context Passed to it unchanged. */
WK_API wk_status wk_options_set_vector_kernel(wk_options *options, wk_vector_kernel_fn kernel,
                                              void *context);

/** The host's kernel K4(|k1|, |k2|, |k3|, |k4|), for k1 + k2 = k3 + k4. It must be finite, not
 * negative, and unchanged by swapping k1 and k2, k3 and k4, or the two pairs. */
typedef double (*wk_quartet_kernel_fn)(double k1, double k2, double k3, double k4, void *context);

/** Sets `quartet_kernel = custom`, for `collisions = quartets` or `both`. Without it or a `medium`,
 * K4 = 1. The function runs only during wk_create(), on the calling thread.
 * @param[in,out] options The set.
 * @param[in] kernel The function. Its result is multiplied by `strength4`.
 * @param[in] context Passed to it unchanged. */
WK_API wk_status wk_options_set_quartet_kernel(wk_options *options, wk_quartet_kernel_fn kernel,
                                               void *context);

/** Frees a set. Solvers made from it live on.
 * @param[in] options The set, or NULL. */
WK_API void wk_options_destroy(wk_options *options);

/** Describes the options that this library knows.
 * @param[in] index Counts from 0.
 * @param[in] field "name", "type", "default", "range" or "meaning".
 * @return Text that is never freed, or NULL past the last option or for another field. */
WK_API const char *wk_option_info(int64_t index, const char *field);

/** @} */

/** @defgroup solver Creating and advancing a solver
 * @{ */

/** A discretised equation and its state: f, `time` and `next_step`. */
typedef struct wk_solver wk_solver;

/** Makes a solver with f = 0 at time 0.
 * @param[in] options The options, or NULL for the defaults.
 * @param[out] solver The new solver, or NULL on failure. */
WK_API wk_status wk_create(const wk_options *options, wk_solver **solver);

/** Advances by `steps` times `dt`. An adaptive integrator picks its own steps within that span.
 * @param[in,out] solver The solver.
 * @param[in] steps Zero or more. */
WK_API wk_status wk_step(wk_solver *solver, int64_t steps);

/** Advances to exactly `time`, shortening the last step if need be.
 * @param[in,out] solver The solver.
 * @param[in] time Not before the solver's time. */
WK_API wk_status wk_advance(wk_solver *solver, double time);

/** Advances until the sum over nodes of |d(energy)/dt| is below `tolerance` times the energy that
 * collisions, source and damping move per unit time, and the sources and sinks of every invariant
 * agree as closely. The larger ratio can be read as `residual`. If there is no steady state, the
 * result is ::WK_ERR_UNSTEADY.
 * @param[in,out] solver The solver.
 * @param[in] tolerance Above 0, such as 1e-8. */
WK_API wk_status wk_settle(wk_solver *solver, double tolerance);

/** Called after each step, on the calling thread. A nonzero result ends the call with
 * ::WK_STOPPED. It may read from the solver, but not change or destroy it. */
typedef int32_t (*wk_progress_fn)(double time, void *context);

/** Sets the progress callback of wk_step(), wk_advance() and wk_settle().
 * @param[in,out] solver The solver.
 * @param[in] progress The function, or NULL for none.
 * @param[in] context Passed to it unchanged. */
WK_API wk_status wk_set_progress(wk_solver *solver, wk_progress_fn progress, void *context);

/** Called on the calling thread at each time that the integrator needs, in no particular order,
 * with copies of the arrays that wk_set_array() set. It changes them for that time alone, and must
 * give the same values whenever it is asked for that time. A nonzero result ends the call with
 * ::WK_STOPPED at the last whole step. It must not change or evaluate the solver. */
typedef int32_t (*wk_forcing_fn)(double time, double *source, double *damping, int64_t count,
                                 void *context);

/** Makes source and damping change in time. Set the option `max_step` below the width of the
 * shortest pulse. wk_settle() and wk_cells_create() refuse such forcing.
 * @param[in,out] solver The solver.
 * @param[in] forcing The function, or NULL for none.
 * @param[in] context Passed to it unchanged. */
WK_API wk_status wk_set_forcing(wk_solver *solver, wk_forcing_fn forcing, void *context);

/** Evaluates Q[f], without source, damping or filter. The solver's state is untouched.
 * @param[in,out] solver The solver.
 * @param[in] f Finite values on the grid.
 * @param[out] q Q[f]. It may be the same array as f.
 * @param[in] count The number of grid points. */
WK_API wk_status wk_collision(wk_solver *solver, const double *f, double *q, int64_t count);

/** Evaluates the Jacobian of Q on a log grid, without source or damping. The solver's state is
 * untouched.
 * @param[in,out] solver The solver.
 * @param[in] f Finite values on the grid.
 * @param[out] jacobian `jacobian[i + count * j]` is dQ_i/df_j.
 * @param[in] count The number of grid points. */
WK_API wk_status wk_jacobian(wk_solver *solver, const double *f, double *jacobian, int64_t count);

/** Frees a solver.
 * @param[in] solver The solver, or NULL. */
WK_API void wk_destroy(wk_solver *solver);

/** @} */

/** @defgroup data Reading and writing
 * @{ */

/** Replaces f.
 * @param[in,out] solver The solver.
 * @param[in] f Finite values on the grid.
 * @param[in] count The number of grid points. */
WK_API wk_status wk_set_values(wk_solver *solver, const double *f, int64_t count);

/** Copies out f.
 * @param[in] solver The solver.
 * @param[out] f Values on the grid.
 * @param[in] count The number of grid points. */
WK_API wk_status wk_get_values(const wk_solver *solver, double *f, int64_t count);

/** Replaces f through its Fourier coefficients, which exist on the uniform grid only.
 * @param[in,out] solver The solver.
 * @param[in] coeffs As from wk_get_coeffs(). f is real, so a(-n) must be the conjugate of a(n).
 * @param[in] count The number of grid points: half the number of doubles. */
WK_API wk_status wk_set_coeffs(wk_solver *solver, const double *coeffs, int64_t count);

/** Copies out a(n) = (2N)^-d Σ f(j) exp(-iπ n·j/N), for n = -N ... N-1 along each axis.
 * @param[in] solver The solver.
 * @param[out] coeffs Pairs of real and imaginary parts.
 * @param[in] count The number of grid points: half the number of doubles. */
WK_API wk_status wk_get_coeffs(const wk_solver *solver, double *coeffs, int64_t count);

/** Reads an integer.
 * @param[in] solver The solver.
 * @param[in] name `size`, `steps`, `rejected_steps`, `evaluations`, `jacobian_products`,
 * `memory_bytes`, `table_bytes`, `triads`, `quartets`, `thread_count`, `ranks`, or an integer
 * option.
 * @param[out] value The result. */
WK_API wk_status wk_get_int(const wk_solver *solver, const char *name, int64_t *value);

/** Reads a real number.
 * @param[in] solver The solver.
 * @param[in] name `time`, `next_step`, `action`, `energy`, `momentum_x`, `momentum_y`,
 * `momentum_z`, `entropy`, `min`, `max`, `residual`, a real option, or any name of wk_get_int().
 * @param[out] value The result. */
WK_API wk_status wk_get_real(const wk_solver *solver, const char *name, double *value);

/** Reads text.
 * @param[in] solver The solver.
 * @param[in] name An option that is a choice, where `auto` reads back as what it picked;
 * `options`, for every option that acts, as text for wk_options_parse(); `axis_names`, with the
 * fastest first and blanks between; `omega_formula`, for a power law's or Bogoliubov's ω as text in
 * k, and otherwise empty; or `warnings`, for one line on each reason to doubt the present result,
 * with its cure.
 * @param[out] text The result, ended by a zero byte.
 * @param[in] capacity The size of `text`. 4096 bytes hold any result. */
WK_API wk_status wk_get_string(const wk_solver *solver, const char *name, char *text,
                               int64_t capacity);

/** Changes a real number.
 * @param[in,out] solver The solver.
 * @param[in] name `time`, `dt`, `strength`, `strength4`, or `next_step`: the adaptive step to try
 * next, 0 to let it pick.
 * @param[in] value The new value. */
WK_API wk_status wk_set_real(wk_solver *solver, const char *name, double value);

/** Gives the length of an array.
 * @param[in] solver The solver.
 * @param[in] name As for wk_get_array().
 * @param[out] count The length. */
WK_API wk_status wk_get_array_size(const wk_solver *solver, const char *name, int64_t *count);

/** Copies out an array.
 * @param[in,out] solver The solver. Its state is untouched.
 * @param[in] name `shape`, the axes' lengths with the fastest first; `axis`, `axis2`,
 * `continuation`; on the grid `k`, `kx`, `ky`, `kz`, `velocity_x`, `velocity_y`, `velocity_z`,
 * `volume`, `omega`, `linewidth`, `source`, `damping`; per shell `shell_k`, `action_spectrum`,
 * `energy_spectrum`, `action_flux`, `energy_flux`, and the same ending in 2 along the second axis
 * of a log grid.
 * @param[out] values The result.
 * @param[in] count From wk_get_array_size(). */
WK_API wk_status wk_get_array(wk_solver *solver, const char *name, double *values, int64_t count);

/** Sets a term of df/dt = Q + source - damping f. Both start at 0.
 * @param[in,out] solver The solver.
 * @param[in] name `source` or `damping`; or `continuation`, as read after ::WK_STOPPED, to make the
 * next wk_advance() or wk_settle() take the very steps that the stopped call would have taken.
 * @param[in] values Finite values.
 * @param[in] count From wk_get_array_size(). */
WK_API wk_status wk_set_array(wk_solver *solver, const char *name, const double *values,
                              int64_t count);

/** @} */

/** @defgroup cells Blocks of cells
 * @{ */

/** The collisions of many spectra, which the host keeps in one array of its own. Blocks made from
 * one solver are independent of it and of each other, and may run at once. */
typedef struct wk_cells wk_cells;

/** Makes a block for an array that holds f of a cell and node at
 * `f[cell * cell_stride + node * node_stride]`. It shares the solver's tables, copies its settings
 * and forcing, and may outlive it. Several threads may make blocks of one solver at once.
 * @param[in] solver A solver on one rank, with no forcing callback.
 * @param[in] cells The number of cells.
 * @param[in] node_stride In doubles, above 0.
 * @param[in] cell_stride In doubles, above 0. No two values may share a place.
 * @param[out] block The new block, or NULL on failure. */
WK_API wk_status wk_cells_create(const wk_solver *solver, int64_t cells, int64_t node_stride,
                                 int64_t cell_stride, wk_cells **block);

/** Evaluates Q[f] of each active cell, without source or damping. Nothing is written for a cell
 * that fails.
 * @param[in,out] block The block.
 * @param[in] f The host's array.
 * @param[out] q Q[f], in f's layout. It may be the same array as f.
 * @param[out] linewidth The linewidths, in f's layout, or NULL. */
WK_API wk_status wk_cells_collision(wk_cells *block, const double *f, double *q, double *linewidth);

/** Advances each active cell in place, by steps of its own. A cell that fails keeps the f that it
 * came with. The others go on, and the result is the status of the first failed cell.
 * @param[in,out] block The block.
 * @param[in,out] f The host's array.
 * @param[in] span The time to advance by, 0 or more. */
WK_API wk_status wk_cells_advance(wk_cells *block, double *f, double span);

/** As wk_cells_advance(), but to each cell's steady state, as in wk_settle().
 * @param[in,out] block The block.
 * @param[in,out] f The host's array.
 * @param[in] tolerance Above 0, such as 1e-8. */
WK_API wk_status wk_cells_settle(wk_cells *block, double *f, double tolerance);

/** Sets an array of the block.
 * @param[in,out] block The block.
 * @param[in] name With one value a cell, `strength`, `strength4`, `active` or `next_step`; in f's
 * layout, `source` or `damping`. A cell whose values cannot be used fails when it next runs.
 * @param[in] values The values.
 * @param[in] count The number of cells, or for f's layout at least its span. */
WK_API wk_status wk_cells_set_array(wk_cells *block, const char *name, const double *values,
                                    int64_t count);

/** Copies out an array of the block. Padding is not written.
 * @param[in,out] block The block.
 * @param[in] name As for wk_cells_set_array(), or each cell's `status`, `steps` or `energy` after
 * the latest call. They are 0 for a cell that is not active.
 * @param[out] values The result.
 * @param[in] count As for wk_cells_set_array(). */
WK_API wk_status wk_cells_get_array(wk_cells *block, const char *name, double *values,
                                    int64_t count);

/** Reads an integer of the block.
 * @param[in] block The block.
 * @param[in] name `cells`; `size`, the nodes of one; `span`, the doubles that the layout covers;
 * `lanes`, the cells that one sweep serves; `evaluations`, `thread_count`, or `memory_bytes`, which
 * leaves out the shared tables.
 * @param[out] value The result. */
WK_API wk_status wk_cells_get_int(const wk_cells *block, const char *name, int64_t *value);

/** Gives one line for each kind of doubt about the active cells, with those cells and its cure. It
 * costs about one Q a cell.
 * @param[in,out] block The block.
 * @param[in] f The host's array.
 * @param[out] text The result, ended by a zero byte.
 * @param[in] capacity The size of `text`. 4096 bytes hold any result. */
WK_API wk_status wk_cells_warnings(wk_cells *block, const double *f, char *text, int64_t capacity);

/** Sets the progress callback of wk_cells_advance() and wk_cells_settle(). It runs on the calling
 * thread, and gets the share of the cells that are done in place of a time. It must not use the
 * block. After ::WK_STOPPED, the unfinished cells have that status and the f that they came with.
 * @param[in,out] block The block.
 * @param[in] progress The function, or NULL for none.
 * @param[in] context Passed to it unchanged. */
WK_API wk_status wk_cells_set_progress(wk_cells *block, wk_progress_fn progress, void *context);

/** Frees a block.
 * @param[in] block The block, or NULL. */
WK_API void wk_cells_destroy(wk_cells *block);

/** @} */

/** @defgroup host Sharing FFTW and spanning processes
 * @{ */

/** A host action with no result. */
typedef void (*wk_hook_fn)(void *context);

/** Replaces the process-wide lock that guards FFTW's planner in wk_create() and wk_destroy().
 * A host that plans on other threads passes its own lock here, before it starts them.
 * @param[in] lock Takes the lock. NULL, with `unlock` NULL, restores the library's own.
 * @param[in] unlock Releases it.
 * @param[in] context Passed to both. */
WK_API wk_status wk_set_fftw_lock(wk_hook_fn lock, wk_hook_fn unlock, void *context);

#define WK_REDUCE_SUM 0 /**< Asks a ::wk_reduce_fn for the sum. */
#define WK_REDUCE_MAX 1 /**< Asks a ::wk_reduce_fn for the maximum. */

/** Replaces each value by its sum or maximum over all ranks. Returns 0 on success. */
typedef int32_t (*wk_reduce_fn)(double *values, int64_t count, int32_t operation, void *context);

/** Makes one rank's part of a solver that spans processes, over the host's own transport.
 * MPI hosts use wk_create_mpi(), which also says which calls all ranks must make together.
 * @param[in] options The options, or NULL for the defaults.
 * @param[in] rank This rank, from 0.
 * @param[in] ranks The number of ranks.
 * @param[in] reduce The reduction. It runs on the thread that called the library.
 * @param[in] release Runs once, on failure or in wk_destroy(). It may be NULL.
 * @param[in] context Passed to both.
 * @param[out] solver The new solver, or NULL on failure. */
WK_API wk_status wk_create_distributed(const wk_options *options, int64_t rank, int64_t ranks,
                                       wk_reduce_fn reduce, wk_hook_fn release, void *context,
                                       wk_solver **solver);

/** @} */

#ifdef __cplusplus
}
#endif

#endif

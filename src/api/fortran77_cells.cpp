// The C interface of cells, as Fortran 77 subroutines.
#include "api/fortran77.hpp"

using namespace wk;
using namespace wk::fortran;

#pragma GCC visibility push(default)
extern "C" {

void wk_cells_create_(const Handle *solver, const Int *cells, const Int *node_stride,
                      const Int *cell_stride, Handle *block, Int *ierr) {
  wk_cells *made = nullptr;
  *ierr = wk_cells_create(solver_of(solver), *cells, *node_stride, *cell_stride, &made);
  *block = reinterpret_cast<Handle>(made);
}

void wk_cells_collision_(const Handle *block, const double *f, double *q, double *linewidth,
                         Int *ierr) {
  *ierr = wk_cells_collision(block_of(block), f, q, linewidth);
}

// Fortran 77 has no NULL to pass for the linewidth.
void wk_cells_rate_(const Handle *block, const double *f, double *q, Int *ierr) {
  *ierr = wk_cells_collision(block_of(block), f, q, nullptr);
}

void wk_cells_advance_(const Handle *block, double *f, const double *span, Int *ierr) {
  *ierr = wk_cells_advance(block_of(block), f, *span);
}

void wk_cells_settle_(const Handle *block, double *f, const double *tolerance, Int *ierr) {
  *ierr = wk_cells_settle(block_of(block), f, *tolerance);
}

void wk_cells_set_progress_(const Handle *block, Progress77 progress, void *context, Int *ierr) {
  *ierr = guarded([&] {
    set_progress(block_of(block), [=](double share) { return progress(&share, context) != 0; });
  });
}

void wk_cells_set_array_(const Handle *block, const char *name, const double *values,
                         const Int *count, Int *ierr, Length length) {
  *ierr = with_name(name, length, [&](auto key) {
    return wk_cells_set_array(block_of(block), key, values, *count);
  });
}

void wk_cells_get_array_(const Handle *block, const char *name, double *values, const Int *count,
                         Int *ierr, Length length) {
  *ierr = with_name(name, length, [&](auto key) {
    return wk_cells_get_array(block_of(block), key, values, *count);
  });
}

void wk_cells_get_int_(const Handle *block, const char *name, Int *value, Int *ierr,
                       Length length) {
  *ierr = get_narrow(wk_cells_get_int, block_of(block), name, length, value,
                     "; use smaller blocks, or the Fortran module");
}

void wk_cells_warnings_(const Handle *block, const double *f, char *text, Int *ierr,
                        Length length) {
  const auto read = [&](char *buffer, Index capacity) {
    return wk_cells_warnings(block_of(block), f, buffer, capacity);
  };
  *ierr = get_text(read, text, length);
}

void wk_cells_destroy_(Handle *block, Int *ierr) {
  wk_cells_destroy(block_of(block));
  *block = 0;
  *ierr = WK_OK;
}

}  // extern "C"
#pragma GCC visibility pop

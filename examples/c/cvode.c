/* A host with its own integrator: SUNDIALS CVODE (6 or later) calls wk_collision. */
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_spgmr.h>

#include "check.h"

enum { kSize = 32 * 32 };

static int collide(double time, N_Vector f, N_Vector q, void *solver) {
  (void)time;
  /* A positive result asks CVODE to try a shorter step. */
  return wk_collision(solver, N_VGetArrayPointer(f), N_VGetArrayPointer(q), kSize) != WK_OK;
}

int main(void) {
  wk_solver *solver =
      create("scheme = conservative\n alpha = 1.5\n points = 32\n radius = 4\n rtol = 1e-8");
  SUNContext context = NULL;
  if (SUNContext_Create(0, &context) != 0) return 1;
  N_Vector f = N_VNew_Serial(kSize, context);
  double *values = N_VGetArrayPointer(f);
  fill_boltzmann(solver, values, kSize);
  for (int i = 0; i < kSize; ++i) values[i] *= 2;
  check(wk_set_values(solver, values, kSize));

  void *cvode = CVodeCreate(CV_BDF, context);
  SUNLinearSolver gmres = SUNLinSol_SPGMR(f, SUN_PREC_NONE, 20, context);
  double time = 0;
  const int failed = CVodeInit(cvode, collide, 0, f) || CVodeSetUserData(cvode, solver) ||
                     CVodeSStolerances(cvode, 1e-8, 1e-12) ||
                     CVodeSetLinearSolver(cvode, gmres, NULL) ||
                     CVode(cvode, 0.5, f, &time, CV_NORMAL);

  /* The library's own integrator, for comparison. */
  static double own[kSize];
  double gap = 0;
  check(wk_advance(solver, 0.5));
  check(wk_get_values(solver, own, kSize));
  for (int i = 0; i < kSize; ++i) gap = fmax(gap, fabs(own[i] - values[i]));
  printf("CVODE and rkc differ by %.1e at t = %g\n", gap, time);

  CVodeFree(&cvode);
  SUNLinSolFree(gmres);
  N_VDestroy(f);
  SUNContext_Free(&context);
  wk_destroy(solver);
  return failed || !(gap < 1e-5);
}

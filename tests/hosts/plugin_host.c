/* A host with no OpenMP or C++ of its own, which loads and unloads the library again and again. */
#include <dlfcn.h>
#include <float.h>
#include <stdio.h>
#include <wavekin.h>

int main(int argc, char **argv) {
  for (int round = 0; round < 50; ++round) {
    void *library = argc == 2 ? dlopen(argv[1], RTLD_NOW) : NULL;
    if (library == NULL) return puts("cannot load the library") != 0;
    wk_status (*create)(const wk_options *, wk_solver **) = NULL;
    wk_status (*step)(wk_solver *, int64_t) = NULL;
    void (*destroy)(wk_solver *) = NULL;
    *(void **)&create = dlsym(library, "wk_create");
    *(void **)&step = dlsym(library, "wk_step");
    *(void **)&destroy = dlsym(library, "wk_destroy");

    wk_solver *solver = NULL;
    if (create(NULL, &solver) != WK_OK || step(solver, 2) != WK_OK) return 2;
    if (step(solver, -1) != WK_ERR_VALUE) return 3;
    destroy(solver);
    if (dlclose(library) != 0) return 4;
  }
  /* Loading a library that was linked with -ffast-math would flush this to zero. */
  const volatile double smallest = DBL_MIN;
  return smallest / 4 > 0 ? 0 : 5;
}

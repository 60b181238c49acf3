// A host that uses OpenMP, forks, and only then loads the library.
#include <dlfcn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <wavekin.h>

#define LOAD(name) \
  const auto call_##name = reinterpret_cast<decltype(&(name))>(dlsym(library, #name))

static bool fails_to_step(void *library) {
  LOAD(wk_options_create);
  LOAD(wk_options_parse);
  LOAD(wk_create);
  LOAD(wk_step);
  wk_options *options = nullptr;
  wk_solver *solver = nullptr;
  return call_wk_options_create(&options) != WK_OK ||
         call_wk_options_parse(options, "points = 128\nthreads = 2") != WK_OK ||
         call_wk_create(options, &solver) != WK_OK || call_wk_step(solver, 2) != WK_OK;
}

int main(int argc, char **argv) {
  int arrived = 0, status = -1;
#pragma omp parallel num_threads(2) reduction(+ : arrived)
  ++arrived;
  if (argc != 2 || arrived != 2) return 1;
  if (fork() == 0) {
    alarm(60);  // ends a hang
    void *library = dlopen(argv[1], RTLD_NOW);
    _exit(library == nullptr || fails_to_step(library) ? 1 : 0);
  }
  return wait(&status) < 0 || status != 0 ? 1 : 0;
}
